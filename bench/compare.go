package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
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
	// Gpmetis, Driver and ParHIP are the programs of the peers. One that is empty is left out.
	Gpmetis, Driver, ParHIP string
	// ParHIPPresets are its preconfigurations, which get a row each.
	ParHIPPresets []string
	// Prefix is an installation of peers, such as a conda environment. Programs are sought there
	// first, and a DefaultDriver that is not found is built for its ParMETIS.
	Prefix string
	// PeerLauncher, unless empty, starts ParMETIS and ParHIP.
	PeerLauncher []string
}

// DefaultDriver is the name of the program that calls ParMETIS.
const DefaultDriver = "pgem-parmetis"

// comparison is a Compare at work.
type comparison struct {
	Compare
	session *session
	// scratch holds the graph as a METIS file, the peers' labels, and a driver that was built.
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
	scratch, err := filepath.Abs(filepath.Join(c.Folder, ".pgem-scratch"))
	if err := cmp.Or(err, os.MkdirAll(scratch, 0o777)); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	work := &comparison{Compare: c, session: session, scratch: scratch}

	work.planModes()
	if c.Gpmetis != "" {
		work.planGpmetis()
	}
	if c.Driver != "" {
		work.planParMETIS(ctx)
	}
	if c.ParHIP != "" {
		work.planParHIP(ctx)
	}
	stopped := session.runAll(ctx, work.experiments)
	return cmp.Or(work.publish(), stopped, session.pgemFailure(work.experiments), work.copyErr)
}

func (c *comparison) planModes() {
	for _, mode := range c.Modes {
		for _, t := range c.trials(pgemTool, mode, c.Ranks...) {
			args := append([]string{"gem", argument(c.Graph), strconv.Itoa(t.K), "-o", os.DevNull}, modeFlags(mode)...)
			c.experiments = append(c.experiments, c.session.timePgem(t, args...))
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
