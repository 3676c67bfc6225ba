package main

import (
	"errors"

	"github.com/spf13/cobra"

	"pgem/cmd/internal/job"
)

func (r *request) splitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "split GRAPH PART DIR",
		Short: "Write each part's rows, halo and send lists as a NumPy file",
		Long: `Write each part's rows, halo and send lists to DIR/part-N.npz, for the worker that owns the part.

DIR must be new, empty, or hold only the files of an earlier split, which are replaced.`,
		Example: "  pgem split mesh.graph mesh.graph.part.16 parts",
		Args:    wantArguments,
		RunE: func(_ *cobra.Command, args []string) error {
			if r.task = (job.Split{Graph: args[0], Partition: args[1], Folder: args[2]}); args[2] == job.StandardStream {
				return errors.New("DIR must be a folder, not standard output")
			}
			return checkPartitionSource(args[0], args[1])
		},
	}
	cmd.Flags().StringVar(&r.settings.Input.LabelColumn, "label-column", "", "the column `C` of the parts, by name or from 1, in a table of more than two")
	return cmd
}
