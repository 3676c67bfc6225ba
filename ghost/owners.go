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

// ownerTable says where each cell's vertex is owned.
//
// A Local is a round of the deal, in which this rank too gets a vertex, unless it is the last.
// So from one cell to the next it stays or rises by one, and a bit is enough to store it.
type ownerTable struct {
	ranks []rank16 // by cell
	rises []riseWord
}

// riseWord marks which of 64 cells have a higher Local than the cell before.
type riseWord struct {
	bits   uint64
	before partition.Local // that of the cell before them all
}

func newOwnerTable(layout partition.Layout, index *dense.Index) ownerTable {
	t := ownerTable{mem.Make[rank16](index.Len()), make([]riseWord, index.Len()/64+1)}
	cell, last := uint(0), partition.Local(0)
	for v := range index.All() {
		rank, local := layout.Locate(v)
		word := &t.rises[cell/64]
		if cell%64 == 0 {
			word.before = last
		}
		word.bits |= uint64(local-last) << (cell % 64)
		t.ranks[cell], last = rank16(rank), local
		cell++
	}
	return t
}

func (t *ownerTable) locate(cell Cell) (rank int, v partition.Local) {
	word := t.rises[cell/64]
	return int(t.ranks[cell]), word.before + partition.Local(bits.OnesCount64(word.bits<<(63-cell%64)))
}
