package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"pgem/algorithms/knn"
	"pgem/cmd/internal/job"
	"pgem/graphio"
)

func (r *request) knnCommand() *cobra.Command {
	var task job.KNN
	cmd := &cobra.Command{
		Use:   "knn POINTS OUT",
		Short: "Write the nearest-neighbour graph of a table of points",
		Long: `Write the exact nearest-neighbour graph of a table of points, in the format of OUT's extension.
POINTS is text or a NumPy array. The vertices are its rows in order, and the distance is Euclidean.`,
		Example: `  pgem knn digits.csv digits.graph --neighbors 15 --mutual --min-neighbors 2 --label-column class --truth-out digits.truth
  pgem eslrw digits.graph
  pgem eval digits.graph digits.graph.eslrw --truth digits.truth`,
		Args: wantArguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			task.Points, task.Output = args[0], args[1]
			r.task = task
			return checkKNN(task, cmd)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&task.Options.Neighbors, "neighbors", knn.DefaultNeighbors, "join each point to its `K` nearest")
	flags.BoolVar(&task.Options.Mutual, "mutual", false, "join two points only if each is among the other's nearest")
	flags.IntVar(&task.Options.MinNeighbors, "min-neighbors", 0, "with --mutual, join each point to its `N` nearest all the same")
	flags.StringVar(&task.Columns.LabelColumn, "label-column", "", "keep the column `C` of classes, by name or from 1, out of the distance")
	flags.StringVar(&task.Columns.IDColumn, "id-column", "", "call the vertices by the ids in column `C`, and keep it out of the distance")
	flags.StringVar(&task.Columns.DropColumns, "drop-columns", "", "ignore the columns `C,...`")
	flags.StringVar(&task.Truth, "truth-out", "", "write the label column's classes to `FILE`, for eval --truth")
	return cmd
}

func checkKNN(task job.KNN, cmd *cobra.Command) error {
	for _, name := range []string{"format", "unweighted", "columns", "bipartite", "id-key"} {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s is for reading graphs, not points", name)
		}
	}
	switch {
	case strings.HasPrefix(task.Points, graphio.SpecPrefix):
		return fmt.Errorf("%s is a graph; the points must be a file", task.Points)
	case task.Options.MinNeighbors > 0 && !task.Options.Mutual:
		return errors.New("--min-neighbors needs --mutual: without it, every point keeps all its neighbours")
	case task.Truth != "" && task.Columns.LabelColumn == "":
		return errors.New("--truth-out needs --label-column to say where the classes are")
	case task.Truth == job.StandardStream:
		return errors.New("--truth-out needs a file: standard output is for the report or the graph")
	}
	return errors.Join(refuseBlank(cmd, "neighbors", "label-column", "id-column", "truth-out"),
		task.Options.Check(), task.Columns.Check())
}
