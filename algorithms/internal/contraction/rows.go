package contraction

import (
	"pgem/internal/base/mem"
	"pgem/internal/base/pages"
	"pgem/internal/base/prefetch"
	"pgem/internal/dense"
	"pgem/partition"
)

// rowBuilder assembles the parents' rows from those of their children, in order of Local.
type rowBuilder[T partition.ID] struct {
	layout          partition.Layout
	merge, weighted bool // weighted is about the input; merged rows always have weights

	offsets   []int64
	neighbors []T
	weights   []partition.Weight

	pieces []piece            // by parent
	starts []int32            // of each parent of the round in pieces, and then their end
	sums   []partition.Weight // by far end; all zero between rows
}

// piece is one child's row within the received lists.
type piece struct {
	rank, n       uint32
	arcs, weights int
}

func newRowBuilder[T partition.ID](layout partition.Layout, merge, weighted bool) *rowBuilder[T] {
	return &rowBuilder[T]{layout: layout, merge: merge, weighted: weighted, offsets: make([]int64, 1, layout.Owned()+1)}
}

func (b *rowBuilder[T]) done() partition.Local { return partition.Local(len(b.offsets) - 1) }

// add builds the rows of the next count parents.
func (b *rowBuilder[T]) add(lists [][]T, weights [][]partition.Weight, count partition.Local) {
	arcs := b.sort(lists, count)
	b.reserve(arcs)
	first := len(b.neighbors)
	var index *dense.Index
	if b.merge {
		index = b.prepareSums(lists, arcs)
	}
	for parent := range count {
		start := len(b.neighbors)
		for at := int(b.starts[parent]); at < int(b.starts[parent+1]); at++ {
			b.lookAhead(lists, weights, at)
			p := b.pieces[at]
			row := within(lists, p.rank, p.arcs, p.n)
			var w []partition.Weight
			if b.weighted {
				w = within(weights, p.rank, p.weights, p.n)
			}
			if b.merge {
				b.neighbors = accumulate(b.neighbors, b.sums, row, w)
			} else {
				b.neighbors, b.weights = append(b.neighbors, row...), append(b.weights, w...)
			}
		}
		if b.merge {
			b.weights = b.weights[:len(b.neighbors)]
			drain(b.weights[start:], b.sums, b.neighbors[start:])
		}
		b.offsets = append(b.offsets, int64(len(b.neighbors)))
	}
	if index != nil {
		for i := first; i < len(b.neighbors); i++ {
			b.neighbors[i] = T(index.IDs[b.neighbors[i]])
		}
	}
}

func within[T any](lists [][]T, rank uint32, start int, n uint32) []T { return lists[rank][start:][:n] }

// lookAhead prefetches a later piece.
func (b *rowBuilder[T]) lookAhead(lists [][]T, weights [][]partition.Weight, at int) {
	if at+2*prefetch.Ahead >= len(b.pieces) {
		return
	}
	p := b.pieces[at+2*prefetch.Ahead]
	prefetch.Start(lists[p.rank][p.arcs:])
	if b.weighted {
		prefetch.Start(weights[p.rank][p.weights:])
	}
}

// sort lists the pieces by parent, and returns the number of arcs in them all.
func (b *rowBuilder[T]) sort(lists [][]T, count partition.Local) (arcs int) {
	starts, first := mem.Resize(b.starts, int(count)+1), T(b.done())
	clear(starts)
	for _, list := range lists {
		for at := 0; at < len(list); at += 2 + int(list[at+1]) {
			starts[list[at]-first]++
		}
	}
	for parent := range count {
		starts[parent+1] += starts[parent]
	}
	b.starts, b.pieces = starts, mem.Resize(b.pieces, int(starts[count]))
	for rank, list := range lists {
		weights := 0
		for at := 0; at < len(list); {
			parent, n := list[at]-first, int(list[at+1])
			starts[parent]--
			b.pieces[starts[parent]] = piece{uint32(rank), uint32(n), at + 2, weights}
			at, weights = at+2+n, weights+n
		}
		arcs += weights
	}
	return arcs
}

// reserve makes room for more arcs. When it has to move the rows, it extrapolates from those
// built so far, so that it seldom moves them again.
func (b *rowBuilder[T]) reserve(arcs int) {
	have := len(b.neighbors)
	if have+arcs < cap(b.neighbors) {
		return
	}
	room := have + arcs + 1
	if b.done() > 0 {
		room += int(1.1 * float64(have) * float64(b.layout.Owned()-b.done()) / float64(b.done()))
	}
	b.neighbors = append(pages.Untouched[T](room), b.neighbors...)
	if b.merge || b.weighted {
		b.weights = append(pages.Untouched[partition.Weight](room), b.weights...)
	}
}

// prepareSums sizes sums for the far ends. If there are more parents than arcs here, it
// first renames the far ends to consecutive indices, and returns that index.
func (b *rowBuilder[T]) prepareSums(lists [][]T, arcs int) *dense.Index {
	size := b.layout.Vertices()
	var index *dense.Index
	if size > 2*int64(arcs) {
		rows := make([][]T, len(b.pieces))
		for i, p := range b.pieces {
			rows[i] = within(lists, p.rank, p.arcs, p.n)
		}
		index = dense.New(size, rows...)
		for _, row := range rows {
			dense.Translate(index, row, row)
		}
		size = int64(len(index.IDs))
	}
	b.sums = mem.Resize(b.sums, int(size))
	return index
}

// accumulate adds a row to sums and appends the far ends that are new, without a branch.
//
//go:noinline
func accumulate[T partition.ID](seen []T, sums []partition.Weight, row []T, weights []partition.Weight) []T {
	n := len(seen)
	seen = seen[:cap(seen)]
	if weights == nil {
		for _, u := range row {
			seen[n] = u
			n += mem.Bit(sums[u] == 0)
			sums[u]++
		}
		return seen[:n]
	}
	for i, u := range row {
		seen[n] = u
		n += mem.Bit(sums[u] == 0)
		sums[u] += weights[i]
	}
	return seen[:n]
}

func drain[T partition.ID](weights, sums []partition.Weight, seen []T) {
	for i, u := range seen {
		weights[i], sums[u] = sums[u], 0
	}
}

func (b *rowBuilder[T]) slice() *partition.Slice {
	s := &partition.Slice{Layout: b.layout, Offsets: b.offsets, Weighted: b.merge || b.weighted, Weights: b.weights}
	partition.SetNeighbors(s, b.neighbors)
	return s
}
