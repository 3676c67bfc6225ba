package coarsen

import (
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/mem"
	"pgem/partition"
)

// Replicate returns a copy of the whole of g on every rank, as the graph of a job with one
// rank. Collective.
func Replicate(g *ghost.Graph) *ghost.Graph {
	// A row is its length, its neighbours, and then any weights.
	var packed []int64
	for v := range g.Owned() {
		packed = append(packed, int64(len(g.Neighbors(v))))
		for _, u := range g.Neighbors(v) {
			packed = append(packed, int64(g.VertexAt(u)))
		}
		packed = append(packed, mem.Cast[int64](g.Weights(v))...)
	}
	unread := comm.Gather(g.Comm(), packed)

	alone := comm.Alone()
	s := &partition.Slice{
		Layout: must(partition.NewLayout(alone, g.Vertices())), Weighted: g.Weighted(),
		Offsets: make([]int64, 1, g.Vertices()+1), Narrow: make([]uint32, 0, 2*g.Edges()),
	}
	if s.Weighted {
		s.Weights = slices.Grow(s.Weights, cap(s.Narrow))
	}
	for v := range partition.Vertex(g.Vertices()) {
		rank, _ := g.Locate(v)
		length, rest := unread[rank][0], unread[rank][1:]
		for _, u := range rest[:length] {
			s.Narrow = append(s.Narrow, uint32(u))
		}
		if rest = rest[length:]; s.Weighted {
			s.Weights, rest = append(s.Weights, mem.Cast[partition.Weight](rest[:length])...), rest[length:]
		}
		unread[rank] = rest
		s.Offsets = append(s.Offsets, int64(len(s.Narrow)))
	}
	return must(ghost.Attach(alone, s))
}
