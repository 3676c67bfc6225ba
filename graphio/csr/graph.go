package csr

import (
	"errors"
	"fmt"
	"math"

	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio/internal/arrange"
	"pgem/graphio/internal/build"
	"pgem/internal/base/mem"
	"pgem/partition"
)

const (
	// The caller's ranges are even unless one has over a sixteenth more than its share of the arcs,
	// and minMoveArcs more. Likewise for the vertices.
	unevenShare     = 16
	minMoveArcs     = 1 << 12
	minMoveVertices = 1 << 8
	roundArcs       = 1 << 16
)

// Graph is a copy of the caller's graph, which may be shared among the ranks in another way.
type Graph struct {
	*ghost.Graph
	// Home is the caller's layout.
	Home partition.Layout
	// WeightUnit times a fixed-point edge weight is the caller's weight, and SizeUnit does that for a vertex's size.
	WeightUnit, SizeUnit float64
	// Warnings are the same on all ranks.
	Warnings []string
}

// Read copies and checks the rows. It drops loops and edges of weight zero, and merges repeated
// neighbours, as graphio does. Collective; all ranks get the same error.
func Read(c comm.Comm, r Rows) (*Graph, error) {
	home, err := r.Layout(c)
	if err != nil {
		return nil, err
	}
	if home.Vertices() == 0 {
		return nil, errors.New("the graph has no vertices")
	}
	has := func(a Array) int64 { return int64(mem.Bit(a.Given() && r.End > r.Begin)) }
	weighs := int64(mem.Bit(r.Weights.Given() && r.Arcs() > 0))
	most := comm.Max(c, weighs, has(r.VertexWeights)*int64(max(1, r.Constraints)), has(r.VertexSizes), int64(mem.Bit(r.Sources.Given())))
	weighted, constraints, sized, listed := most[0] > 0, int(most[1]), most[2] > 0, most[3] > 0
	if has(r.VertexWeights) > 0 && max(1, r.Constraints) != constraints {
		err = fmt.Errorf("a vertex has %d weights on one rank, and %d on another", r.Constraints, constraints)
	}
	if err = comm.Agree(c, err); err != nil {
		return nil, err
	}

	read := readEdges[uint32]
	if home.Vertices() > build.DefaultTuning().MaxNarrow {
		read = readEdges[uint64]
	}
	built, err := read(c, &r, home, weighted, listed)
	if err != nil {
		return nil, err
	}
	built.ToFixedPoint(c)
	s, g := built.Slice, &Graph{Home: home, WeightUnit: math.Pow10(built.Exponent), SizeUnit: 1}
	if built.Raised > 0 {
		g.Warnings = []string{fmt.Sprintf("%d edge weights were too light beside the others, and raised to %g", built.Raised/2, g.WeightUnit)}
	}
	spread(c, s)
	if s.Constraints = constraints; constraints > 0 {
		if s.VertexWeights, _, err = r.ofVertices(c, r.VertexWeights, constraints, home, s.Layout); err != nil {
			return nil, err
		}
	}
	if sized {
		if s.VertexSizes, g.SizeUnit, err = r.ofVertices(c, r.VertexSizes, 1, home, s.Layout); err != nil {
			return nil, err
		}
	}
	g.Graph, err = ghost.Attach(c, s)
	return g, err
}

// spread gives s the layout that the command would choose: even ranges if the vertices' order has
// locality, and otherwise a scattered one. Ranges that are even in both arcs and vertices are as good as
// that, and spare a second copy. A layout that would give a rank too many vertices is passed over. Collective.
func spread(c comm.Comm, s *partition.Slice) {
	if c.Size() == 1 {
		return
	}
	evenRanges := s.Contiguous() && isEven(c, s.Offsets[s.Owned()]+int64(s.Owned()), minMoveArcs)
	switch {
	case evenRanges && isEven(c, int64(s.Owned()), minMoveVertices):
	case !arrange.HasLocality(c, s):
		if scattered, err := partition.NewLayout(c, s.Vertices()); err == nil && s.Contiguous() {
			arrange.Scatter(c, s, scattered, roundArcs)
		}
	case !evenRanges:
		if even, err := arrange.Balanced(c, s); err == nil {
			arrange.NewMove(c, s, even, roundArcs).Slice(s)
		}
	}
}

// isEven is collective.
func isEven(c comm.Comm, load, tolerance int64) bool {
	share := comm.Sum(c, load)[0] / int64(c.Size())
	return comm.Max(c, load)[0] <= share+share/unevenShare+tolerance
}

// readEdges is collective. listed tells that some rank has a list of edges.
func readEdges[T partition.ID](c comm.Comm, r *Rows, home partition.Layout, weighted, listed bool) (build.Result, error) {
	if listed {
		return joinDirections[T](c, r, home, weighted)
	}
	// Directed rows are most often symmetric too, and then need no exchange, which takes several times as long.
	rows := build.NewOwnedRows[T](c, home, r.Arcs(), weighted)
	err := eachRow(r, home, weighted, func(_ partition.Local, row []T, weights []float64) { rows.AddOwned(row, weights) })
	if err = comm.Agree(c, err); err != nil {
		return build.Result{}, err
	}
	if r.Directed && rows.DropIfAsymmetric() {
		return joinDirections[T](c, r, home, weighted)
	}
	built, odd := rows.Finish()
	if odd == nil {
		return built, nil
	}
	from, to := int64(odd.From)+r.Base, int64(odd.To)+r.Base
	if odd.Reverse == 0 {
		return built, fmt.Errorf("the graph is not symmetric: vertex %d lists %d, but not the reverse", from, to)
	}
	return built, fmt.Errorf("the graph is not symmetric: the edge from vertex %d to %d weighs %v, and its reverse %v", from, to, odd.Weight, odd.Reverse)
}

