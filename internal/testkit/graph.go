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
	// InRanges has Slice and Attach use UnevenRanges, not the scattered layout.
	InRanges bool
}

// UnevenRanges returns a layout in ranges of unequal sizes. From three ranks on, the second rank
// is empty, and from five on, the first and the last too.
func UnevenRanges(c comm.Comm, vertices int64) (partition.Layout, error) {
	ranks := c.Size()
	bounds := make([]partition.Vertex, ranks+1)
	for rank := range ranks {
		bounds[rank+1] = bounds[rank]
		if empty := ranks >= 3 && rank == 1 || ranks >= 5 && (rank == 0 || rank == ranks-1); !empty {
			bounds[rank+1] += partition.Vertex(1 + rank%4)
		}
	}
	for rank, shares := 0, bounds[ranks]; rank <= ranks; rank++ {
		bounds[rank] = bounds[rank] * partition.Vertex(vertices) / shares
	}
	return partition.NewRanges(c, bounds)
}

// Slice returns c's part of the graph.
func (g Graph) Slice(c comm.Comm) *partition.Slice {
	newLayout := partition.NewLayout
	if g.InRanges {
		newLayout = UnevenRanges
	}
	layout, err := newLayout(c, g.Vertices)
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
