package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"pgem/bench/internal/journal"
	"pgem/bench/internal/peer"
)

// Compare runs pgem's modes and its peers on one graph or many.
type Compare struct {
	Study
	// MoreGraphs join Graph. Any of them may be a folder, which stands for the graphs in it.
	MoreGraphs []string
	// K may be empty. Then whatever needs one gets each graph's number of true clusters.
	K []int
	// Truth is a file of true clusters, or none. If it is empty and K is, or some contender finds its own
	// number of clusters, one is sought beside each graph.
	Truth string
	// Seeds, unless empty, replace Seed.
	Seeds []uint64
	// Imbalance, unless nil, replaces 0.03.
	Imbalance *float64
	// Modes holds names from Modes, and methods with their flags, such as "ppc --refine".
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
	// Peers are further tools.
	Peers []Peer
	// Baseline is the peer or mode that ratios are taken to: by default the first peer with a result,
	// or among communities without a peer the first mode.
	Baseline       string
	KeepPartitions bool
}

// Peer is a tool that a shell command runs. docs/bench.md lists the command's placeholders.
type Peer struct{ Name, Command string }

// DefaultDriver is the name of the program that calls ParMETIS.
const DefaultDriver = "pgem-parmetis"

const partitionsFolder = "partitions"

// comparison is a Compare at work.
type comparison struct {
	Compare
	session *session
	graphs  []graph
	// scratch holds the peers' copies of one graph, labels, and a driver that was built.
	scratch     string
	copies      map[string]conversion // by path
	copyErr     error                 // the first
	experiments []experiment
	absent      []row
}

// Check returns an error if a mode, a peer or the baseline is ill-named, or a command is unusable.
func (c Compare) Check() error {
	if err := c.checkModes(); err != nil {
		return err
	}
	names := append(Modes(), gpmetisTool, parmetisTool, parhipTool, "PT-Scotch")
	known := func(name string) bool {
		return slices.ContainsFunc(names, func(other string) bool { return sameName(name, other) })
	}
	for _, mode := range c.Modes {
		if !known(mode) {
			names = append(names, mode)
		}
	}
	for _, p := range c.Peers {
		if !regexp.MustCompile(`^[A-Za-z][\w.-]*$`).MatchString(p.Name) {
			return fmt.Errorf("--peer takes NAME=COMMAND, with a name of letters, digits, dots and dashes, not %q", p.Name)
		}
		if known(p.Name) || strings.EqualFold(p.Name, pgemTool) {
			return fmt.Errorf("--peer %s: that name is taken", p.Name)
		}
		if err := peer.Command(p.Command).Check(); err != nil {
			return fmt.Errorf("--peer %s: %w", p.Name, err)
		}
		names = append(names, p.Name)
	}
	if c.Baseline != "" && !known(c.Baseline) {
		return fmt.Errorf("--baseline must be one of %s, not %q", strings.Join(names, ", "), c.Baseline)
	}
	return nil
}

func (c Compare) imbalance() float64 { return *cmp.Or(c.Imbalance, new(peer.DefaultImbalance)) }

// Run does what is left of the comparison. Even if the context ends it writes what it has.
// A peer's failure is a row, not an error.
func (c Compare) Run(ctx context.Context) error {
	work, err := c.begin(ctx)
	if err != nil {
		return err
	}
	defer work.session.journal.Close()
	if err := cmp.Or(work.checkEarlierRuns(), work.makeFolders()); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work.scratch) }()
	if err := work.readTruths(ctx); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}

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
	for _, p := range c.Peers {
		work.planCommand(p)
	}
	var stopped error
	for _, ofGraph := range groupBy(work.experiments, func(e experiment) string { return e.Graph }) {
		if stopped == nil {
			stopped = work.session.runAll(ctx, ofGraph)
		}
	}
	return cmp.Or(work.publish(), stopped, work.session.pgemFailure(work.experiments), work.copyErr)
}

// begin finds the graphs and opens the study. The caller closes the journal.
func (c Compare) begin(ctx context.Context) (work *comparison, err error) {
	work = &comparison{Compare: c, copies: map[string]conversion{}}
	if err := c.Check(); err != nil {
		return nil, err
	}
	if work.graphs, err = c.findGraphs(ctx); err != nil {
		return nil, err
	}
	particulars := journal.Study{"study": "comparison", "graph": work.graphs[0].fingerprint}
	if work.several() {
		particulars["graph"] = severalGraphs
	}
	if c.imbalance() != peer.DefaultImbalance {
		particulars["imbalance"] = fmt.Sprint(c.imbalance())
	}
	work.session, err = c.open(ctx, particulars)
	return work, err
}

func (c *comparison) makeFolders() (err error) {
	// Unlike a temporary folder, the study's is visible from every node.
	if c.scratch, err = filepath.Abs(filepath.Join(c.Folder, ".pgem-scratch")); err == nil && c.KeepPartitions {
		err = os.MkdirAll(filepath.Join(c.Folder, partitionsFolder), 0o777)
	}
	return cmp.Or(err, os.MkdirAll(c.scratch, 0o777))
}

// checkEarlierRuns refuses a graph, a truth or a command that is not what its name stood for.
func (c *comparison) checkEarlierRuns() error {
	for _, r := range where(c.session.rows(), row.Finished) {
		g := c.graph(r.trial)
		if r.Graph != "" && g.source != "" && g.fingerprint != r.Fingerprint {
			return fmt.Errorf("%s holds runs on another %s than %s; give another --out", c.Folder, r.Graph, g.source)
		}
		if r.Truth != "" && g.truth != "" && g.truthFingerprint != r.Truth {
			return fmt.Errorf("%s holds runs that were compared with other true clusters than %s; give another --out", c.Folder, g.truth)
		}
		if slices.ContainsFunc(c.Peers, func(p Peer) bool { return p.Name == r.Tool && p.Command != r.Settings }) {
			return fmt.Errorf("%s holds runs of %s with the command %q; give the new one another name", c.Folder, r.Tool, r.Settings)
		}
	}
	return nil
}

// plan adds a trial's experiment for each seed. kept is where its labels must go, if anywhere.
func (c *comparison) plan(t trial, forSeed func(seed uint64, kept string) experiment) {
	seeds := c.Seeds
	if len(seeds) == 0 {
		seeds = []uint64{c.Seed}
	}
	for _, seed := range seeds {
		var kept string
		if c.KeepPartitions {
			kept = argument(filepath.Join(c.Folder, partitionsFolder, fileName(fmt.Sprint(t, " seed ", seed))+".part"))
		}
		e := forSeed(seed, kept)
		if e.kept, e.truth = kept, c.graph(t).truthFingerprint; c.several() {
			e.fingerprint = c.graph(t).fingerprint
		}
		c.experiments = append(c.experiments, e)
	}
}

// trials have a K of 0 for a tool that takes none.
func (c *comparison) trials(tool, variant string, takesK bool, rankCounts ...int) (trials []trial) {
	for _, g := range c.graphs {
		if !takesK {
			g.k = []int{0}
		}
		for _, k := range g.k {
			for _, ranks := range rankCounts {
				trials = append(trials, trial{tool, variant, k, ranks, g.name})
			}
		}
	}
	return trials
}
