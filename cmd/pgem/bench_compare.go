package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pgem/bench"
	"pgem/cmd/internal/job"
)

// The defaults of --modes and --parhip-presets.
const (
	modesWithK    = "fast,strong,balanced,paper"
	modesWithoutK = "leiden,lrw,ppc,eslrw"
	usualPresets  = "fastsocial,ultrafastsocial"
)

var peerNames = []string{"gpmetis", "parmetis", "parhip"}

var parhipPresets = []string{"fastsocial", "ultrafastsocial", "ecosocial", "fastmesh", "ultrafastmesh", "ecomesh"}

func (r *request) compareCommand() *cobra.Command {
	var c bench.Compare
	var methods []string
	imbalance := defaultImbalance()
	cmd := &cobra.Command{
		Use:   "compare GRAPH... [K]",
		Short: "Run pgem's methods and other tools on one graph or many",
		Long: `Run pgem's methods and other tools, and write compare.csv, a summary and plots.
GRAPH may be several graphs, and folders of them; a graph's family is its folder.
Without K it compares leiden, lrw, ppc and eslrw, by modularity and by the true clusters
in NAME.truth or NAME.cmty beside each graph.
With K, one number or a list, it compares gem, partition, gpmetis, ParMETIS and ParHIP
by their cuts. To install those peers:
  micromamba create -p ./peers -c conda-forge metis parmetis kahip`,
		Example: `  pgem bench compare friends.txt.gz 100 --np 1,8 --out versus --prefix ./peers
  pgem bench compare mesh.graph 16,64,256 --np 4 --out mesh --modes balanced --peers gpmetis
  pgem bench compare social gen:lfr,n=20000 --np 2 --seeds 1,2,3 --out communities
  pgem bench compare mail.txt --truth departments.txt --np 2 --out mail --method leiden --method 'ppc --refine'
  pgem bench compare meshes roads 8,64,1024 --np 2 --seeds 1,2,3 --out paper --modes balanced --figures pdf \
    --peer 'KaMinPar=KaMinPar -G {graph} -k {k} --epsilon={imbalance} -s {seed} -t {ranks} -o {labels}'`,
		Args: func(cmd *cobra.Command, args []string) error {
			switch {
			case slices.Contains(args, ""):
				return errors.New("GRAPH or K is empty")
			case len(args) == 0:
				return errors.New("missing GRAPH in: pgem bench " + cmd.Use)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			graphs, k := splitK(args)
			if slices.Contains(graphs, job.StandardStream) {
				return errGraphFromStream
			}
			c.MoreGraphs, c.Imbalance = graphs[1:], &imbalance.values[0]
			err := cmp.Or(r.completeStudy(&c.Study, cmd, graphs[0]), completeCompare(&c, cmd, k, methods), completeSeeds(&c, cmd))
			if err = cmp.Or(err, c.Check()); len(imbalance.values) > 1 {
				return errors.New("--imbalance takes one value in a comparison")
			}
			for _, mode := range c.Modes {
				if fault := checkMethodLine(c.Command(mode, graphs[0], 2, os.DevNull)); err == nil && fault != nil {
					err = fmt.Errorf("--method %q: %w", mode, fault)
				}
			}
			for _, warning := range imbalance.warnings {
				cmd.PrintErrln("warning:", warning)
			}
			r.study = c
			return err
		},
	}
	addStudyFlags(cmd, &c.Study, time.Hour)
	flags := cmd.Flags()
	flags.String("modes", "", "`LIST` of "+strings.Join(bench.Modes(), ", ")+", or none (default "+modesWithK+"; without K, "+modesWithoutK+")")
	flags.StringArrayVar(&methods, "method", nil, "run this `COMMAND` of pgem with its flags, as in 'ppc --refine', in place of the default modes; repeatable")
	flags.StringVar(&c.Truth, "truth", "", "compare with the true clusters in `FILE`, or none (default for communities: NAME.truth or NAME.cmty)")
	flags.String("peers", "", "`LIST` of "+strings.Join(peerNames, ", ")+", or none (default all; without K, none)")
	flags.Func("peer", "add the tool `NAME=COMMAND`, with {graph} or {edges}, {labels}, {k}, {imbalance}, {percent}, {seed} and {ranks}", func(text string) error {
		name, command, _ := strings.Cut(text, "=")
		c.Peers = append(c.Peers, bench.Peer{Name: name, Command: command})
		return nil
	})
	flags.StringVar(&c.Baseline, "baseline", "", "`NAME` of the peer or mode that the ratios are to (default the first peer with a result)")
	flags.String("seeds", "", "`LIST` of seeds to average over, with one repeat each unless --repeats is given")
	flags.Var(&imbalance, "imbalance", "let the parts of the peers and the balanced modes be 1+`E` times the average: 0.03 or 3%")
	flags.BoolVar(&c.KeepPartitions, "keep-partitions", false, "keep every run's labels in the study's folder")
	flags.StringVar(&c.Prefix, "prefix", "", "the `DIR` where the peers are installed (default $CONDA_PREFIX)")
	flags.StringVar(&c.Gpmetis, "gpmetis", "gpmetis", "the program `FILE` of gpmetis")
	flags.StringVar(&c.Driver, "parmetis", bench.DefaultDriver, "the program `FILE` of the ParMETIS driver; the default is built if absent")
	flags.StringVar(&c.ParHIP, "parhip", "parhip", "the program `FILE` of ParHIP")
	flags.String("parhip-presets", usualPresets, "`LIST` of ParHIP's preconfigurations")
	flags.String("peer-launcher", "", "the `COMMAND` that launches ParMETIS and ParHIP (default their installation's, or --launcher)")
	return cmd
}

// splitK takes the last argument for K if it is a list of numbers, or starts like one and names no file.
func splitK(args []string) (graphs []string, k string) {
	last := args[len(args)-1]
	_, absent := os.Stat(last)
	if len(args) > 1 && (strings.Trim(last, "0123456789, ") == "" || absent != nil && regexp.MustCompile(`^[ +]*\d`).MatchString(last)) {
		return args[:len(args)-1], last
	}
	return args, ""
}

func completeCompare(c *bench.Compare, cmd *cobra.Command, clusters string, methods []string) error {
	var k []int
	var kErr error
	usualModes, usualPeers := modesWithoutK, "none"
	if clusters != "" {
		k, kErr = parseCounts("K", clusters)
		usualModes, usualPeers = modesWithK, strings.Join(peerNames, ",")
	}
	if len(methods) > 0 {
		usualModes = "none"
	}
	modes, modesErr := chosenNames(cmd, "modes", usualModes, bench.Modes())
	for _, method := range methods {
		modes = append(modes, strings.Join(strings.Fields(method), " "))
	}
	peers, peersErr := chosenNames(cmd, "peers", usualPeers, peerNames)
	presets, presetsErr := chosenNames(cmd, "parhip-presets", usualPresets, parhipPresets)
	if err := cmp.Or(kErr, modesErr, peersErr, presetsErr, refuseBlank(cmd, peerNames...), refuseBlank(cmd, "prefix", "peer-launcher", "baseline", "truth")); err != nil {
		return err
	}
	if c.Truth == job.StandardStream {
		return errors.New("a study reads its truth many times, so it cannot come from standard input")
	}
	if c.Prefix == "" {
		c.Prefix = os.Getenv("CONDA_PREFIX")
	} else if info, err := os.Stat(c.Prefix); err != nil || !info.IsDir() {
		return fmt.Errorf("--prefix %s is not a folder", c.Prefix)
	}
	if c.PeerLauncher = strings.Fields(cmd.Flags().Lookup("peer-launcher").Value.String()); slices.ContainsFunc(c.PeerLauncher, isRankOption) {
		return errors.New("leave the number of ranks out of --peer-launcher: it comes from --np")
	}
	if len(modes)+len(peers)+len(c.Peers) == 0 {
		return errors.New("--modes and --peers cannot both be none")
	}
	c.K, c.Modes, c.ParHIPPresets = k, modes, presets
	for name, program := range map[string]*string{"gpmetis": &c.Gpmetis, "parmetis": &c.Driver, "parhip": &c.ParHIP} {
		if !slices.Contains(peers, name) {
			*program = ""
		}
	}
	return nil
}

func completeSeeds(c *bench.Compare, cmd *cobra.Command) error {
	flags := cmd.Flags()
	if !flags.Changed("seeds") {
		return nil
	}
	if flags.Changed("seed") {
		return errors.New("give --seed or --seeds, not both")
	}
	if !flags.Changed("repeats") {
		c.Repeats = 1
	}
	list := flags.Lookup("seeds").Value.String()
	for word := range strings.SplitSeq(list, ",") {
		seed, err := strconv.ParseUint(strings.TrimSpace(word), 10, 64)
		if err != nil {
			return fmt.Errorf("--seeds must be whole numbers with commas between, not %q", list)
		}
		if !slices.Contains(c.Seeds, seed) {
			c.Seeds = append(c.Seeds, seed)
		}
	}
	return nil
}

// chosenNames returns those of the known names that a flag lists.
func chosenNames(cmd *cobra.Command, flag, usual string, known []string) (chosen []string, err error) {
	list := usual
	if given := cmd.Flags().Lookup(flag); given.Changed {
		list = given.Value.String()
	}
	if list == "none" {
		return nil, nil
	}
	for name := range strings.SplitSeq(list, ",") {
		if name = strings.ToLower(strings.TrimSpace(name)); !slices.Contains(known, name) {
			return nil, fmt.Errorf("--%s must be none, or some of %s, not %q", flag, strings.Join(known, ","), list)
		}
		if !slices.Contains(chosen, name) {
			chosen = append(chosen, name)
		}
	}
	return chosen, nil
}
