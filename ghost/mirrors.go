package ghost

import (
	"pgem/internal/mem"
	"pgem/partition"
)

// mirrorTable says which other ranks have a cell for each owned vertex, and the reverse.
type mirrorTable struct {
	offsets []int64 // by Local, into ranks
	ranks   []int32
	counts  []int    // by rank: the owned vertices that it mirrors
	ghosts  [][]Cell // by owner, in ascending order
}

func (t *mirrorTable) of(v partition.Local) []int32 { return t.ranks[t.offsets[v]:t.offsets[v+1]] }

// findMirrors needs no exchange: edges go both ways, so a vertex is mirrored on just the
// ranks that own its neighbours.
func findMirrors(g *Graph) mirrorTable {
	size, self := g.comm.Size(), g.comm.Rank()
	owners, counts := make([]int32, g.Cells()), make([]int, size)
	for cell, id := range g.index.IDs {
		owner, _ := g.Locate(id)
		owners[cell] = int32(owner)
		counts[owner]++
	}
	t := mirrorTable{offsets: make([]int64, g.Owned()+1), counts: make([]int, size), ghosts: mem.Carve[Cell](counts)}
	for cell, owner := range owners {
		t.ghosts[owner] = append(t.ghosts[owner], Cell(cell))
	}

	room := 1
	for v := range g.Owned() {
		room += min(size-1, len(g.Neighbors(v)))
	}
	ranks, n := make([]int32, room), 0
	latest := make([]partition.Local, size) // one past the last vertex seen on each rank
	for v := range g.Owned() {
		latest[self] = v + 1
		for _, cell := range g.Neighbors(v) {
			owner := owners[cell]
			ranks[n] = owner
			n += mem.Bit(latest[owner] <= v)
			latest[owner] = v + 1
		}
		t.offsets[v+1] = int64(n)
	}
	t.ranks = ranks[:n]
	for _, rank := range t.ranks {
		t.counts[rank]++
	}
	return t
}
