package graphio

import (
	"iter"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/graphio/internal/ids"
	"pgem/partition"
)

// FromSlice makes a computed graph ready for Write and WriteLabels. Its vertices are numbered
// from 0, and its weights are taken as whole numbers.
func FromSlice(s *partition.Slice) *Graph {
	return &Graph{Slice: s, WeightUnit: 1, tuning: defaultTuning(), ids: ids.Consecutive(s.Layout, 0)}
}

// Edge joins two vertices. Its weight must be finite and not negative.
type Edge struct {
	From, To partition.Vertex
	Weight   float64
}

// FromEdges builds a graph from the edges that the ranks yield, in any order, and cleans them as
// those of a file. Their ends must be below vertices. Collective.
func FromEdges(c comm.Comm, vertices int64, weighted bool, own iter.Seq[Edge]) (*Graph, error) {
	layout, err := partition.NewLayout(c, vertices)
	if err != nil {
		return nil, err
	}
	edges := build.Edges{Weighted: weighted}
	for e := range own {
		edges.Add(uint64(e.From), uint64(e.To), e.Weight)
	}
	g := &Graph{source: "the edges", tuning: defaultTuning(), ids: ids.Consecutive(layout, 0)}
	g.adopt(c, edges.Build(c, layout, g.tuning.Tuning, func([]uint64) {}))
	return g, nil
}
