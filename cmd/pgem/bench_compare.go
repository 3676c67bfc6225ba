package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pgem/bench"
)

var peerNames = []string{"gpmetis", "parmetis"}

func (r *request) compareCommand() *cobra.Command {
	var c bench.Compare
	cmd := &cobra.Command{
		Use:   "compare GRAPH K",
		Short: "Run pgem, gpmetis and ParMETIS on one graph",
		Long: `Run pgem's modes, gpmetis and ParMETIS on one graph, and write compare.csv and plots.
K is one number or a list. ParMETIS runs through the driver bench/parmetis/driver.c
in pgem's sources; docs/bench.md says how to build it.`,
		Example: `  pgem bench compare friends.txt.gz 100 --np 1,8 --out versus --parmetis ./pgem-parmetis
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
	flags.StringVar(&c.Gpmetis, "gpmetis", "gpmetis", "the program `FILE` of gpmetis")
	flags.StringVar(&c.Driver, "parmetis", "pgem-parmetis", "the program `FILE` of the ParMETIS driver")
	return cmd
}

func completeCompare(c *bench.Compare, cmd *cobra.Command, clusters string) error {
	k, kErr := parseCounts("K", clusters)
	modes, modesErr := chosenNames(cmd, "modes", bench.Modes())
	peers, peersErr := chosenNames(cmd, "peers", peerNames)
	if err := cmp.Or(kErr, modesErr, peersErr, refuseBlank(cmd, peerNames...)); err != nil {
		return err
	}
	if len(modes)+len(peers) == 0 {
		return errors.New("--modes and --peers cannot both be none")
	}
	c.K, c.Modes = k, modes
	if !slices.Contains(peers, "gpmetis") {
		c.Gpmetis = ""
	}
	if !slices.Contains(peers, "parmetis") {
		c.Driver = ""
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
