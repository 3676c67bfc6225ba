package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pgem/bench"
)

var peerNames = []string{"gpmetis", "parmetis", "parhip"}

var parhipPresets = []string{"fastsocial", "ultrafastsocial", "ecosocial", "fastmesh", "ultrafastmesh", "ecomesh"}

func (r *request) compareCommand() *cobra.Command {
	var c bench.Compare
	cmd := &cobra.Command{
		Use:   "compare GRAPH K",
		Short: "Run pgem, gpmetis, ParMETIS and ParHIP on one graph",
		Long: `Run pgem's modes, gpmetis, ParMETIS and ParHIP on one graph, and write compare.csv and plots.
K is one number or a list. To install the peers:
  micromamba create -p ./peers -c conda-forge metis parmetis kahip`,
		Example: `  pgem bench compare friends.txt.gz 100 --np 1,8 --out versus --prefix ./peers
  pgem bench compare mesh.graph 16,64,256 --np 4 --out mesh --modes balanced --peers gpmetis`,
		Args: wantArguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			err := cmp.Or(r.completeStudy(&c.Study, cmd, args[0]), completeCompare(&c, cmd, args[1]))
			r.study = c
			return err
		},
	}
	addStudyFlags(cmd, &c.Study, time.Hour)
	flags := cmd.Flags()
	flags.String("modes", strings.Join(bench.Modes(), ","), "`LIST` of pgem's modes, or none")
	flags.String("peers", strings.Join(peerNames, ","), "`LIST` of peers, or none")
	flags.StringVar(&c.Prefix, "prefix", "", "the `DIR` where the peers are installed (default $CONDA_PREFIX)")
	flags.StringVar(&c.Gpmetis, "gpmetis", "gpmetis", "the program `FILE` of gpmetis")
	flags.StringVar(&c.Driver, "parmetis", bench.DefaultDriver, "the program `FILE` of the ParMETIS driver; the default is built if absent")
	flags.StringVar(&c.ParHIP, "parhip", "parhip", "the program `FILE` of ParHIP")
	flags.String("parhip-presets", "fastsocial,ultrafastsocial", "`LIST` of ParHIP's preconfigurations")
	flags.String("peer-launcher", "", "the `COMMAND` that launches ParMETIS and ParHIP (default their installation's, or --launcher)")
	return cmd
}

func completeCompare(c *bench.Compare, cmd *cobra.Command, clusters string) error {
	k, kErr := parseCounts("K", clusters)
	modes, modesErr := chosenNames(cmd, "modes", bench.Modes())
	peers, peersErr := chosenNames(cmd, "peers", peerNames)
	presets, presetsErr := chosenNames(cmd, "parhip-presets", parhipPresets)
	if err := cmp.Or(kErr, modesErr, peersErr, presetsErr, refuseBlank(cmd, peerNames...), refuseBlank(cmd, "prefix", "peer-launcher")); err != nil {
		return err
	}
	if c.Prefix == "" {
		c.Prefix = os.Getenv("CONDA_PREFIX")
	} else if info, err := os.Stat(c.Prefix); err != nil || !info.IsDir() {
		return fmt.Errorf("--prefix %s is not a folder", c.Prefix)
	}
	if c.PeerLauncher = strings.Fields(cmd.Flags().Lookup("peer-launcher").Value.String()); slices.ContainsFunc(c.PeerLauncher, isRankOption) {
		return errors.New("leave the number of ranks out of --peer-launcher: it comes from --np")
	}
	if len(modes)+len(peers) == 0 {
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

// chosenNames returns those of the known names that a flag lists.
func chosenNames(cmd *cobra.Command, flag string, known []string) (chosen []string, err error) {
	list := cmd.Flags().Lookup(flag).Value.String()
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
