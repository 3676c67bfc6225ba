package graphio

import (
	"io"
	"iter"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/output"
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
	g.adopt(edges.Build(c, layout, g.tuning.Tuning, func([]uint64) {}))
	return g, nil
}

// WriteText gives any other output the care that graphs and labels get. Only rank 0 calls
// write. Collective.
func WriteText(c comm.Comm, path string, write func(io.Writer) error) error {
	w := output.Create(c, path, output.BlockBytes)
	defer w.Discard()
	var err error
	if c.Rank() == 0 {
		err = write(textWriter{w})
	}
	if err = comm.Agree(c, err); err != nil {
		return err
	}
	return output.Commit(c, w)
}

// textWriter never fails: an output keeps its first error until it is committed.
type textWriter struct{ *output.Writer }

func (w textWriter) Write(text []byte) (int, error) {
	w.Put(text)
	return len(text), nil
}
