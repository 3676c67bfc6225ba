// Package build assembles the ranks' slices of a simple graph from what they parsed: whole
// rows in the order of their vertices (Rows), or edges in any order (Edges).
package build

import (
	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Tuning holds the sizes that choose how a slice is built and stored.
type Tuning struct {
	// MaxNarrow is the most vertices whose numbers are stored in 32 bits.
	MaxNarrow int64
	// MinBandEdges is the least number of edges, for each rank, that is worth a band's exchange.
	MinBandEdges int64
}

// DefaultTuning suits graphs of any size.
func DefaultTuning() Tuning { return Tuning{MaxNarrow: 1 << 32, MinBandEdges: 1 << 15} }

// Result is a slice and what was done to make it. All but Slice is the same on every rank.
// Until ToFixedPoint, the slice's weights and sizes are the bits of float64 numbers.
type Result struct {
	Slice *partition.Slice
	Edges int64
	Cleaning
	Scale
	// VertexScale is that of the vertices' weights, and SizeScale that of their sizes.
	VertexScale, SizeScale Scale
}

// Cleaning counts the entries of a file that did not become edges.
type Cleaning struct {
	Loops   int64
	Repeats int64
	Zeros   int64
	// Overflows counts the edges whose repeats sum past the largest float, which they then weigh.
	Overflows int64
}

// csr is a slice under construction. Weights stay real until repeats are merged, so that
// their scale depends on the graph and not on how a file lists it.
type csr[T partition.ID] struct {
	layout        partition.Layout
	offsets       []int64
	neighbors     []T
	weighted      bool
	weights       []float64
	constraints   int
	vertexWeights []float64
	sized         bool
	vertexSizes   []float64
}

// result sums the ranks' counts of cleaning too. Collective.
func (g *csr[T]) result(c comm.Comm, cleaning Cleaning) Result {
	s := &partition.Slice{Layout: g.layout, Offsets: g.offsets, Weighted: g.weighted, Constraints: g.constraints}
	if g.neighbors == nil {
		g.neighbors = []T{} // Wide must be set on all ranks or none
	}
	partition.SetNeighbors(s, g.neighbors)
	sums := comm.Sum(c, int64(len(g.neighbors)), cleaning.Loops, cleaning.Repeats, cleaning.Zeros, cleaning.Overflows)
	r := Result{Slice: s, Edges: sums[0] / 2, Cleaning: Cleaning{sums[1], sums[2], sums[3], sums[4] / 2}}
	s.Weights, s.VertexWeights = mem.Cast[partition.Weight](g.weights), mem.Cast[partition.Weight](g.vertexWeights)
	if s.VertexSizes = mem.Cast[partition.Weight](g.vertexSizes); g.sized && s.VertexSizes == nil {
		s.VertexSizes = []partition.Weight{} // on all ranks or none
	}
	return r
}

// ToFixedPoint converts the slice's weights and sizes in place, and sets their scales. Collective.
func (r *Result) ToFixedPoint(c comm.Comm) {
	s := r.Slice
	if s.Weighted {
		_, r.Scale = toFixedPoint(c, mem.Cast[float64](s.Weights))
	}
	if s.Constraints > 0 {
		_, r.VertexScale = toFixedPoint(c, mem.Cast[float64](s.VertexWeights))
	}
	if s.VertexSizes != nil {
		_, r.SizeScale = toFixedPoint(c, mem.Cast[float64](s.VertexSizes))
	}
}
