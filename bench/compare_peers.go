package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pgem/bench/internal/launch"
	"pgem/bench/internal/peer"
	"pgem/comm"
	"pgem/internal/present/report"
)

const (
	gpmetisTool  = "gpmetis"
	parmetisTool = "ParMETIS"
	parhipTool   = "ParHIP"

	twoHopSuffix = ", two-hop"
	ownCountNote = "memory by its own count"

	// The names of a graph's copies, whose extensions choose their formats.
	metisCopy    = "copy.graph"
	edgeListCopy = "copy.edges"
)

func (c *comparison) planGpmetis() {
	trials := c.trials(gpmetisTool, "", true, 1)
	program, err := c.findProgram(c.Gpmetis)
	if err != nil {
		c.noteAbsent(trials, missing, fmt.Errorf("%w; install METIS, or give --gpmetis", err))
		return
	}
	for _, t := range trials {
		c.planPeer(t, nil, "", metisCopy, func(ctx context.Context, task peer.Task) (peer.Cost, error) {
			return peer.Gpmetis(ctx, program, task)
		})
	}
}

func (c *comparison) planParMETIS(ctx context.Context) {
	driver, installation, err := c.findDriver(ctx)
	var library peer.Library
	if err == nil {
		library, err = peer.DriverLibrary(ctx, driver)
	}
	if err != nil {
		why := failed
		if errors.Is(err, errNoProgram) {
			why = missing
		}
		c.noteAbsent(c.trials(parmetisTool, "", true, c.Ranks...), why, err)
		return
	}
	// Runs with other settings are other rows.
	trials := c.trials(library.Name, strings.TrimSuffix(library.Version+", "+library.Settings, ", "), true, c.Ranks...)
	launcher, err := c.peerLauncher(ctx, installation)
	if err != nil {
		c.noteAbsent(trials, missing, err)
		return
	}
	plan := func(t trial, twoHop bool) {
		c.planPeer(t, launcher, t.Variant, metisCopy, func(ctx context.Context, task peer.Task) (peer.Cost, error) {
			return peer.ParMETIS(ctx, launcher, t.Ranks, driver, twoHop, task)
		})
	}
	for _, t := range trials {
		plan(t, false)
		if library.TwoHop && t.Ranks > 1 {
			t.Variant += twoHopSuffix
			plan(t, true)
		}
	}
}

func (c *comparison) planParHIP(ctx context.Context) {
	var trials []trial
	for _, preset := range c.ParHIPPresets {
		trials = append(trials, c.trials(parhipTool, preset, true, c.Ranks...)...)
	}
	program, err := c.findProgram(c.ParHIP)
	if err != nil {
		c.noteAbsent(trials, missing, fmt.Errorf("%w; install KaHIP, and give --prefix or --parhip", err))
		return
	}
	launcher, err := c.peerLauncher(ctx, peer.InstallationOf(program))
	if err != nil {
		c.noteAbsent(trials, missing, err)
		return
	}
	version := peer.ParHIPVersion(ctx, launcher, program)
	for _, t := range trials {
		c.planPeer(t, launcher, version+", --preconfiguration="+t.Variant, metisCopy, func(ctx context.Context, task peer.Task) (peer.Cost, error) {
			return peer.ParHIP(ctx, launcher, t.Ranks, program, t.Variant, task)
		})
	}
}

func (c *comparison) planCommand(p Peer) {
	command, rankCounts, input := peer.Command(p.Command), []int{1}, metisCopy
	if command.ReadsEdges() {
		input = edgeListCopy
	}
	if command.Parallel() {
		rankCounts = c.Ranks
	}
	for _, t := range c.trials(p.Name, "", command.TakesK(), rankCounts...) {
		c.planPeer(t, nil, p.Command, input, func(ctx context.Context, task peer.Task) (peer.Cost, error) { return command.Run(ctx, t.Ranks, task) })
	}
}

