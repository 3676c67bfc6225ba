package testkit

import (
	"pgem/comm"
	"pgem/ghost"
	"pgem/partition"
)

// Edge joins two vertices. A weight of 0 stands for an edge without one.
type Edge struct {
	U, V   partition.Vertex
	Weight partition.Weight
}

// Graph is a whole simple graph in one place, for building inputs and oracles.
type Graph struct {
	Vertices int64
	Edges    []Edge
	// VertexWeights is nil, or has one for each vertex.
	VertexWeights []partition.Weight
}

// Slice returns c's part of the graph.
func (g Graph) Slice(c comm.Comm) *partition.Slice {
	layout, err := partition.NewLayout(c, g.Vertices)
	if err != nil {
		panic(err)
	}
	s := &partition.Slice{Layout: layout, Offsets: []int64{0}}
	if g.VertexWeights != nil {
		s.Constraints, s.VertexWeights = 1, Owned(layout, g.VertexWeights)
	}
	rows := make([][]Edge, layout.Owned())
	for _, e := range g.Edges {
		s.Weighted = s.Weighted || e.Weight != 0
		for _, arc := range []Edge{e, {e.V, e.U, e.Weight}} {
			if rank, v := layout.Locate(arc.U); rank == c.Rank() {
				rows[v] = append(rows[v], arc)
			}
		}
	}
	for _, row := range rows {
		for _, arc := range row {
			s.Narrow = append(s.Narrow, uint32(arc.V))
			if s.Weighted {
				s.Weights = append(s.Weights, max(1, arc.Weight))
			}
		}
		s.Offsets = append(s.Offsets, int64(len(s.Narrow)))
	}
	return s
}

// Attach returns c's part of the graph with its ghost cells. Collective.
func (g Graph) Attach(c comm.Comm) *ghost.Graph {
	attached, err := ghost.Attach(c, g.Slice(c))
	if err != nil {
		panic(err)
	}
	return attached
}
