// Package partition says which rank owns which vertex, and holds a rank's slice of a graph.
package partition

import "pgem/comm"

// Vertex is a vertex's number in the whole graph, from 0. It is the same at any rank count.
type Vertex int64

// Local is a vertex's index among those that its rank owns. Locals ascend with Vertex.
type Local int32

// Weight is an edge or vertex weight, or a sum of them, in fixed point.
type Weight int64

// Label is a cluster's number, from 0.
type Label int32

// Layout says which rank owns which vertex. It is scattered, as NewLayout makes it, or in
// ranges, as NewRanges does. Two layouts are equal if they are one rank's views of the same
// kind, vertex count and bounds.
type Layout struct {
	// The compiler keeps no more than four fields and four words in registers.
	vertices int64
	viewer
	// Scattered, it is the reciprocal of ranks in fixed point: dividing would be most of Locate's
	// time. In ranges, it is this rank's first vertex.
	shortcut uint64
	bounds   bounds // zero if scattered
}

type viewer struct{ rank, ranks int32 }

// Contiguous reports whether each rank owns one range of vertices.
func (l Layout) Contiguous() bool { return l.bounds != bounds{} }

// Of returns another rank's view of the same layout.
func (l Layout) Of(rank int) Layout {
	if l.rank = int32(rank); l.Contiguous() {
		l.shortcut = uint64(l.bounds.list()[rank])
	}
	return l
}

// Resized returns a layout of the same kind for another number of vertices, with equally many
// on each rank.
func (l Layout) Resized(vertices int64) (Layout, error) {
	if !l.Contiguous() {
		return l.scattered(vertices)
	}
	ranks, even := int64(l.ranks), make([]Vertex, l.ranks+1)
	for rank := range ranks + 1 {
		even[rank] = Vertex(vertices/ranks*rank + vertices%ranks*rank/ranks)
	}
	return l.ranges(even)
}

// Vertices is the number of vertices in the whole graph.
func (l Layout) Vertices() int64 { return l.vertices }

// Owned is the number of vertices that this rank owns.
func (l Layout) Owned() Local { return l.OwnedBelow(Vertex(l.vertices)) }

// OwnedBelow counts this rank's vertices below v, which must not exceed Vertices. They are
// those at the indices below the count.
func (l Layout) OwnedBelow(v Vertex) Local {
	if l.Contiguous() {
		own := l.bounds.list()[l.rank:]
		return Local(min(max(v, own[0]), own[1]) - own[0])
	}
	rounds := Local(int64(v) / int64(l.ranks))
	if l.Vertex(rounds) < v {
		return rounds + 1
	}
	return rounds
}

// Locate returns the rank that owns v, and v's index there.
func (l Layout) Locate(v Vertex) (rank int, local Local) {
	return locateBy(l, v, locateScattered, locateInRanges)
}

// locateBy keeps Locate within the compiler's budget for inlining, which charges little for
// calling a parameter. Both functions are then inlined in their turn.
func locateBy(l Layout, v Vertex, scattered, inRanges func(Layout, Vertex) (int, Local)) (rank int, local Local) {
	if l.bounds == (bounds{}) {
		rank, local = scattered(l, v)
	} else {
		rank, local = inRanges(l, v)
	}
	return
}

// Vertex returns the vertex that this rank holds at an index.
func (l Layout) Vertex(local Local) Vertex {
	if l.bounds != (bounds{}) {
		return Vertex(l.shortcut) + Vertex(local)
	}
	seat := int(l.rank) - l.firstServed(uint64(local))
	return Vertex(local)*Vertex(l.ranks) + Vertex(seat+int(l.ranks)&(seat>>63))
}

// Interleave fills all, by Vertex, from each rank's values, which are by Local.
func Interleave[T any](l Layout, all []T, byRank [][]T) {
	if l.Contiguous() {
		bounds := l.bounds.list()
		for rank, values := range byRank {
			copy(all[bounds[rank]:bounds[rank+1]], values)
		}
		return
	}
	ranks := int(l.ranks)
	for round := 0; len(all) > 0; round++ {
		seats, rank := all[:min(ranks, len(all))], l.firstServed(uint64(round))
		for seat := range seats {
			seats[seat] = byRank[rank][round]
			rank++
			rank &= (rank - ranks) >> 63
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
