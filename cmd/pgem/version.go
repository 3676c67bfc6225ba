package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pgem/internal/version"
)

// addVersion gives root the version command, and a flag that prints the same line.
func addVersion(root *cobra.Command) {
	root.Version = version.String()
	root.SetVersionTemplate("{{.Version}}\n")
	root.Flags().Bool("version", false, "print the commit, and the MPI library if there is one")
	root.AddCommand(&cobra.Command{
		Use:   "version",
		Short: "Print the commit, and the MPI library if there is one",
		Args:  wantArguments,
		Run:   func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), root.Version) },
	})
}
