package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"pgem/bench/internal/launch"
	"pgem/internal/present/report"
)

var (
	bigGraph = flag.String("lrw-big", "", "a further `graph` for lrw-speed, run once at 2 ranks")
	bigLimit = flag.Duration("lrw-big-limit", 30*time.Minute, "when to stop the run on that graph")
)

const speedRepeats = 5

// timed runs a program and returns its wall-clock time. Past the limit it stops the program, and
// returns launch.ErrTimeout.
func timed(limit time.Duration, line ...string) (seconds float64, err error) {
	outcome, err := launch.Job{Line: line, Limit: limit}.Run(context.Background())
	return outcome.Seconds, err
}

// builtBinary keeps the script from checking the build in each timed run.
func (s *study) builtBinary() string {
	return cmp.Or(os.Getenv("PGEM_BINARY"), filepath.Dir(s.script)+"/pgem")
}

func (s *study) timeLRW(graph, folder string, ranks int, limit time.Duration) (r report.Report, seconds float64, err error) {
	line := []string{s.script, "-np", strconv.Itoa(ranks), "lrw", graph, "-o", filepath.Join(folder, "labels")}
	return launch.Job{Line: line, Env: []string{"PGEM_BINARY=" + s.builtBinary()}, Limit: limit}.Report(context.Background())
}

// timeLRWInTurns returns the median seconds at one rank and at two, and a report of the latter.
func (s *study) timeLRWInTurns(graph, folder string) (r report.Report, one, two float64, err error) {
	var times [2][speedRepeats]float64
	for i := range speedRepeats {
		for ranks := 1; ranks <= 2; ranks++ {
			if r, times[ranks-1][i], err = s.timeLRW(graph, folder, ranks, time.Hour); err != nil {
				return r, 0, 0, err
			}
		}
	}
	return r, middleOf(times[0][:]), middleOf(times[1][:]), nil
}

func lrwSpeed(s *study) error {
	if _, err := exec.LookPath("mcl"); err != nil {
		return fmt.Errorf("%w (Debian's package is mcl)", err)
	}
	folder, err := os.MkdirTemp("", "papers")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	if _, err := timed(time.Hour, s.script, "-np", "1", "version"); err != nil { // builds pgem
		return err
	}
	s.table("Seconds for the whole process under `mpirun`, medians of five. `mcl --abc -I 2 -te 2` is stopped at ten times pgem's.",
		"Graph", "1 rank", "2 ranks", "Speedup", "mcl", "Clusters", "Modularity", "Peak MiB")
	for _, name := range []string{"dblp", "deezer-hr", "facebook-wosn", "gowalla", "slashdot"} {
		graph := filepath.Join(s.data, "social", name+".txt.gz")
		r, alone, seconds, err := s.timeLRWInTurns(graph, folder)
		if err != nil {
			return err
		}
		peer, err := s.timeMCL(graph, folder, time.Duration(10*seconds*float64(time.Second)))
		if err != nil {
			return err
		}
		s.speedRow(r, name, fmt.Sprintf("%.1f", alone), fmt.Sprintf("%.1f", seconds), fmt.Sprintf("%.2f", alone/seconds), peer)
	}
	if *bigGraph == "" {
		return nil
	}
	r, seconds, err := s.timeLRW(*bigGraph, folder, 2, *bigLimit)
	if errors.Is(err, launch.ErrTimeout) {
		s.row(filepath.Base(*bigGraph), "", fmt.Sprintf("stopped at %.0f", seconds), "", "", "", "", "")
		return nil
	} else if err == nil {
		s.speedRow(r, filepath.Base(*bigGraph), "", fmt.Sprintf("%.1f", seconds), "", "")
	}
	return err
}

func (s *study) speedRow(r report.Report, first ...string) {
	s.row(append(first, strconv.Itoa(r.Clusters), fmt.Sprintf("%.3f", r.Modularity), fmt.Sprint(r.PeakRSSBytes>>20))...)
}

// timeMCL gives mcl the graph as a plain edge list.
func (s *study) timeMCL(graph, folder string, limit time.Duration) (string, error) {
	edges := filepath.Join(folder, "edges.txt")
	if _, err := timed(time.Hour, s.script, "-np", "1", "convert", graph, edges, "--quiet"); err != nil {
		return "", err
	}
	seconds, err := timed(limit, "mcl", edges, "--abc", "-I", "2", "-te", "2", "-o", filepath.Join(folder, "mcl"))
	if errors.Is(err, launch.ErrTimeout) {
		return fmt.Sprintf("over %.0f", seconds), nil
	}
	return fmt.Sprintf("%.1f", seconds), err
}
