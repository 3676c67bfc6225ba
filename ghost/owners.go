package ghost

import (
	"math"
	"math/bits"

	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// rankID is a stored rank. The tables of ranks are most of what Attach allocates, so they take one
// byte for each where that will do.
type rankID interface{ uint8 | uint16 }

const maxRanks = math.MaxUint16 + 1

// rankTables say who owns the vertex of each entry, and who mirrors each owned vertex.
type rankTables[R rankID] struct {
	owners  []R
	mirrors mirrorTable[R]
}

// localTable has each entry's index at its owner. It is filled when the first is needed, since
// exchanges do without. If the Locals stay or rise by one from each entry to the next, as where the
// ranks take turns, a bit is enough to store each. Otherwise they are listed.
type localTable struct {
	rises  []riseWord
	listed []partition.Local
}

// riseWord marks which of 64 entries have a higher Local than the entry before.
type riseWord struct {
	bits   uint64
	before partition.Local // that of the entry before them all
}

func findOwners[R rankID](layout partition.Layout, index *dense.Index) []R {
	ranks, done := mem.Make[R](index.Len()), 0
	for vertices := range index.Batches() {
		locateAll(layout, vertices, ranks[done:])
		done += len(vertices)
	}
	return ranks
}

//go:noinline
func locateAll[R rankID](layout partition.Layout, vertices []partition.Vertex, ranks []R) {
	ranks = ranks[:len(vertices)]
	for i, v := range vertices {
		rank, _ := layout.Locate(v)
		ranks[i] = R(rank)
	}
}

func (g *Graph) ownerOfEntry(entry Cell) (rank int, v partition.Local) {
	if g.narrow != nil {
		rank = int(g.narrow.owners[entry])
	} else {
		rank = int(g.wide.owners[entry])
	}
	t := &g.locals
	if t.rises == nil && t.listed == nil {
		t.fill(g.Layout, g.cells.index)
	}
	if t.rises == nil {
		return rank, t.listed[entry]
	}
	word := t.rises[entry/64]
	return rank, word.before + partition.Local(bits.OnesCount64(word.bits<<(63-entry%64)))
}

func (t *localTable) fill(layout partition.Layout, index *dense.Index) {
	if t.rises = findRises(layout, index); t.rises != nil {
		return
	}
	t.listed = mem.Make[partition.Local](index.Len())[:0]
	for vertices := range index.Batches() {
		for _, v := range vertices {
			_, local := layout.Locate(v)
			t.listed = append(t.listed, local)
		}
	}
}

// findRises returns nil if the Locals take any other step.
func findRises(layout partition.Layout, index *dense.Index) []riseWord {
	rises, entry, last := make([]riseWord, index.Len()/64+1), uint(0), partition.Local(0)
	for vertices := range index.Batches() {
		for _, v := range vertices {
			_, local := layout.Locate(v)
			if uint32(local-last) > 1 {
				return nil
			}
			word := &rises[entry/64]
			if entry%64 == 0 {
				word.before = last
			}
			word.bits |= uint64(local-last) << (entry % 64)
			entry, last = entry+1, local
		}
	}
	return rises
}
