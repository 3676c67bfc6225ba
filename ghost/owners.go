package ghost

import (
	"math"
	"math/bits"

	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// rank16 is a stored rank.
type rank16 uint16

const maxRanks = math.MaxUint16 + 1

// ownerTable says where the vertex of each entry is owned.
//
// If the Local stays or rises by one from each entry to the next, as it does where the ranks
// take turns, a bit is enough to store it. Otherwise the Locals are listed.
type ownerTable struct {
	ranks  []rank16
	rises  []riseWord
	locals []partition.Local // nil if rises will do
}

// riseWord marks which of 64 entries have a higher Local than the entry before.
type riseWord struct {
	bits   uint64
	before partition.Local // that of the entry before them all
}

func newOwnerTable(layout partition.Layout, index *dense.Index) ownerTable {
	t := ownerTable{ranks: mem.Make[rank16](index.Len()), rises: make([]riseWord, 0, index.Len()/64+1)}
	var last, allSteps partition.Local
	for vertices := range index.Batches() {
		word, ranks := riseWord{before: last}, t.ranks[64*len(t.rises):][:len(vertices)]
		for i, v := range vertices {
			rank, local := layout.Locate(v)
			word.bits |= uint64(local-last) << (i & 63)
			allSteps |= local - last
			ranks[i], last = rank16(rank), local
		}
		t.rises = append(t.rises, word)
	}
	if allSteps&^1 != 0 {
		t.rises, t.locals = nil, mem.Make[partition.Local](index.Len())[:0]
		for v := range index.All() {
			_, local := layout.Locate(v)
			t.locals = append(t.locals, local)
		}
	}
	return t
}

func (t *ownerTable) locate(entry Cell) (rank int, v partition.Local) {
	if t.locals != nil {
		return int(t.ranks[entry]), t.locals[entry]
	}
	word := t.rises[entry/64]
	return int(t.ranks[entry]), word.before + partition.Local(bits.OnesCount64(word.bits<<(63-entry%64)))
}
