package ghost

import (
	"pgem/comm"
	"pgem/internal/mem"
	"pgem/partition"
)

// Share copies the value in every owned cell to all its mirrors. It sends no indices, so it
// beats a Channel when most values have changed. Collective.
func Share[T any](g *Graph, cells []T) {
	ranks := g.comm.Size()
	var received [][]T
	if g.index == nil {
		var own []T
		if ranks > 1 {
			own = Owned(g, cells)
		}
		received = comm.Gather(g.comm, own)
	} else {
		out := mem.Carve[T](g.mirrors.counts)
		for v, cell := range g.own {
			value := cells[cell]
			for _, rank := range g.mirrors.of(partition.Local(v)) {
				out[rank] = append(out[rank], value)
			}
		}
		received = comm.Exchange(g.comm, out)
	}
	// Both sides list a rank's mirrored vertices in ascending order.
	for rank, values := range received {
		switch {
		case rank == g.comm.Rank():
		case g.index == nil:
			theirs := g.Of(rank)
			for v, value := range values {
				cells[theirs.Vertex(partition.Local(v))] = value
			}
		default:
			for i, cell := range g.mirrors.ghosts[rank] {
				cells[cell] = values[i]
			}
		}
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
