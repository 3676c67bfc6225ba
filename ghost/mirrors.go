package ghost

import (
	"slices"

	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// mirrorTable lists the other ranks that have a cell for each boundary vertex. It needs no
// exchange: edges go both ways, so a vertex is mirrored on just the ranks that own its neighbours.
type mirrorTable struct {
	boundary dense.Packed[boundaryVertex] // by Local
	ranks    []rank16
	counts   []int // by rank: the owned vertices that it mirrors
}

type boundaryVertex struct {
	v       partition.Local
	mirrors int32
	start   int // in ranks
}

func (t *mirrorTable) ranksOf(b boundaryVertex) []rank16 { return t.ranks[b.start:][:b.mirrors] }

func (t *mirrorTable) of(v partition.Local) []rank16 { return t.ranksOf(t.boundary.At(uint32(v))) }

// peers returns the ranks that mirror anything.
func (t *mirrorTable) peers() (ranks []int) {
	for rank, n := range t.counts {
		if n > 0 {
			ranks = append(ranks, rank)
		}
	}
	return ranks
}

type mirrorBuilder struct {
	g        *Graph
	boundary []boundaryVertex
	ranks    []rank16
	latest   []partition.Local // by rank: the last vertex that it was seen to mirror
}

// newMirrorBuilder expects about as many mirrors as the rank has ghosts.
func newMirrorBuilder(g *Graph, mostBoundary int) *mirrorBuilder {
	size, ghosts := g.comm.Size(), g.Cells()-len(g.own)
	return &mirrorBuilder{
		g: g, boundary: make([]boundaryVertex, 0, mostBoundary), latest: slices.Repeat([]partition.Local{-1}, size),
		ranks: mem.Make[rank16](min(ghosts+ghosts/16, mostBoundary*size) + size)[:0],
	}
}

// add takes the entries of a vertex's neighbours. Whether an owner is new is unpredictable, so
// it writes them all and advances without a branch.
func (b *mirrorBuilder) add(v partition.Local, entries []Cell) {
	start, owners, latest := len(b.ranks), b.g.owners.ranks, b.latest
	ranks, n := slices.Grow(b.ranks, min(len(entries), len(latest))), start
	ranks, latest[b.g.comm.Rank()] = ranks[:cap(ranks)], v
	for _, entry := range entries {
		owner := owners[entry]
		ranks[n] = owner
		n += mem.Bit(latest[owner] != v)
		latest[owner] = v
	}
	if b.ranks = ranks[:n]; n > start {
		b.boundary = append(b.boundary, boundaryVertex{v, int32(n - start), start})
	}
}

func (b *mirrorBuilder) table() mirrorTable {
	counts := make([]int, len(b.latest))
	for _, rank := range b.ranks {
		counts[rank]++
	}
	boundary := dense.PackSorted(len(b.g.own), b.boundary, func(b boundaryVertex) uint32 { return uint32(b.v) })
	return mirrorTable{boundary, b.ranks, counts}
}
