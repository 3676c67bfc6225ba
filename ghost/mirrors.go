package ghost

import (
	"math"

	"pgem/internal/dense"
	"pgem/internal/mem"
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
func findMirrors[T partition.ID](g *Graph, neighbors []T) mirrorTable {
	layout, size, self := g.Layout, g.comm.Size(), g.comm.Rank()
	room := 1
	for v := range g.Owned() {
		room += min(size, len(g.Neighbors(v))+1)
	}
	offsets, ranks, n := make([]int64, g.Owned()+1), mem.Make[rank16](room), 0
	type tally struct{ latest, count partition.Local } // latest is one past the last vertex counted
	tallies := make([]tally, size)
	for v := range g.Owned() {
		tallies[self], ranks[n] = tally{v + 1, v + 1}, rank16(self)
		n++
		for _, u := range neighbors[g.offsets[v]:g.offsets[v+1]] {
			owner, _ := layout.Locate(partition.Vertex(u))
			t := &tallies[owner]
			fresh := mem.Bit(t.latest <= v)
			ranks[n], *t = rank16(owner), tally{v + 1, t.count + partition.Local(fresh)}
			n += fresh
		}
		offsets[v+1] = int64(n)
	}
	counts := make([]int, size)
	for rank, t := range tallies {
		counts[rank] = int(t.count)
	}
	owners, locals := locateCells(layout, g.index)
	return mirrorTable{offsets, ranks[:n], counts, owners, locals}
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
