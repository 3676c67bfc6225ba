package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pgem/algorithms/kway"
	"pgem/cmd/internal/job"
	"pgem/graphio"
	"pgem/internal/present/chart"
)

func (r *request) infoCommand() *cobra.Command {
	var truth string
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Show how a file is read, with its first edges, degrees and components",
		Example: `  pgem info transfers.csv
  pgem info ratings.csv --bipartite --unweighted`,
		Args: wantArguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			r.task = job.Info{Graph: args[0], Truth: truth}
			return cmp.Or(refuseBlank(cmd, "truth"), checkTruthSource(args[0], truth))
		},
	}
	cmd.Flags().StringVar(&truth, "truth", "", "also read the true clusters in `FILE`, and count them")
	return cmd
}

// nameOutput names an output that has no name after the graph, unless that is generated or standard input.
func nameOutput(output *string, graph, suffix string) error {
	if *output != "" || graph == job.StandardStream || strings.HasPrefix(graph, graphio.SpecPrefix) {
		return nil
	}
	// Every rank judges by the path, since only rank 0 need see the file.
	path, _ := filepath.Abs(graph)
	if folder := filepath.Dir(path); folder == "/dev" || folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") {
		return fmt.Errorf("the labels cannot be named after %s; give -o FILE, or -o - for standard output", graph)
	}
	if _, err := os.Lstat(graph); err != nil && strings.ContainsAny(graph, "*?") {
		return fmt.Errorf("the labels cannot be named after the pattern %s; give -o FILE", graph)
	}
	// The labels of a folder go beside it, where they will not be taken for a part.
	if graph = strings.TrimRight(graph, "/"); strings.Trim(filepath.Base(graph), ".") == "" {
		graph = path
	}
	*output = graph + suffix
	return nil
}

// addOutputFormat gives the flag to each command that writes labels or members.
func (r *request) addOutputFormat(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		if cmd.Flags().Lookup("output") != nil {
			cmd.Flags().StringVar((*string)(&r.settings.OutputFormat), "output-format", "", "`NAME` of the output's format: tsv, csv, json or parquet (default tsv)")
			_ = cmd.RegisterFlagCompletionFunc("output-format", cobra.FixedCompletions([]string{"tsv", "csv", "json", "parquet"}, cobra.ShellCompDirectiveNoFileComp))
		}
	}
}

func (r *request) evalCommand() *cobra.Command {
	var truth, plot, initial, targets string
	var balance []kway.Quantity
	cmd := &cobra.Command{
		Use:     "eval GRAPH PART",
		Short:   "Score any tool's partition of a graph",
		Example: "  pgem eval mesh.graph mesh.graph.part.16 --json",
		Args:    wantArguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			r.task = job.Eval{Graph: args[0], Partition: args[1], Truth: truth, Plot: plot, Initial: initial, Targets: targets, Balance: balance}
			if cmd.Flags().Changed("plot") {
				if err := chart.CheckName(plot); err != nil {
					return err
				}
			}
			if truth == job.StandardStream && slices.Contains(args, truth) {
				return errors.New("only one of the graph, the partition and the truth can come from standard input")
			}
			if initial == job.StandardStream && (truth == initial || slices.Contains(args, initial)) {
				return errors.New("only one file can come from standard input")
			}
			return cmp.Or(refuseBlank(cmd, "truth", "initial"), checkPartitionSource(args[0], initial),
				checkPartitionSource(args[0], args[1]), checkTruthSource(args[0], truth))
		},
	}
	cmd.Flags().StringVar(&truth, "truth", "", "also compare with the true clusters in `FILE`")
	cmd.Flags().StringVar(&r.settings.Input.LabelColumn, "label-column", "", "the column `C` of the clusters, by name or from 1, in a table of more than two")
	cmd.Flags().StringVar(&plot, "plot", "", "draw the clusters' sizes, conductances and densities to `FILE`: .svg, .png or .pdf")
	cmd.Flags().StringVar(&initial, "initial", "", "also report what has moved since the partition in the file `PART`")
	addAimFlags(cmd, &balance, &targets)
	return cmd
}

func (r *request) convertCommand() *cobra.Command {
	var scale bool
	cmd := &cobra.Command{
		Use:     "convert IN OUT",
		Short:   "Write a graph in the format of OUT's extension",
		Example: "  pgem convert friends.csv friends.graph",
		Args:    wantArguments,
		Run: func(_ *cobra.Command, args []string) {
			r.task = job.Convert{Graph: args[0], Output: args[1], ScaleWeights: scale}
		},
	}
	cmd.Flags().BoolVar(&scale, "scale-weights", false, "scale the weights of a METIS file down until their sum fits in 32 bits")
	return cmd
}

func (r *request) generateCommand() *cobra.Command {
	var truth string
	cmd := &cobra.Command{
		Use:   "generate SPEC OUT",
		Short: "Write a synthetic graph",
		Example: `  pgem generate gen:social,n=200000,m=4000000,seed=7 social.graph
  pgem generate gen:planted,n=128,clusters=4,degree=16,q=1.86 planted.txt --truth-out planted.truth
  pgem generate gen:lfr,n=2048,mu=0.3 lfr.txt --truth-out lfr.truth`,
		Args: wantArguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			spec := graphio.SpecPrefix + strings.TrimPrefix(args[0], graphio.SpecPrefix)
			if truth == job.StandardStream {
				return errors.New("--truth-out needs a file: standard output is for the report or the graph")
			}
			if r.task = (job.Convert{Graph: spec, Output: args[1], Truth: truth}); truth != "" {
				return graphio.CheckTruth(spec)
			}
			return refuseBlank(cmd, "truth-out")
		},
	}
	cmd.Flags().StringVar(&truth, "truth-out", "", "write the true clusters of a planted or lfr graph to `FILE`")
	return cmd
}

// checkTruthSource also admits the graph's own spec, for the clusters that it planted.
func checkTruthSource(graph, truth string) error {
	if truth == graph && strings.HasPrefix(truth, graphio.SpecPrefix) {
		return graphio.CheckTruth(truth)
	}
	return checkPartitionSource(graph, truth)
}

func checkPartitionSource(graph, partition string) error {
	switch {
	case graph == job.StandardStream && partition == job.StandardStream:
		return errors.New("the graph and the partition cannot both come from standard input")
	case strings.HasPrefix(partition, graphio.SpecPrefix):
		return fmt.Errorf("%s is a graph; the partition must be a file", partition)
	}
	return nil
}
