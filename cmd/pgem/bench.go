package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pgem/bench"
	"pgem/cmd/internal/job"
	"pgem/comm"
)

var figureFormats = []string{"pdf", "svg", "png"}

var errGraphFromStream = errors.New("a study reads its graph many times, so it cannot come from standard input")

// study is work that launches jobs, and so is no job itself.
type study interface{ Run(context.Context) error }

func (r *request) benchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure speedup, or compare the methods with each other and with other tools",
		Long: `Measure speedup, or compare the methods with each other and with other tools, such as METIS.
Start it without a launcher: it launches its own jobs. After an interruption the same
command goes on where it stopped.`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return errors.New("give a study: scale or compare") },
	}
	cmd.AddCommand(r.scaleCommand(), r.compareCommand())
	return cmd
}

func addStudyFlags(cmd *cobra.Command, s *bench.Study, timeout time.Duration) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.String("np", "", "`LIST` of rank counts, such as 1,2,4,8")
	flags.StringVar(&s.Folder, "out", "", "write the runs, tables and plots to `DIR`")
	flags.IntVar(&s.Repeats, "repeats", 3, "`N` runs behind each median")
	flags.DurationVar(&s.Timeout, "timeout", timeout, "stop a run after this `TIME`, such as 90s or 2h; 0 is never")
	flags.String("launcher", "", "the launcher's `COMMAND` with its options, or none for in-process ranks (default mpirun)")
	flags.StringVar(&s.Placement, "placement", "", "`HOW` ranks go to nodes: packed, spread, or launcher to leave it be (default packed)")
	flags.StringVar(&s.Figures, "figures", "", "also write each panel alone in `FORMAT` pdf, svg or png, and the tables as LaTeX")
	flags.IntVar(&s.Cores, "cores", 0, "mark runs on more than `N` ranks as oversubscribed (default the allocation's cores, or this node's)")
}

// completeStudy adds the graph and the common flags to a study that holds its own, and checks them.
func (r *request) completeStudy(s *bench.Study, cmd *cobra.Command, graph string) (err error) {
	flags := cmd.Flags()
	s.Launcher = strings.Fields(flags.Lookup("launcher").Value.String())
	_, _, launched := comm.Launcher()
	switch {
	case launched:
		return errors.New("bench launches its own jobs: start it without mpirun or srun, and give it --np and --launcher")
	case !flags.Changed("np") || s.Folder == "":
		return errors.New("a study needs --np LIST and --out DIR")
	case flags.Changed("ranks"):
		return errors.New("bench takes its rank counts from --np, not from --ranks")
	case r.settings.JSON:
		return errors.New("bench has no --json: it writes a CSV file, and each run's report, to --out")
	case graph == job.StandardStream:
		return errGraphFromStream
	case s.Repeats < 1:
		return errors.New("--repeats must be at least 1")
	case s.Timeout < 0 || s.Cores < 0:
		return errors.New("--timeout and --cores cannot be negative")
	case flags.Changed("placement") && !slices.Contains(bench.Placements(), s.Placement):
		return fmt.Errorf("--placement must be one of %s, not %q", strings.Join(bench.Placements(), ", "), s.Placement)
	case flags.Changed("figures") && !slices.Contains(figureFormats, s.Figures):
		return fmt.Errorf("--figures must be one of %s, not %q", strings.Join(figureFormats, ", "), s.Figures)
	case slices.ContainsFunc(s.Launcher, isRankOption):
		return errors.New("leave the number of ranks out of --launcher: it comes from --np")
	}
	s.Graph, s.Seed, s.Out, s.Progress = graph, r.settings.Seed, os.Stdout, os.Stderr
	if r.settings.Quiet {
		s.Out, s.Progress = io.Discard, io.Discard
	}
	for _, name := range []string{"format", "unweighted", "columns", "header", "bipartite", "id-key", "layout"} {
		if flag := flags.Lookup(name); flag.Changed {
			s.InputFlags = append(s.InputFlags, fmt.Sprintf("--%s=%v", name, flag.Value))
		}
	}
	s.Ranks, err = parseCounts("--np", flags.Lookup("np").Value.String())
	return cmp.Or(err, refuseBlank(cmd, "launcher", "cores"))
}

func isRankOption(option string) bool {
	name, _, _ := strings.Cut(option, "=")
	return slices.Contains([]string{"-n", "--n", "-np", "--np", "--ntasks"}, name)
}

// parseCounts returns the distinct numbers of a list in ascending order.
func parseCounts(name, list string) (counts []int, err error) {
	for word := range strings.SplitSeq(list, ",") {
		count, err := strconv.ParseInt(strings.TrimSpace(word), 10, 32)
		if err != nil || count < 1 {
			return nil, fmt.Errorf("%s must be whole numbers from 1 with commas between, not %q", name, list)
		}
		counts = append(counts, int(count))
	}
	slices.Sort(counts)
	return slices.Compact(counts), nil
}
