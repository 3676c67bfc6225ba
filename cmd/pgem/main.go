// Command pgem clusters large graphs, on one machine or across MPI ranks.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"pgem/cmd/internal/job"
	"pgem/comm"
	"pgem/graphio"
)

// maxRanks bounds --ranks: in-process ranks need memory for each pair of them.
const maxRanks = 1024

// request is what a command line asks for. It has no task or study after help or version.
type request struct {
	settings job.Settings
	task     job.Task
	study    study
}

func main() {
	var r request
	root := r.rootCommand()
	if rank, _, _ := comm.Launcher(); rank > 0 {
		root.SetOut(io.Discard) // every rank parses the command line, but one prints the help
	}
	if cmd, err := root.ExecuteC(); err != nil {
		os.Exit(job.Refuse(fmt.Errorf("%s\nFor usage, run: %s --help", strings.TrimSpace(err.Error()), cmd.CommandPath()), r.settings.Transport))
	}
	if r.study != nil {
		os.Exit(job.Supervise(r.study.Run))
	}
	if r.task != nil {
		os.Exit(job.Run(r.task, r.settings))
	}
}

func (r *request) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pgem",
		Short: "Cluster large graphs, on one machine or across MPI ranks",
		Long: `pgem clusters large graphs, on one machine or across MPI ranks.

A GRAPH is a file, - for standard input, or a spec such as gen:social,n=200000.
Exit status: 0 done, 1 bad input or failure, 2 bad usage.`,
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: r.checkCommonFlags,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("give a command, as in: pgem gem GRAPH K")
		},
	}
	root.AddCommand(r.cutCommand())
	root.AddCommand(r.leidenCommand(), r.ppcCommand(), r.eslrwCommand(), r.knnCommand(), r.benchCommand())
	root.AddCommand(r.gemCommand(), r.partitionCommand(), r.lrwCommand(), r.localCommand(), r.infoCommand(), r.evalCommand(), r.splitCommand(), r.convertCommand(), r.generateCommand())

	flags, s := root.PersistentFlags(), &r.settings
	flags.Uint64Var(&s.Seed, "seed", 1, "seed `N` of the clustering; a gen: spec has its own")
	flags.IntVar(&s.Ranks, "ranks", 0, "run `N` in-process ranks (default one a core)")
	flags.StringVar((*string)(&s.Transport), "transport", "", "run the ranks over `NAME`: mpi or in-process (default mpi under a launcher)")
	flags.StringVar((*string)(&s.Input.Layout), "layout", string(graphio.Auto), "`NAME` of the way in which the ranks share the vertices: auto, scattered or ranges")
	flags.BoolVar(&s.JSON, "json", false, "print the report as one JSON object")
	flags.BoolVar(&s.CriticalPath, "critical-path", false, "add to the JSON report the slowest rank's work between collectives, and each rank's memory")
	flags.BoolVar(&s.Quiet, "quiet", false, "print no progress and no summary")
	flags.StringVar(&s.Input.Format, "format", "", "`NAME` of the graph's format: "+strings.Join(graphio.Formats(), ", ")+" (default by content)")
	flags.BoolVar(&s.Input.Unweighted, "unweighted", false, "ignore the graph's edge weights")
	flags.StringVar(&s.Input.Columns, "columns", "", "an edge list's `SOURCE,TARGET[,WEIGHT]` columns, by name or from 1")
	flags.BoolVar(&s.Input.Bipartite, "bipartite", false, "keep the sources apart from the targets, or a matrix's rows from its columns, though their ids are alike")
	flags.StringVar(&s.Input.IDKey, "id-key", "", "call the nodes of a GML, GraphML, GEXF or Pajek file by this `KEY`, such as label (default id)")
	flags.Bool("header", false, "--header=true|false: whether an edge list or a table of points starts with a header (default by content)")
	r.addResultFlags(root)
	r.addOutputFormat(root)
	addVersion(root)
	addCompletions(root)
	return root
}

func (r *request) checkCommonFlags(cmd *cobra.Command, _ []string) error {
	flags := cmd.Flags()
	transport := r.settings.Transport
	if flags.Changed("transport") && transport != comm.MPI && transport != comm.InProcess {
		return fmt.Errorf("--transport must be %s or %s, not %q", comm.MPI, comm.InProcess, transport)
	}
	if flags.Changed("ranks") {
		if transport == comm.MPI {
			return errors.New("--ranks starts ranks in one process, which contradicts --transport mpi")
		}
		if _, _, launched := comm.Launcher(); launched && transport != comm.InProcess {
			return errors.New("--ranks starts ranks in one process; under a launcher, give it -np instead, or add --transport in-process")
		}
		if ranks := r.settings.Ranks; ranks < 1 || ranks > maxRanks {
			return fmt.Errorf("--ranks must be from 1 to %d, not %d", maxRanks, ranks)
		}
	}
	if flags.Changed("header") {
		r.settings.Input.Header = new(flags.Lookup("header").Value.String() == "true")
	}
	return cmp.Or(refuseBlank(cmd, "layout"), r.checkResultFlags(cmd), r.settings.Input.Check(), r.settings.OutputFormat.Check())
}

// wantArguments demands the arguments that a command's usage line names.
func wantArguments(cmd *cobra.Command, args []string) error {
	names, usage := strings.Fields(cmd.Use)[1:], cmd.Parent().CommandPath()+" "+cmd.Use
	switch {
	case len(args) < len(names):
		return fmt.Errorf("missing %s in: %s", strings.Join(names[len(args):], " and "), usage)
	case len(args) > len(names):
		return fmt.Errorf("too many arguments for '%s': %q", usage, args)
	}
	for i, arg := range args {
		if arg == "" {
			return fmt.Errorf("%s is empty", names[i])
		}
	}
	return nil
}
