package ghost

import (
	"math"

	"pgem/internal/dense"
	"pgem/internal/mem"
	"pgem/internal/prefetch"
	"pgem/partition"
)

// rank16 is a stored rank. The tables have about one for each arc.
type rank16 uint16

const maxRanks = math.MaxUint16 + 1

// mirrorTable says which ranks have a cell for each owned vertex, and where each cell's
// vertex is owned.
// A rank counts as a mirror of its own vertices, which spares the loops a branch.
type mirrorTable struct {
	offsets []int64 // by Local, into ranks
	ranks   []rank16
	counts  []int             // by rank: the owned vertices that it mirrors
	owners  []rank16          // by cell
	locals  []partition.Local // by cell
}

func (t *mirrorTable) of(v partition.Local) []rank16 { return t.ranks[t.offsets[v]:t.offsets[v+1]] }

// findMirrors needs no exchange: edges go both ways, so a vertex is mirrored on just the
// ranks that own its neighbours.
func findMirrors(g *Graph) (t mirrorTable) {
	t.owners, t.locals = locateCells(g.Layout, g.index)
	size, room := g.comm.Size(), 1
	for v := range g.Owned() {
		room += min(size, len(g.Neighbors(v))+1)
	}
	t.offsets, t.ranks, t.counts = make([]int64, g.Owned()+1), mem.Make[rank16](room), make([]int, size)
	seenWith, n := make([]partition.Local, size), 0
	for v := range g.Owned() {
		seenWith[g.comm.Rank()], t.ranks[n] = v+1, rank16(g.comm.Rank())
		if v+1 < g.Owned() {
			prefetch.Each(t.owners, g.Neighbors(v+1))
		}
		n += 1 + listOwners(t.ranks[n+1:], g.Neighbors(v), t.owners, seenWith, v+1)
		t.offsets[v+1] = int64(n)
	}
	t.ranks = t.ranks[:n]
	for _, rank := range t.ranks {
		t.counts[rank]++
	}
	return t
}

// listOwners writes the owners of a row's cells that are not yet seen with the given stamp.
// Inlined, its loop would run out of registers.
//
//go:noinline
func listOwners(out []rank16, row []Cell, owners []rank16, seenWith []partition.Local, stamp partition.Local) (n int) {
	for _, cell := range row {
		owner := owners[cell]
		out[n] = owner
		n += mem.Bit(seenWith[owner] != stamp)
		seenWith[owner] = stamp
	}
	return n
}

func locateCells(layout partition.Layout, index *dense.Index) ([]rank16, []partition.Local) {
	owners, locals, cell := mem.Make[rank16](index.Len()), mem.Make[partition.Local](index.Len()), 0
	for v := range index.All() {
		owner, local := layout.Locate(v)
		owners[cell], locals[cell] = rank16(owner), local
		cell++
	}
	return owners, locals
}
