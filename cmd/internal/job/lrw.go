package job

import (
	"fmt"
	"slices"

	"pgem/algorithms/lrw"
	"pgem/cmd/internal/progress"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/internal/present/report"
	"pgem/partition"
)

// LRW finds all communities of a graph. Output may be empty.
type LRW struct {
	Graph, Output string
	Options       lrw.Options
}

func (t LRW) files() files { return files{[]string{t.Graph}, t.Output, graphio.CheckOutput} }

func (t LRW) run(s *session) error {
	input, _, err := s.read(t.Graph, "")
	if err != nil {
		return err
	}
	err = s.cluster(input, t.Output, method{objective: modularity(), run: func(g *ghost.Graph, seed uint64) (outcome, error) {
		options := s.watch(t.Options)
		options.Seed = seed
		result, err := lrw.Cluster(g, options)
		return outcome{labels: result.Labels}, err
	}})
	if err == nil && 4*s.report.Size.Max > 3*s.report.Vertices && s.report.Edges > 0 {
		s.tell("warning", []string{fmt.Sprintf("one cluster has %d of the %d vertices: a higher --inflation makes smaller ones",
			s.report.Size.Max, s.report.Vertices)})
	}
	return err
}

// watch connects the walks to the session's seed, phases and display.
func (s *session) watch(o lrw.Options) lrw.Options {
	var meter *progress.Meter
	o.Seed = s.Seed
	o.OnPhase = func(name string) {
		s.nextPhase(name)
		meter = s.display.Meter(name)
	}
	if s.comm.Rank() == 0 {
		o.OnProgress = func(share float64) { meter.Set(share) }
	}
	return o
}

// Local finds the communities around some vertices.
type Local struct {
	Graph, Output string
	// The seeds are IDs, and then those in the file List unless that is empty.
	IDs     []string
	List    string
	Options lrw.Options
}

func (t Local) files() files { return files{given(t.Graph, t.List), t.Output, graphio.CheckOutput} }

func (t Local) run(s *session) error {
	input, _, err := s.read(t.Graph, "")
	if err != nil {
		return err
	}
	var seeds []partition.Vertex
	seconds, err := s.stage("seeds", func() (err error) {
		seeds, err = t.findSeeds(s, input)
		return err
	})
	if s.report.Seconds.Read += seconds; err != nil {
		return err
	}
	var communities []lrw.Community
	err = s.compute("ghosts", func() error {
		g, err := ghost.Attach(s.comm, input.Slice)
		if err == nil {
			communities, err = lrw.Local(g, seeds, s.watch(t.Options))
		}
		return err
	})
	if err != nil {
		return err
	}
	defer s.relay(input)
	return s.write(func() error {
		if s.comm.Rank() != 0 {
			seeds = nil
		}
		var pairs [][2]partition.Vertex
		for i, id := range input.IDs(s.comm, seeds) {
			found := communities[i]
			s.report.Communities = append(s.report.Communities, report.Community{Seed: id, Size: len(found.Members), Conductance: found.Conductance})
			for _, member := range found.Members {
				pairs = append(pairs, [2]partition.Vertex{seeds[i], member})
			}
		}
		return input.WritePairs(s.comm, t.Output, pairs)
	})
}

// findSeeds returns each seed once. Collective.
func (t Local) findSeeds(s *session, input *graphio.Graph) (seeds []partition.Vertex, err error) {
	if len(t.IDs) > 0 {
		seeds, err = input.FindVertices(s.comm, t.IDs)
	}
	if err == nil && t.List != "" {
		var listed []partition.Vertex
		listed, err = input.ReadVertices(s.comm, t.List)
		seeds = append(seeds, listed...)
		s.relay(input)
	}
	seen := map[partition.Vertex]bool{}
	return slices.DeleteFunc(seeds, func(v partition.Vertex) bool {
		repeated := seen[v]
		seen[v] = true
		return repeated
	}), err
}
