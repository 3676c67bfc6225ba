package ghost

import (
	"pgem/comm"
	"pgem/partition"
)

// Share copies the value in every owned cell to all its mirrors. It sends no indices, so it
// beats a Channel when most values have changed. Collective.
func Share[T any](g *Graph, cells []T) {
	if g.index != nil {
		takeInOrder(cells, g.owners.ranks, dealToMirrors(g, cells).Exchange())
		return
	}
	if g.comm.Size() == 1 {
		comm.Gather[T](g.comm, nil) // a collective counts the same at any rank count
		return
	}
	partition.Interleave(g.Layout, cells, comm.Gather(g.comm, Owned(g, cells)))
}

// dealToMirrors queues for each rank the values that it mirrors, in ascending order of vertex.
func dealToMirrors[T any](g *Graph, cells []T) *comm.Mailbox[T] {
	mail := comm.NewMailbox[T](g.comm)
	mail.Reserve(g.mirrors.counts)
	for v, cell := range g.own {
		value := cells[cell]
		for rank := range g.mirrors.of(partition.Local(v)) {
			mail.Put(rank, value)
		}
	}
	return mail
}

// takeInOrder relies on the cells' ascending with their vertices, as each owner's list does.
func takeInOrder[T any](cells []T, owners []rank16, lists [][]T) {
	next := make([]int, len(lists))
	for cell, owner := range owners {
		cells[cell] = lists[owner][next[owner]]
		next[owner]++
	}
}

// Owned returns the values of the owned vertices, indexed by Local.
func Owned[T any](g *Graph, cells []T) []T {
	values := make([]T, len(g.own))
	for v, cell := range g.own {
		values[v] = cells[cell]
	}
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
