package ghost

import (
	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

// Share copies the value in every owned cell to all its mirrors. It sends no indices, so it
// beats a Channel when most values have changed. Collective.
func Share[T any](g *Graph, cells []T) { ShareAndSum(g, cells, nil) }

// ShareAndSum is Share, during which each of sums is replaced with its sum over all ranks. Collective.
func ShareAndSum[T any](g *Graph, cells []T, sums []int64) {
	switch {
	case g.comm.Size() == 1:
		comm.Sum(g.comm, sums...) // a collective counts the same at any rank count
	case g.Complete():
		own := comm.SendBuffer[T](g.comm, len(g.own))
		copyOwned(g, own, cells)
		partition.Interleave(g.Layout, cells, comm.GatherFlat(g.comm, own, sums))
	case g.narrow != nil:
		shareWithMirrors(g, g.narrow, cells, sums)
	default:
		shareWithMirrors(g, g.wide, cells, sums)
	}
}

func shareWithMirrors[T any, R rankID](g *Graph, t *rankTables[R], cells []T, sums []int64) {
	send, ends := packForMirrors(g, &t.mirrors, cells)
	received, starts := comm.ExchangeFlat(g.comm, g.partners, send, ends, sums)
	warm(mem.Cast[byte](received))
	gap := g.cells.gap
	takeInOrder(cells, t.owners[:gap], received, starts)
	takeInOrder(cells[gap+g.cells.inside:], t.owners[gap:], received, starts)
}

// packForMirrors lists for each rank the values that it mirrors, in ascending order of vertex. If
// the owned cells have entries, the rank mirrors them itself, which spares takeInOrder a branch.
func packForMirrors[T any, R rankID](g *Graph, mirrors *mirrorTable[R], cells []T) (send []T, ends []int) {
	self, kept := g.comm.Rank(), len(g.own)-int(g.cells.inside)
	g.cursors = append(g.cursors[:0], mirrors.counts...)
	next := g.cursors
	next[self] = kept
	send = comm.SendBuffer[T](g.comm, countsToStarts(next))
	warm(mem.Cast[byte](send))
	copyOwned(g, send[next[self]:][:kept], cells)
	next[self] += kept
	for _, b := range mirrors.boundary.Values {
		copyToRanks(send, next, mirrors.ranksOf(b), cells[g.own[b.v]])
	}
	return send, next
}

//go:noinline
func copyToRanks[T any, R rankID](send []T, next []int, ranks []R, value T) {
	for _, rank := range ranks {
		at := next[rank]
		send[at], next[rank] = value, at+1
	}
}

// warm fetches a buffer that fits the cache. It is about to be read or written in a stream for each
// rank, which are more than the processor can follow.
func warm(buffer []byte) {
	if len(buffer) > 1<<20 {
		return
	}
	for at := 0; at < len(buffer); at += 3 * 64 {
		prefetch.Start(buffer[at:])
	}
}

func countsToStarts(counts []int) (total int) {
	for i, n := range counts {
		counts[i], total = total, total+n
	}
	return total
}

// takeInOrder relies on the cells' ascending with their vertices, as each owner's list does.
//
//go:noinline
func takeInOrder[T any, R rankID](cells []T, owners []R, received []T, next []int) {
	cells = cells[:len(owners)]
	for cell, owner := range owners {
		at := next[owner]
		cells[cell], next[owner] = received[at], at+1
	}
}

func copyOwned[T any](g *Graph, values, cells []T) {
	for v, cell := range g.own[:len(values)] {
		values[v] = cells[cell]
	}
}

// Owned returns the values of the owned vertices, indexed by Local.
func Owned[T any](g *Graph, cells []T) []T {
	values := make([]T, len(g.own))
	copyOwned(g, values, cells)
	return values
}

// Spread is the inverse of Owned: it fills every cell from the owners' values. Collective.
func Spread[T any](g *Graph, values []T) []T {
	cells := make([]T, g.Cells())
	for v, cell := range g.own {
		cells[cell] = values[v]
	}
	Share(g, cells)
	return cells
}
