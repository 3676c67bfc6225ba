package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgem/algorithms/lrw"
	"pgem/cmd/internal/job"
	"pgem/graphio"
)

func (r *request) lrwCommand() *cobra.Command {
	var task job.LRW
	cmd := &cobra.Command{
		Use:   "lrw GRAPH",
		Short: "Find communities, and their number, by limited random walks",
		Long: `Find communities by limited random walks, and write them to GRAPH.lrw.
A gen: graph or standard input gets a file only with -o. On a graph of over 1,000 vertices
the defaults of --epsilon, --xi, --reach and --fringe are coarser than those shown.`,
		Example: `  pgem lrw gen:lfr,n=2048,mu=0.3
  pgem lrw friends.txt.gz --inflation 1.5 -o friends.clusters`,
		Args: wantArguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			task.Graph = args[0]
			err := cmp.Or(completeWalkOptions(cmd, &task.Options, "majority", "stages"), nameOutput(&task.Output, task.Graph, ".lrw"))
			r.task = task
			return err
		},
	}
	flags, o := cmd.Flags(), &task.Options
	flags.StringVarP(&task.Output, "output", "o", "", "write the labels to `FILE`; - is standard output")
	addWalkFlags(flags, o)
	flags.StringVar((*string)(&o.Majority), "majority", "",
		"`on|off`: end by moving each vertex to the cluster of most of its neighbours"+byPreset(func(o lrw.Options) lrw.Switch { return o.Majority }))
	flags.StringVar((*string)(&o.Stages), "stages", "", "`on|off`: spare most vertices a walk of their own (default on above 5,000 vertices)")
	return cmd
}

func (r *request) localCommand() *cobra.Command {
	var task job.Local
	cmd := &cobra.Command{
		Use:   "local GRAPH",
		Short: "Find the community around given vertices",
		Long: `Find the community around each given vertex by limited random walks. It prints a line
"seed<TAB>member" for each member, and reports each community's size and conductance.`,
		Example: `  pgem local gen:lfr,n=2048,mu=0.3 --vertex 7 --vertex 1000
  pgem local friends.txt.gz --vertices seeds.txt -o circles.tsv`,
		Args: wantArguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch task.Graph = args[0]; {
			case len(task.IDs) == 0 && task.List == "":
				return errors.New("give a vertex with --vertex ID, or a file of them with --vertices FILE")
			case task.Graph == job.StandardStream && task.List == job.StandardStream:
				return errors.New("the graph and the vertices cannot both come from standard input")
			case strings.HasPrefix(task.List, graphio.SpecPrefix):
				return fmt.Errorf("%s is a graph; --vertices takes a file", task.List)
			}
			err := completeWalkOptions(cmd, &task.Options, "vertices", "eta")
			r.task = task
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&task.IDs, "vertex", nil, "a seed, by the `ID` that the graph's file gives it; may be repeated")
	flags.StringVar(&task.List, "vertices", "", "a `FILE` of seeds, one id a line")
	flags.StringVarP(&task.Output, "output", "o", job.StandardStream, "write the members to `FILE`")
	addWalkFlags(flags, &task.Options)
	flags.Float64Var(&task.Options.Eta, "eta", lrw.Defaults(lrw.Fast).Eta, "η: take vertices with this `SHARE` of the largest probability without a walk of their own")
	return cmd
}

const mebibyte = 1 << 20

func addWalkFlags(flags *pflag.FlagSet, o *lrw.Options) {
	fast := lrw.Defaults(lrw.Fast)
	flags.SortFlags = false
	flags.Float64Var(&o.Inflation, "inflation", fast.Inflation, "the exponent `R`, above 1; a larger one gives smaller clusters")
	flags.StringVar((*string)(&o.Preset), "preset", string(fast.Preset), "`NAME` of the method: fast, or paper for the one as printed")
	flags.StringVar((*string)(&o.Walk), "walk", "", "`NAME` of the step: averaged or loops"+byPreset(func(o lrw.Options) lrw.Walk { return o.Walk }))
	flags.Float64Var(&o.Epsilon, "epsilon", 0, "ε: drop probabilities below `E` times the largest, or for paper below E"+byPreset(func(o lrw.Options) float64 { return o.Epsilon }))
	flags.Float64Var(&o.Xi, "xi", 0, "ξ: end a walk that moves less than `X` times its length, or for paper less than X"+byPreset(func(o lrw.Options) float64 { return o.Xi }))
	flags.IntVar(&o.MaxSteps, "max-steps", fast.MaxSteps, "end a walk after `N` steps")
	flags.IntVar(&o.Reach, "reach", 0, fmt.Sprintf("follow about `N` arcs a step at most (default %d)", fast.Reach))
	flags.Float64Var(&o.Fringe, "fringe", 0, fmt.Sprintf("do not spread the thinnest `SHARE` of the probability (default %v)", fast.Fringe))
	flags.Float64Var(&o.Tau, "tau", fast.Tau, "τ: vertices above this `SHARE` of the largest probability are significant")
	flags.Float64("cache", float64(fast.CacheBytes)/mebibyte, "`MIB` of remote rows that each rank may keep")
}

func byPreset[T lrw.Walk | lrw.Switch | float64](field func(lrw.Options) T) string {
	return fmt.Sprintf(" (default %v; paper %v)", field(lrw.Defaults(lrw.Fast)), field(lrw.Defaults(lrw.Paper)))
}

// completeWalkOptions adds the cache's size to options that hold the other flags, and checks
// them. own names the command's flags beside those of addWalkFlags.
func completeWalkOptions(cmd *cobra.Command, o *lrw.Options, own ...string) error {
	shared := []string{"output", "inflation", "preset", "walk", "epsilon", "xi", "max-steps", "reach", "fringe", "tau"}
	if err := refuseBlank(cmd, append(shared, own...)...); err != nil {
		return err
	}
	size, err := cmd.Flags().GetFloat64("cache")
	if err != nil || !(size > 0 && size <= math.MaxInt32) {
		return fmt.Errorf("--cache must be above 0 and at most %d MiB, not %v", math.MaxInt32, size)
	}
	o.CacheBytes = int64(math.Ceil(size * mebibyte))
	return o.Check()
}
