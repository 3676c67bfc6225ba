package ghost

import (
	"slices"

	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// mirrorTable lists the other ranks that have a cell for each boundary vertex. It needs no
// exchange: edges go both ways, so a vertex is mirrored on just the ranks that own its neighbours.
type mirrorTable[R rankID] struct {
	boundary dense.Packed[boundaryVertex] // by Local
	ranks    []R
	counts   []int // by rank: the owned vertices that it mirrors
}

type boundaryVertex struct {
	v       partition.Local
	mirrors int32
	start   int // in ranks
}

func (t *mirrorTable[R]) ranksOf(b boundaryVertex) []R { return t.ranks[b.start:][:b.mirrors] }

func (t *mirrorTable[R]) of(v partition.Local) []R { return t.ranksOf(t.boundary.At(uint32(v))) }

// peers returns the ranks that mirror anything.
func (t *mirrorTable[R]) peers() (ranks []int) {
	for rank, n := range t.counts {
		if n > 0 {
			ranks = append(ranks, rank)
		}
	}
	return ranks
}

type mirrorBuilder[R rankID] struct {
	g        *Graph
	owners   []R // by entry
	boundary []boundaryVertex
	ranks    []R
	latest   []partition.Local // by rank: the last vertex that it was seen to mirror
}

// newMirrorBuilder expects about as many mirrors as the rank has ghosts.
func newMirrorBuilder[R rankID](g *Graph, owners []R, mostBoundary int) *mirrorBuilder[R] {
	size, ghosts := g.comm.Size(), g.Cells()-len(g.own)
	return &mirrorBuilder[R]{
		g: g, owners: owners, boundary: make([]boundaryVertex, 0, mostBoundary), latest: slices.Repeat([]partition.Local{-1}, size),
		ranks: mem.Make[R](min(ghosts+ghosts/16, mostBoundary*size) + size)[:0],
	}
}

// add takes the entries of a vertex's neighbours.
func (b *mirrorBuilder[R]) add(v partition.Local, entries []Cell) {
	start := len(b.ranks)
	b.ranks = slices.Grow(b.ranks, len(entries))
	owners := b.ranks[start:][:len(entries)]
	lookUp(owners, entries, b.owners)
	b.latest[b.g.comm.Rank()] = v
	if n := keepFirst(owners, b.latest, v); n > 0 {
		b.ranks, b.boundary = b.ranks[:start+n], append(b.boundary, boundaryVertex{v, int32(n), start})
	}
}

// lookUp is a loop of its own, so that keepFirst need not wait for the cache to know its addresses.
//
//go:noinline
func lookUp[R rankID](out []R, entries []Cell, owners []R) {
	out = out[:len(entries)]
	for i, entry := range entries {
		out[i] = owners[entry]
	}
}

// keepFirst drops the ranks that have been seen for v. Which those are is unpredictable, so it writes
// them all and advances without a branch.
//
//go:noinline
func keepFirst[R rankID](ranks []R, latest []partition.Local, v partition.Local) (n int) {
	for _, rank := range ranks {
		ranks[n] = rank
		n += mem.Bit(latest[rank] != v)
		latest[rank] = v
	}
	return n
}

func addToEach[R rankID](counts []int, ranks []R, n int) {
	for _, rank := range ranks {
		counts[rank] += n
	}
}

func (b *mirrorBuilder[R]) table() mirrorTable[R] {
	counts := make([]int, len(b.latest))
	addToEach(counts, b.ranks, 1)
	boundary := dense.PackSorted(len(b.g.own), b.boundary, func(b boundaryVertex) uint32 { return uint32(b.v) })
	return mirrorTable[R]{boundary, b.ranks, counts}
}
