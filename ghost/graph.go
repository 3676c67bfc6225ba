// Package ghost gives a rank a cell for each vertex that it owns and a ghost cell for each
// remote neighbour, and carries changes between owners and mirrors in coalesced exchanges.
//
// Algorithms keep a vertex property in a plain slice indexed by Cell.
package ghost

import (
	"fmt"
	"math"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// Cell indexes the vertices that a rank knows, owned or ghost. Cells ascend with their
// vertices, so comparing two gives the same answer at any rank count.
type Cell uint32

// Graph is a rank's slice with its neighbours resolved to cells.
type Graph struct {
	partition.Layout
	comm comm.Comm

	offsets  []int64
	adjacent []Cell
	weights  []partition.Weight
	weighted bool
	arcs     int64

	constraints   int
	vertexWeights []partition.Weight

	own []Cell
	// index is nil when every vertex has a cell, numbered as the vertex is.
	index   *dense.Index
	owners  ownerTable
	mirrors mirrorTable
}

// Attach sets up the ghost cells of s. It rewrites s's arrays in place and leaves s empty.
// Collective.
func Attach(c comm.Comm, s *partition.Slice) (*Graph, error) {
	if c.Size() > maxRanks {
		return nil, fmt.Errorf("%d ranks are too many: the most is %d", c.Size(), maxRanks)
	}
	owned := s.Owned()
	g := &Graph{
		Layout: s.Layout, comm: c, offsets: s.Offsets, weights: s.Weights, weighted: s.Weighted,
		constraints: s.Constraints, vertexWeights: s.VertexWeights,
		arcs: comm.Sum(c, s.Offsets[owned])[0],
		own:  mem.Make[Cell](int(owned)),
	}
	narrow, wide := s.Narrow, s.Wide
	*s = partition.Slice{}
	if wide == nil {
		g.adjacent = mem.Cast[Cell](narrow)
	} else {
		g.adjacent = mem.Make[Cell](len(wide))
	}
	if g.mirrorsMuch() {
		for v := range owned {
			g.own[v] = Cell(g.Vertex(v))
		}
		for i, id := range wide {
			g.adjacent[i] = Cell(id)
		}
		return g, nil
	}
	if wide == nil && g.Vertices() <= math.MaxUint32 {
		resolve(g, narrow)
	} else {
		resolve(g, wide)
	}
	if g.Vertices() > math.MaxUint32 {
		if most := comm.Max(c, int64(g.Cells()))[0]; most > math.MaxUint32 {
			return nil, fmt.Errorf("a rank would hold %d vertices and ghosts: use more ranks", most)
		}
	}
	return g, nil
}

// mirrorsMuch reports whether a good part of all vertices would be ghosts on every rank anyway.
// Then a cell for every vertex costs less than the tables of ghosts, and spares translating each arc.
func (g *Graph) mirrorsMuch() bool {
	ranks := int64(g.comm.Size())
	return g.Vertices() <= math.MaxUint32 && (ranks <= 2 || 2*(g.arcs/ranks) >= g.Vertices())
}

func resolve[T partition.ID](g *Graph, neighbors []T) {
	own := make([]T, len(g.own))
	for v := range own {
		own[v] = T(g.Vertex(partition.Local(v)))
	}
	g.index = dense.NewUnlisted(g.Vertices(), own, neighbors)
	dense.Translate(g.index, g.own, own)
	dense.Translate(g.index, g.adjacent, neighbors)
	g.owners = newOwnerTable(g.Layout, g.index)
	g.mirrors = newMirrorTable(g)
}

// Comm returns the ranks that hold the graph.
func (g *Graph) Comm() comm.Comm { return g.comm }

// Owned is the number of vertices that this rank owns.
func (g *Graph) Owned() partition.Local { return partition.Local(len(g.own)) }

// Edges is the number of edges in the whole graph.
func (g *Graph) Edges() int64 { return g.arcs / 2 }

// Weighted reports whether edges have weights. Without them each counts 1.
func (g *Graph) Weighted() bool { return g.weighted }

// Cells is the number of cells on this rank.
func (g *Graph) Cells() int {
	if g.index == nil {
		return int(g.Vertices())
	}
	return g.index.Len()
}

// Complete reports whether every rank has a cell for every vertex, numbered as the vertex is.
func (g *Graph) Complete() bool { return g.index == nil }

// Cell returns the cell of an owned vertex.
func (g *Graph) Cell(v partition.Local) Cell { return g.own[v] }

// VertexAt returns the vertex in a cell.
func (g *Graph) VertexAt(cell Cell) partition.Vertex {
	if g.index == nil {
		return partition.Vertex(cell)
	}
	rank, v := g.owners.locate(cell)
	return g.Of(rank).Vertex(v)
}

// Owner returns the rank that owns the vertex in a cell, and the vertex's index there.
func (g *Graph) Owner(cell Cell) (rank int, v partition.Local) {
	if g.index == nil {
		return g.Locate(partition.Vertex(cell))
	}
	return g.owners.locate(cell)
}

// Find returns the cell of any vertex, if this rank has one.
func (g *Graph) Find(v partition.Vertex) (Cell, bool) {
	if g.index == nil {
		return Cell(v), true
	}
	i, found := g.index.Find(v)
	return Cell(i), found
}

// Neighbors returns the cells next to v, in no particular order.
func (g *Graph) Neighbors(v partition.Local) []Cell {
	return g.adjacent[g.offsets[v]:g.offsets[v+1]]
}

// Weights runs parallel to Neighbors. It is nil in a graph without weights.
func (g *Graph) Weights(v partition.Local) []partition.Weight {
	if !g.weighted {
		return nil
	}
	return g.weights[g.offsets[v]:g.offsets[v+1]]
}

// Degree is the total weight of v's edges.
func (g *Graph) Degree(v partition.Local) partition.Weight {
	if !g.weighted {
		return partition.Weight(g.offsets[v+1] - g.offsets[v])
	}
	var sum partition.Weight
	for _, w := range g.Weights(v) {
		sum += w
	}
	return sum
}

// VertexWeights returns the weights that the input gave the owned vertices, and how many
// each vertex has. Most graphs have none.
func (g *Graph) VertexWeights() (weights []partition.Weight, each int) {
	return g.vertexWeights, g.constraints
}
