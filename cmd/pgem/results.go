package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pgem/cmd/internal/job"
	"pgem/graphio"
)

// maxRuns bounds --runs: the report lists each run, and its phases.
const maxRuns = 10000

// addResultFlags gives the commands that label a whole graph the flags that they share.
func (r *request) addResultFlags(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		isMethod := slices.Contains([]string{"gem", "partition", "leiden", "lrw", "ppc", "eslrw"}, cmd.Name())
		if isMethod || cmd.Name() == "eval" {
			cmd.Flags().StringVar(&r.settings.ClustersOut, "clusters-out", "", "write a CSV with a row for each cluster to `FILE`; - is standard output")
		}
		if isMethod {
			cmd.Flags().IntVar(&r.settings.Runs, "runs", 1, "try `N` seeds from --seed up, keep the best, and report how far the runs agree")
		}
	}
}

func (r *request) checkResultFlags(cmd *cobra.Command) error {
	if runs := r.settings.Runs; runs < 1 || runs > maxRuns {
		return fmt.Errorf("--runs must be from 1 to %d, not %d", maxRuns, runs)
	}
	if cmd.Flags().Changed("clusters-out") {
		return refuseBlank(cmd, "clusters-out")
	}
	return nil
}

func (r *request) cutCommand() *cobra.Command {
	var task job.Cut
	cmd := &cobra.Command{
		Use:   "cut TREE LABELS K",
		Short: "Give the labels at K clusters from a saved --tree",
		Long: `Give the labels at K clusters, from the --tree of ppc, eslrw or leiden and the labels of that run,
and write them to LABELS.cut.K. The graph is not needed. For leiden, K must be that of a level.`,
		Example: `  pgem ppc friends.txt --tree tree.json
  pgem cut tree.json friends.txt.ppc 8 -o eight.tsv`,
		Args: wantArguments,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			task.Tree, task.Labels = args[0], args[1]
			switch task.K, err = parseK(args[2]); {
			case task.Tree == job.StandardStream && task.Labels == job.StandardStream:
				return errors.New("the tree and the labels cannot both come from standard input")
			case strings.HasPrefix(task.Tree, graphio.SpecPrefix) || strings.HasPrefix(task.Labels, graphio.SpecPrefix):
				return errors.New("cut takes no graph: give the file of --tree, and the labels of that run")
			}
			err = cmp.Or(err, refuseBlank(cmd, "output"), nameOutput(&task.Output, task.Labels, fmt.Sprint(".cut.", task.K)))
			task.Output = cmp.Or(task.Output, job.StandardStream)
			r.task = task
			return err
		},
	}
	cmd.Flags().StringVarP(&task.Output, "output", "o", "", "write the labels to `FILE`; - is standard output")
	return cmd
}
