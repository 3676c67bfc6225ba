// Package csr reads a graph out of a caller's arrays in compressed sparse rows, as METIS, ParMETIS
// and SciPy have them, or in a list of edges. It never writes those arrays, and keeps no reference to them.
package csr

import (
	"errors"
	"fmt"
	"math"
	"sort"

	"pgem/comm"
	"pgem/partition"
)

// ErrOffsets marks offsets that no graph has, which may be those of another type or numbering.
var ErrOffsets = errors.New("the offsets of the rows must start at the first index and never fall")

// Rows is one rank's vertices, which follow those of the ranks before it.
type Rows struct {
	// The rank has the rows of the arrays from Begin to below End. Begin is 0 unless ranks share arrays.
	Begin, End int64
	// Base is the first offset, and the number of the first vertex: 0 or 1.
	Base int64

	Offsets, Neighbors Array
	// Weights runs parallel to Neighbors. VertexWeights has Constraints values for each row, and
	// VertexSizes one. A rank that lacks one of these, where another has it, stands for ones.
	Weights, VertexWeights, VertexSizes Array
	Constraints                         int

	// Directed rows need not list an edge at both its ends: they are cleaned as an edge list is.
	Directed bool

	// Sources, if given, replaces Offsets and runs parallel to Neighbors. The rank then has the edges from
	// FirstEdge to below EndEdge, between any vertices, in any order. It needs Directed.
	Sources            Array
	FirstEdge, EndEdge int64
}

// Span returns where a row lies in Neighbors.
func (r *Rows) Span(row int64) (from, to int64) {
	return r.Offsets.Int(row) - r.Base, r.Offsets.Int(row+1) - r.Base
}

// Arcs is the length of the rank's rows. It means nothing unless Check passes.
func (r *Rows) Arcs() int64 {
	if r.Sources.Given() {
		return r.EndEdge - r.FirstEdge
	}
	if r.End <= r.Begin || !r.Offsets.Given() {
		return 0
	}
	return r.Offsets.Int(r.End) - r.Offsets.Int(r.Begin)
}

// Check returns an error unless the arrays can be followed.
func (r *Rows) Check() error {
	switch count := r.End - r.Begin; {
	case count < 0 || count >= math.MaxInt32:
		return fmt.Errorf("a rank can have from 0 to %d rows, not %d", math.MaxInt32-1, count)
	case r.Base != 0 && r.Base != 1:
		return fmt.Errorf("the numbering must start at 0 or 1, not %d", r.Base)
	case r.Sources.Given():
		if !r.Sources.holdsIntegers() || !r.Directed || r.Arcs() < 0 {
			return errors.New("a list of edges must be directed, with sources that are integers and a length from 0 up")
		}
	case count == 0:
		return nil
	default:
		if err := r.checkOffsets(); err != nil {
			return err
		}
	}
	if r.Arcs() > 0 && (!r.Neighbors.Given() || !r.Neighbors.holdsIntegers()) {
		return errors.New("the entries of the rows must be an array of integers")
	}
	for _, a := range []Array{r.Weights, r.VertexWeights, r.VertexSizes} {
		if a.Given() && (a.Type < Int32 || a.Type > Float64) {
			return fmt.Errorf("an array of weights has the unknown type %d", a.Type)
		}
	}
	return nil
}

func (r *Rows) checkOffsets() error {
	switch {
	case !r.Offsets.Given() || !r.Offsets.holdsIntegers():
		return errors.New("the offsets of the rows must be an array of integers")
	case r.Offsets.Int(0) != r.Base:
		return fmt.Errorf("%w: the first is %d, and the numbering starts at %d", ErrOffsets, r.Offsets.Int(0), r.Base)
	}
	for row := r.Begin; row < r.End; row++ {
		if from, to := r.Span(row); to < from {
			return fmt.Errorf("%w: %d follows %d", ErrOffsets, to+r.Base, from+r.Base)
		}
	}
	return nil
}

// Share returns one of so many stretches of r with about equal numbers of arcs. Check must have passed.
func (r *Rows) Share(index, shares int) Rows {
	own := *r
	if count := r.End - r.Begin; r.Sources.Given() {
		even := func(first, length int64) (int64, int64) {
			return first + length*int64(index)/int64(shares), first + length*int64(index+1)/int64(shares)
		}
		own.Begin, own.End = even(r.Begin, count)
		own.FirstEdge, own.EndEdge = even(r.FirstEdge, r.Arcs())
	} else if count > 0 {
		start := func(share int) int64 {
			load := (r.Arcs() + count) * int64(share) / int64(shares)
			return r.Begin + int64(sort.Search(int(count), func(i int) bool {
				return r.Offsets.Int(r.Begin+int64(i))-r.Offsets.Int(r.Begin)+int64(i) >= load
			}))
		}
		own.Begin, own.End = start(index), start(index+1)
	}
	return own
}

// Layout checks the rows of all ranks, and returns who has which. Collective; all ranks get the same error.
func (r *Rows) Layout(c comm.Comm) (partition.Layout, error) {
	if err := comm.Agree(c, r.Check()); err != nil {
		return partition.Layout{}, err
	}
	bounds := []partition.Vertex{0}
	for rank, count := range comm.Gather(c, []partition.Vertex{partition.Vertex(r.End - r.Begin)}) {
		bounds = append(bounds, bounds[rank]+count[0])
	}
	return partition.NewRanges(c, bounds)
}
