// Package partition says which rank owns which vertex, and holds a rank's slice of a graph.
package partition

import (
	"fmt"
	"math"
	"math/bits"

	"pgem/comm"
	"pgem/internal/base/hash"
)

// Vertex is a vertex's number in the whole graph, from 0. It is the same at any rank count.
type Vertex int64

// Local is a vertex's index among those that its rank owns. Locals ascend with Vertex.
type Local int32

// Weight is an edge or vertex weight, or a sum of them, in fixed point.
type Weight int64

// Label is a cluster's number, from 0.
type Label int32

// Layout deals the vertices to the ranks like cards, starting each round at a random rank.
// Slices are thus random, differ in size by one at most, keep the order (and so the
// locality) of the input, and need no table to find an owner.
type Layout struct {
	vertices    int64
	rank, ranks int
	reciprocal  uint64 // of ranks, in fixed point: dividing would be most of Locate's time
}

// NewLayout returns c's view of a graph with the given number of vertices.
func NewLayout(c comm.Comm, vertices int64) (Layout, error) {
	if vertices/int64(c.Size()) >= math.MaxInt32 {
		return Layout{}, fmt.Errorf("%d vertices are too many for %d ranks: use more ranks", vertices, c.Size())
	}
	return Layout{vertices, c.Rank(), c.Size(), math.MaxUint64 / uint64(c.Size())}, nil
}

// Of returns another rank's view of the same layout.
func (l Layout) Of(rank int) Layout { return Layout{l.vertices, rank, l.ranks, l.reciprocal} }

// Vertices is the number of vertices in the whole graph.
func (l Layout) Vertices() int64 { return l.vertices }

// Owned is the number of vertices that this rank owns.
func (l Layout) Owned() Local { return l.OwnedBelow(Vertex(l.vertices)) }

// OwnedBelow counts this rank's vertices below v, which must not exceed Vertices. They are
// those at the indices below the count.
func (l Layout) OwnedBelow(v Vertex) Local {
	rounds := Local(int64(v) / int64(l.ranks))
	if l.Vertex(rounds) < v {
		return rounds + 1
	}
	return rounds
}

// Locate returns the rank that owns v, and v's index there.
func (l Layout) Locate(v Vertex) (rank int, local Local) {
	// The quotient of v+1 falls short by just enough, as long as v is below 2^64/ranks.
	round, _ := bits.Mul64(uint64(v)+1, l.reciprocal)
	rank = int(uint64(v)-round*uint64(l.ranks)) + l.firstServed(round) - l.ranks
	return rank + l.ranks&(rank>>63), Local(round)
}

// Vertex returns the vertex that this rank holds at an index.
func (l Layout) Vertex(local Local) Vertex {
	seat := l.rank - l.firstServed(uint64(local))
	return Vertex(local)*Vertex(l.ranks) + Vertex(seat+l.ranks&(seat>>63))
}

func (l Layout) firstServed(round uint64) int {
	x := round * 0x9e3779b97f4a7c15
	return int(hash.Below((x^x>>32)*0xbf58476d1ce4e5b9, uint64(l.ranks)))
}

// Interleave fills all, by Vertex, from each rank's values, which are by Local.
func Interleave[T any](l Layout, all []T, byRank [][]T) {
	for round := 0; len(all) > 0; round++ {
		seats, rank := all[:min(l.ranks, len(all))], l.firstServed(uint64(round))
		for seat := range seats {
			seats[seat] = byRank[rank][round]
			rank++
			rank &= (rank - l.ranks) >> 63
		}
		all = all[len(seats):]
	}
}

// Everyone returns on every rank the values of all vertices, given those of the owned ones.
// Collective.
func Everyone[T any](c comm.Comm, l Layout, owned []T) []T {
	all := make([]T, l.vertices)
	Interleave(l, all, comm.Gather(c, owned))
	return all
}
