package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgem/bench"
	"pgem/graphio"
)

// flagChoices holds the values of the enumerated flags, by the command that declares them.
var flagChoices = map[string][]string{
	"pgem --format":         graphio.Formats(),
	"pgem --header":         {"true", "false"},
	"pgem --layout":         {"auto", "scattered", "ranges"},
	"pgem --transport":      {"mpi", "in-process"},
	"gem --preset":          {"fast", "strong", "paper"},
	"partition --preset":    {"fast", "strong"},
	"partition --objective": {"cut", "volume"},
	"partition --balance":   {"vertices", "edges", "weights", "vertices,edges", "weights,edges"},
	"eval --balance":        {"vertices", "edges", "weights", "vertices,edges", "weights,edges"},
	"leiden --objective":    {"modularity", "cpm"},
	"lrw --preset":          {"fast", "paper"},
	"lrw --walk":            {"averaged", "loops"},
	"lrw --majority":        {"on", "off"},
	"lrw --stages":          {"on", "off"},
	"local --preset":        {"fast", "paper"},
	"local --walk":          {"averaged", "loops"},
	"ppc --partitioning":    {"revised", "forward", "backward"},
	"eslrw --cut":           {"gap", "conductance"},
	"scale --method":        scaleMethods,
	"scale --figures":       figureFormats,
	"compare --figures":     figureFormats,
	"compare --modes":       append(bench.Modes(), "none"),
	"compare --method":      slices.DeleteFunc(slices.Clone(scaleMethods), func(name string) bool { return name == "local" }),
	"compare --peers":       slices.Concat(peerNames, []string{"none"}),
}

// addCompletions tells the shell what each argument and flag of cmd and its subcommands
// takes. Left alone, it would offer files for them all.
func addCompletions(cmd *cobra.Command) {
	if !cmd.HasSubCommands() {
		cmd.ValidArgsFunction = completeArgument
	}
	register := func(flag *pflag.Flag) {
		placeholder, _ := pflag.UnquoteUsage(flag)
		complete := cobra.FixedCompletions(completionsFor(placeholder))
		if choices, enumerated := flagChoices[cmd.Name()+" --"+flag.Name]; enumerated {
			complete = cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
		}
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, complete) // fails only if the flag has one already
	}
	cmd.PersistentFlags().VisitAll(register)
	cmd.Flags().VisitAll(register)
	for _, sub := range cmd.Commands() {
		addCompletions(sub)
	}
}

func completeArgument(cmd *cobra.Command, given []string, _ string) ([]string, cobra.ShellCompDirective) {
	for i, placeholder := range strings.Fields(cmd.Use)[1:] {
		if name, repeats := strings.CutSuffix(placeholder, "..."); repeats || i == len(given) {
			return completionsFor(name)
		}
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}

// completionsFor goes by the word that stands for a value in the help.
func completionsFor(placeholder string) ([]string, cobra.ShellCompDirective) {
	switch {
	case slices.Contains([]string{"FILE", "GRAPH", "PART", "TREE", "LABELS", "POINTS", "IN", "OUT"}, placeholder):
		return nil, cobra.ShellCompDirectiveDefault
	case placeholder == "DIR":
		return nil, cobra.ShellCompDirectiveFilterDirs
	case placeholder == "SPEC":
		return []string{"social,n=", "planted,n=", "lfr,n="}, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}
