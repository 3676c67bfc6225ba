package contraction

import (
	"encoding/binary"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/partition"
)

// Replicate returns a copy of the whole of g on every rank, as the graph of a job with one
// rank. Collective.
func Replicate(g *ghost.Graph) *ghost.Graph {
	unread := comm.Gather(g.Comm(), packRows(g))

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
		unread[rank] = unpackRow(s, unread[rank])
		s.Offsets = append(s.Offsets, int64(len(s.Narrow)))
	}
	return must(ghost.Attach(alone, s))
}

// packRows writes each row's length, and then each neighbour with any weight. Every rank
// receives them all, and in a small graph most of these numbers fit a byte or two.
func packRows(g *ghost.Graph) (packed []byte) {
	for v := range g.Owned() {
		packed = binary.AppendUvarint(packed, uint64(len(g.Neighbors(v))))
		for i, u := range g.Neighbors(v) {
			packed = binary.AppendUvarint(packed, uint64(g.VertexAt(u)))
			if g.Weighted() {
				packed = binary.AppendUvarint(packed, uint64(g.Weights(v)[i]))
			}
		}
	}
	return packed
}

// unpackRow appends the arcs of the first packed row to s, and returns the other rows.
func unpackRow(s *partition.Slice, packed []byte) []byte {
	next := func() uint64 {
		number, length := binary.Uvarint(packed)
		packed = packed[length:]
		return number
	}
	for range next() {
		s.Narrow = append(s.Narrow, uint32(next()))
		if s.Weighted {
			s.Weights = append(s.Weights, partition.Weight(next()))
		}
	}
	return packed
}
