package ghost

import (
	"math"
	"math/bits"

	"pgem/internal/mem"
	"pgem/partition"
)

// rank16 is a stored rank. The tables have about one for each arc.
type rank16 uint16

const maxRanks = math.MaxUint16 + 1

// mirrorTable says which ranks have a cell for each owned vertex.
// A rank counts as a mirror of its own vertices, which spares the loops a branch.
type mirrorTable struct {
	offsets []int64 // by Local, into ranks
	ranks   []rank16
	counts  []int // by rank: the owned vertices that it mirrors
}

func (t *mirrorTable) of(v partition.Local) []rank16 { return t.ranks[t.offsets[v]:t.offsets[v+1]] }

// findMirrors needs no exchange: edges go both ways, so a vertex is mirrored on just the
// ranks that own its neighbours.
func findMirrors(g *Graph) (t mirrorTable) {
	size, room := g.comm.Size(), 0
	for v := range g.Owned() {
		room += min(size, len(g.Neighbors(v))+1)
	}
	t.offsets, t.ranks, t.counts = make([]int64, g.Owned()+1), mem.Make[rank16](room)[:0], make([]int, size)
	seen := make(rankSet, size/64+1)
	for v := range g.Owned() {
		seen.addOwners(g.own[v:v+1], g.owners.ranks)
		seen.addOwners(g.Neighbors(v), g.owners.ranks)
		t.ranks = seen.drain(t.ranks, t.counts)
		t.offsets[v+1] = int64(len(t.ranks))
	}
	return t
}

// rankSet has a bit for each rank.
type rankSet []uint64

func (s rankSet) addOwners(cells []Cell, owners []rank16) {
	for _, cell := range cells {
		owner := owners[cell]
		s[owner/64] |= 1 << (owner % 64)
	}
}

// drain moves the ranks to the end of a list, and counts each.
func (s rankSet) drain(list []rank16, counts []int) []rank16 {
	for i, word := range s {
		for s[i] = 0; word != 0; word &= word - 1 {
			rank := i*64 + bits.TrailingZeros64(word)
			list = append(list, rank16(rank))
			counts[rank]++
		}
	}
	return list
}
