package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pgem/internal/present/version"
)

// addVersion gives root the version command, and a flag that prints the same line. cobra's own
// flag would need a template for that, and text/template makes the linker keep every method,
// which adds megabytes to each rank.
func addVersion(root *cobra.Command) {
	show := func(cmd *cobra.Command, _ []string) error {
		fmt.Fprintln(cmd.OutOrStdout(), version.String())
		return nil
	}
	asked, otherwise := root.Flags().Bool("version", false, "print the commit, and the MPI library if there is one"), root.RunE
	root.RunE = func(cmd *cobra.Command, args []string) error {
		if *asked {
			return show(cmd, args)
		}
		return otherwise(cmd, args)
	}
	root.AddCommand(&cobra.Command{
		Use:   "version",
		Short: "Print the commit, and the MPI library if there is one",
		Args:  wantArguments,
		RunE:  show,
	})
}
