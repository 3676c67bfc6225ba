package ghost

import (
	"iter"
	"math/bits"

	"pgem/internal/base/mem"
	"pgem/partition"
)

// mirrorTable says which ranks have a cell for each owned vertex, in a bit for each rank.
// It needs no exchange: edges go both ways, so a vertex is mirrored on just the ranks that own
// its neighbours. A rank counts as a mirror of its own vertices, which spares the loops a branch.
type mirrorTable struct {
	g      *Graph
	width  int      // of a set, in words
	sets   []uint64 // by Local; nil if each is worked out when it is needed
	latest []uint64 // the set worked out last
	counts []int    // by rank: the owned vertices that it mirrors
}

func newMirrorTable(g *Graph) mirrorTable {
	size := g.comm.Size()
	t := mirrorTable{g: g, width: (size + 63) / 64, counts: make([]int, size)}
	t.latest = make([]uint64, t.width)
	// With thousands of ranks the sets would outgrow the slice itself.
	if words := int(g.Owned()) * t.width; words <= int(g.Owned())+len(g.adjacent)/2 {
		sets := mem.Make[uint64](words)[:0]
		for v := range g.Owned() {
			sets = append(sets, t.set(v)...)
		}
		t.sets = sets
	}
	for v := range g.Owned() {
		for rank := range t.of(v) {
			t.counts[rank]++
		}
	}
	return t
}

// set returns v's set, valid until the next call.
func (t *mirrorTable) set(v partition.Local) []uint64 {
	if t.sets != nil {
		return t.sets[int(v)*t.width:][:t.width]
	}
	clear(t.latest)
	addOwners(t.latest, t.g.own[v:v+1], t.g.owners.ranks)
	addOwners(t.latest, t.g.Neighbors(v), t.g.owners.ranks)
	return t.latest
}

func addOwners(set []uint64, cells []Cell, owners []rank16) {
	for _, cell := range cells {
		owner := owners[cell]
		set[owner/64] |= 1 << (owner % 64)
	}
}

// of yields the ranks that mirror v.
func (t *mirrorTable) of(v partition.Local) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range t.set(v) {
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
