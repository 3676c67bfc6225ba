package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"pgem/bench/internal/journal"
	"pgem/bench/internal/peer"
)

// Modes lists the ways in which a comparison can run pgem gem.
func Modes() []string { return []string{"fast", "strong", "balanced", "paper"} }

func modeFlags(mode string) []string {
	if mode == "balanced" {
		return []string{"--imbalance", fmt.Sprint(peer.Imbalance)}
	}
	return []string{"--preset", mode}
}

// Compare runs pgem's modes and its peers on one graph.
type Compare struct {
	Study
	K     []int
	Modes []string
	// Gpmetis and Driver are the programs of the peers. One that is empty is left out.
	Gpmetis, Driver string
}

// comparison is a Compare at work.
type comparison struct {
	Compare
	session *session
	// scratch holds the graph as a METIS file, and the peers' labels.
	scratch     string
	converted   bool
	copyErr     error // of the one attempt to convert
	experiments []experiment
	absent      []row
}

// Run does what is left of the comparison. Even if the context ends it writes what it has.
// A peer's failure is a row, not an error.
func (c Compare) Run(ctx context.Context) error {
	session, err := c.open(ctx, journal.Study{"study": "comparison"})
	if err != nil {
		return err
	}
	defer session.journal.Close()
	// Unlike a temporary folder, the study's is visible from every node.
	work := &comparison{Compare: c, session: session, scratch: argument(filepath.Join(c.Folder, ".pgem-scratch"))}
	defer func() { _ = os.RemoveAll(work.scratch) }()

	work.planModes()
	if c.Gpmetis != "" {
		work.planGpmetis()
	}
	if c.Driver != "" {
		work.planParMETIS(ctx)
	}
	stopped := session.runAll(ctx, work.experiments)
	return cmp.Or(work.publish(), stopped, session.pgemFailure(work.experiments), work.copyErr)
}

func (c *comparison) planModes() {
	for _, mode := range c.Modes {
		for _, t := range c.trials(pgemTool, mode, c.Ranks...) {
			args := slices.Concat([]string{"gem", argument(c.Graph), strconv.Itoa(t.K), "-o", os.DevNull, "--critical-path"}, modeFlags(mode))
			c.experiments = append(c.experiments, experiment{t, c.session.launcher.Cores(t.Ranks), func(ctx context.Context, r *run) (err error) {
				r.Report, r.ProcessSeconds, err = c.session.pgem(ctx, t.Ranks, c.Timeout, args...)
				return err
			}})
		}
	}
}

func (c *comparison) trials(tool, variant string, rankCounts ...int) (trials []trial) {
	for _, k := range c.K {
		for _, ranks := range rankCounts {
			trials = append(trials, trial{tool, variant, k, ranks})
		}
	}
	return trials
}
