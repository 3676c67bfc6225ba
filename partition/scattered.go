package partition

import (
	"fmt"
	"math"
	"math/bits"

	"pgem/comm"
	"pgem/internal/base/hash"
)

// NewLayout returns c's view of the scattered layout of a graph with the given number of vertices.
//
// Each round of c.Size() consecutive vertices gives one to every rank, starting at a random one.
// Slices are thus random, differ in size by one at most, keep the order of the input, and need
// no table to find an owner.
func NewLayout(c comm.Comm, vertices int64) (Layout, error) {
	return viewer{int32(c.Rank()), int32(c.Size())}.scattered(vertices)
}

func (w viewer) scattered(vertices int64) (Layout, error) {
	if vertices/int64(w.ranks) >= math.MaxInt32 {
		return Layout{}, fmt.Errorf("%d vertices are too many for %d ranks: use more ranks", vertices, w.ranks)
	}
	return Layout{vertices: vertices, viewer: w, shortcut: math.MaxUint64 / uint64(w.ranks)}, nil
}

func locateScattered(l Layout, v Vertex) (rank int, local Local) {
	// The quotient of v+1 falls short by just enough, as long as v is below 2^64/ranks.
	round, _ := bits.Mul64(uint64(v)+1, l.shortcut)
	rank = int(uint64(v)-(round+1)*uint64(l.ranks)) + l.firstServed(round)
	return rank + int(l.ranks)&(rank>>63), Local(round)
}

func (w viewer) firstServed(round uint64) int {
	x := round * 0x9e3779b97f4a7c15
	return int(hash.Below((x^x>>32)*0xbf58476d1ce4e5b9, uint64(w.ranks)))
}