// noteAbsent gives rows to trials that cannot start. They stay out of the journal, so that
// they vanish once the peer is installed.
func (c *comparison) noteAbsent(trials []trial, why status, err error) {
	earlier := c.session.rows()
	for _, t := range trials {
		// A peer that cannot start does not tell its version.
		same := func(r row) bool { return r.trial == trial{t.Tool, cmp.Or(t.Variant, r.Variant), t.K, t.Ranks, t.Graph} }
		if !slices.ContainsFunc(earlier, same) {
			cores := cmp.Or(c.Cores, c.session.launcher.Cores(t.Ranks))
			c.absent = append(c.absent, row{run: run{trial: t, Status: why, Note: err.Error(), Cores: cores}})
		}
	}
}

// planPeer has a peer partition one of the copies. pgem eval then scores the labels on the user's own
// graph, whose weights the copy may have rounded. A serial peer has no launcher.
func (c *comparison) planPeer(t trial, launcher *launch.Launcher, settings, input string, partition func(context.Context, peer.Task) (peer.Cost, error)) {
	transport := comm.MPI
	if launcher == nil {
		launcher, transport = launch.InProcess(), ""
	}
	g := c.graph(t)
	c.plan(t, func(seed uint64, kept string) experiment {
		task := peer.Task{Graph: filepath.Join(c.scratch, input), K: t.K, Seed: seed, Imbalance: c.imbalance(), Limit: c.Timeout}
		return experiment{trial: t, seed: seed, cores: launcher.Cores(t.Ranks), measure: func(ctx context.Context, r *run) error {
			r.Settings, r.Launch = settings, launcher.Command(t.Ranks)
			if err := c.convertOnce(ctx, g.source, task.Graph); err != nil {
				return err
			}
			_ = os.Remove(task.Labels()) // another run's labels must not pass for this one's
			cost, err := partition(ctx, task)
			if err != nil {
				return err
			}
			scores, err := c.evaluate(ctx, g, task.Labels())
			if err != nil {
				return err
			}
			if r.takePeerResult(cost, scores, transport, seed); kept != "" {
				return os.Rename(task.Labels(), kept)
			}
			return nil
		}}
	})
}

func (r *run) takePeerResult(cost peer.Cost, scores report.Report, transport comm.Transport, seed uint64) {
	r.ProcessSeconds, r.Report = cost.ProcessSeconds, report.Report{
		Vertices: scores.Vertices, Edges: scores.Edges, Clusters: scores.Clusters, Quality: scores.Quality, Parts: scores.Parts,
		Truth: scores.Truth, Agreement: scores.Agreement, Ranks: r.Ranks, Transport: transport, Seed: seed, PeakRSSBytes: cost.PeakRSSBytes,
		Seconds: report.Seconds{Read: cost.ReadSeconds, Compute: cost.ComputeSeconds},
	}
	if r.Note = cost.Caveat; cost.PeakRSSBytes == 0 && cost.AllocatedBytes > 0 {
		r.Report.PeakRSSBytes, r.Note = cost.AllocatedBytes, ownCountNote
	}
	r.Report.SetNodes(cost.Hosts)
	if transport == comm.MPI {
		r.Report.Host, r.Report.Machine = scores.Host, scores.Machine
	} else if scores.Host != r.Host {
		r.Note = strings.TrimSuffix("ran on another node than the ranks; "+r.Note, "; ")
	}
}

// conversion is the one attempt to copy a graph.
type conversion struct {
	source string
	err    error
}

// convertOnce replaces a copy when a graph's turn begins.
func (c *comparison) convertOnce(ctx context.Context, source, path string) error {
	if c.copies[path].source != source {
		_, err := c.assist(ctx, "convert", argument(source), path)
		if err != nil {
			err = fmt.Errorf("pgem could not make the peers' %s: %w", filepath.Base(path), err)
		}
		c.copies[path], c.copyErr = conversion{source, err}, cmp.Or(c.copyErr, err)
	}
	return c.copies[path].err
}

// assist runs an untimed command of pgem. It uses many ranks, since the graph may not fit one node.
func (c *comparison) assist(ctx context.Context, args ...string) (report.Report, error) {
	most := slices.Max(c.Ranks)
	r, _, err := c.session.pgem(ctx, min(most, c.session.launcher.Cores(most)), c.Seed, 0, args...)
	return r, err
}
