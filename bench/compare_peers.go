package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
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
)

func (c *comparison) planGpmetis() {
	trials := c.trials(gpmetisTool, "", 1)
	program, err := c.findProgram(c.Gpmetis)
	if err != nil {
		c.noteAbsent(trials, missing, fmt.Errorf("%w; install METIS, or give --gpmetis", err))
		return
	}
	for _, t := range trials {
		c.planPeer(t, launch.InProcess().Cores(1), "", func(ctx context.Context, task peer.Task) (peer.Cost, error) {
			return peer.Gpmetis(ctx, program, task)
		})
	}
}

func (c *comparison) planParMETIS(ctx context.Context) {
	unknown := c.trials(parmetisTool, "", c.Ranks...)
	driver, err := c.findProgram(c.Driver)
	if err != nil {
		c.noteAbsent(unknown, missing, fmt.Errorf("%w; build bench/parmetis/driver.c, and give --parmetis", err))
		return
	}
	library, err := peer.DriverLibrary(ctx, driver)
	if err != nil {
		c.noteAbsent(unknown, failed, err)
		return
	}
	trials := c.trials(library.Name, library.Version, c.Ranks...)
	if c.refusesLauncher() {
		c.noteAbsent(trials, missing, errors.New("it needs a launcher"))
		return
	}
	launcher, err := c.findLauncher(ctx)
	if err != nil {
		c.noteAbsent(trials, missing, err)
		return
	}
	for _, t := range trials {
		c.planPeer(t, launcher.Cores(t.Ranks), comm.MPI, func(ctx context.Context, task peer.Task) (peer.Cost, error) {
			return peer.ParMETIS(ctx, launcher, t.Ranks, driver, task)
		})
	}
}

// findProgram looks on the PATH and then beside pgem. The path is absolute, for the sake of other nodes.
func (c *comparison) findProgram(name string) (string, error) {
	path, err := exec.LookPath(name)
	if err != nil && filepath.Base(name) == name {
		path, err = exec.LookPath(filepath.Join(filepath.Dir(c.session.program), name))
	}
	if err != nil {
		return "", fmt.Errorf("cannot find the program %s", name)
	}
	return filepath.Abs(path)
}

// noteAbsent gives rows to trials that cannot start. They stay out of the journal, so that
// they vanish once the peer is installed.
func (c *comparison) noteAbsent(trials []trial, why status, err error) {
	for _, t := range trials {
		// A peer that cannot start does not tell its version.
		same := func(r row) bool { return r.Tool == t.Tool && r.K == t.K && r.Ranks == t.Ranks }
		if !slices.ContainsFunc(c.session.rows(), same) {
			cores := cmp.Or(c.Cores, c.session.launcher.Cores(t.Ranks))
			c.absent = append(c.absent, row{run: run{trial: t, Status: why, Note: err.Error(), Cores: cores}})
		}
	}
}

// planPeer has a peer partition the METIS copy. pgem eval then scores the labels on the user's own
// graph, whose weights the copy may have rounded.
func (c *comparison) planPeer(t trial, cores int, transport comm.Transport, partition func(context.Context, peer.Task) (peer.Cost, error)) {
	task := peer.Task{Graph: argument(filepath.Join(c.scratch, "copy.graph")), K: t.K, Seed: c.Seed, Limit: c.Timeout}
	c.experiments = append(c.experiments, experiment{t, cores, func(ctx context.Context, r *run) error {
		if err := c.convertOnce(ctx, task.Graph); err != nil {
			return err
		}
		_ = os.Remove(task.Labels()) // another run's labels must not pass for this one's
		cost, err := partition(ctx, task)
		if err != nil {
			return err
		}
		scores, err := c.assist(ctx, "eval", argument(c.Graph), task.Labels(), "--critical-path")
		r.ProcessSeconds, r.Report = cost.ProcessSeconds, report.Report{
			Vertices: scores.Vertices, Edges: scores.Edges, Clusters: scores.Clusters, Quality: scores.Quality,
			Ranks: t.Ranks, Transport: transport, Seed: c.Seed, PeakRSSBytes: cost.PeakRSSBytes,
			Seconds: report.Seconds{Read: cost.ReadSeconds, Compute: cost.ComputeSeconds},
		}
		if cost.PeakRSSBytes == 0 {
			r.Report.PeakRSSBytes, r.Note = cost.AllocatedBytes, "memory by its own count"
		}
		if transport == comm.MPI {
			r.Report.Host, r.Report.Machine = scores.Host, scores.Machine
		} else if err == nil && scores.Host != r.Host {
			r.Note = strings.TrimSuffix("ran on another node than the ranks; "+r.Note, "; ")
		}
		return err
	}})
}

func (c *comparison) convertOnce(ctx context.Context, path string) error {
	if !c.converted {
		c.converted, c.copyErr = true, os.MkdirAll(c.scratch, 0o777)
		if c.copyErr == nil {
			_, c.copyErr = c.assist(ctx, "convert", argument(c.Graph), path)
		}
		if c.copyErr != nil {
			c.copyErr = fmt.Errorf("pgem could not make the peers' METIS copy: %w", c.copyErr)
		}
	}
	return c.copyErr
}

// assist runs an untimed command of pgem. It uses many ranks, since the graph may not fit one node.
func (c *comparison) assist(ctx context.Context, args ...string) (report.Report, error) {
	most := slices.Max(c.Ranks)
	r, _, err := c.session.pgem(ctx, min(most, c.session.launcher.Cores(most)), 0, args...)
	return r, err
}