// joinDirections cleans the graph as a file's list of edges is. Collective.
func joinDirections[T partition.ID](c comm.Comm, r *Rows, home partition.Layout, weighted bool) (build.Result, error) {
	edges := build.Edges{Weighted: weighted}
	if err := comm.Agree(c, listEdges[T](&edges, r, home)); err != nil {
		return build.Result{}, err
	}
	scattered, err := partition.NewLayout(c, home.Vertices())
	if err != nil {
		return build.Result{}, err
	}
	return edges.Build(c, scattered, build.DefaultTuning(), func([]uint64) {}), nil
}

// listEdges adds this rank's edges to a list, checked and numbered from 0.
func listEdges[T partition.ID](edges *build.Edges, r *Rows, home partition.Layout) error {
	if !r.Sources.Given() {
		return eachRow(r, home, edges.Weighted, func(v partition.Local, row []T, weights []float64) {
			for i, to := range row {
				weight := 1.0
				if edges.Weighted {
					weight = weights[i]
				}
				edges.Add(uint64(home.Vertex(v)), uint64(to), weight)
			}
		})
	}
	var weight [1]float64
	for i := r.FirstEdge; i < r.EndEdge; i++ {
		from, to := r.Sources.Int(i), r.Neighbors.Int(i)
		if max(uint64(from-r.Base), uint64(to-r.Base)) >= uint64(home.Vertices()) {
			return fmt.Errorf("an edge joins %d and %d, but the vertices run from %d to %d", from, to, r.Base, home.Vertices()-1+r.Base)
		}
		if copyWeights(weight[:], r.Weights, i) >= 0 {
			return badWeight(from, to, weight[0])
		}
		edges.Add(uint64(from-r.Base), uint64(to-r.Base), weight[0])
	}
	return nil
}

// eachRow passes on a checked copy of each row, numbered from 0.
func eachRow[T partition.ID](r *Rows, home partition.Layout, weighted bool, take func(partition.Local, []T, []float64)) error {
	var row []T
	var weights []float64
	for v := range home.Owned() {
		from, to := r.Span(r.Begin + int64(v))
		row = mem.Resize(row, int(to-from))
		var highest uint64
		switch {
		case from == to:
		case r.Neighbors.Type == Int32:
			highest = renumber(row, stretch[int32](r.Neighbors, from, to), r.Base)
		default:
			highest = renumber(row, stretch[int64](r.Neighbors, from, to), r.Base)
		}
		if highest >= uint64(home.Vertices()) {
			return fmt.Errorf("vertex %d lists %d, but the vertices run from %d to %d",
				int64(home.Vertex(v))+r.Base, int64(highest)+r.Base, r.Base, home.Vertices()-1+r.Base)
		}
		if weighted {
			weights = mem.Resize(weights, len(row))
			if bad := copyWeights(weights, r.Weights, from); bad >= 0 {
				return badWeight(int64(home.Vertex(v))+r.Base, int64(row[bad])+r.Base, weights[bad])
			}
		}
		take(v, row, weights)
	}
	return nil
}

// renumber returns the highest of the new numbers, to which those below zero wrap.
func renumber[T partition.ID, I int32 | int64](row []T, given []I, base int64) (highest uint64) {
	row = row[:len(given)]
	for i, to := range given {
		number := uint64(int64(to) - base)
		row[i], highest = T(number), max(highest, number)
	}
	return highest
}

var errWeight = errors.New("a weight must be finite and not negative")

func badWeight(from, to int64, weight float64) error {
	return fmt.Errorf("the edge from vertex %d to %d weighs %v: %w", from, to, weight, errWeight)
}

// copyWeights returns the position of the first bad one, or -1.
func copyWeights(weights []float64, given Array, from int64) int {
	for i := range weights {
		if weights[i] = 1; given.Given() {
			weights[i] = given.Real(from + int64(i))
		}
		if !(weights[i] >= 0 && weights[i] <= math.MaxFloat64) {
			return i
		}
	}
	return -1
}

// ofVertices returns so many weights for each vertex of a layout, and their unit. Collective.
func (r *Rows) ofVertices(c comm.Comm, given Array, each int, home, layout partition.Layout) ([]partition.Weight, float64, error) {
	weights := make([]float64, int(home.Owned())*each)
	var err error
	if bad := copyWeights(weights, given, r.Begin*int64(each)); bad >= 0 {
		err = fmt.Errorf("vertex %d has a weight or size of %v: %w", int64(home.Vertex(partition.Local(bad/each)))+r.Base, weights[bad], errWeight)
	}
	if err = comm.Agree(c, err); err != nil {
		return nil, 0, err
	}
	fixed, scale := build.FixedPoint(c, weights)
	if fixed = arrange.Transfer(c, fixed, each, home, layout); fixed == nil {
		fixed = []partition.Weight{} // sizes are on all ranks or none
	}
	return fixed, math.Pow10(scale.Exponent), nil
}

// FromHome takes labels from the caller's layout into the graph's. Collective.
func (g *Graph) FromHome(labels []partition.Label) []partition.Label {
	return arrange.Transfer(g.Comm(), labels, 1, g.Home, g.Layout)
}

// ToHome is the inverse of FromHome. Collective.
func (g *Graph) ToHome(labels []partition.Label) []partition.Label {
	return arrange.Transfer(g.Comm(), labels, 1, g.Layout, g.Home)
}
