package quality

import (
	"cmp"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// clusterSums holds the sums of one cluster, or one rank's share of them. A share of the cut
// may be negative.
type clusterSums struct {
	label       partition.Label
	size        int64
	volume, cut partition.Weight
}

// conductance takes the volume of the whole graph.
func (t clusterSums) conductance(total partition.Weight) float64 {
	return float64(t.cut) / float64(max(1, min(t.volume, total-t.volume)))
}

// localSums sums the owned vertices by cluster. The pass over the arcs waits on random
// reads of labels, so it holds them in the narrowest type that fits. Collective.
func localSums(g *ghost.Graph, labels []partition.Label, limit int64) []clusterSums {
	switch {
	case limit <= 1<<8:
		return sumAs[uint8](g, labels, limit)
	case limit <= 1<<16:
		return sumAs[uint16](g, labels, limit)
	}
	return sumAs[uint32](g, labels, limit)
}

type narrowLabel interface{ uint8 | uint16 | uint32 }

// shareLabels returns the label of each cell. Collective.
func shareLabels[L narrowLabel](g *ghost.Graph, labels []partition.Label) []L {
	cells := mem.Make[L](g.Cells())
	for v := range g.Owned() {
		cells[g.Cell(v)] = L(labels[v])
	}
	ghost.Share(g, cells)
	return cells
}

func sumAs[L narrowLabel](g *ghost.Graph, labels []partition.Label, limit int64) []clusterSums {
	cells := shareLabels[L](g, labels)

	// Only the clusters seen here get an entry: there may be as many as vertices.
	present := dense.New(limit, mem.Cast[uint32](labels))
	sums := make([]clusterSums, len(present.IDs))
	for v := range g.Owned() {
		at, _ := present.Find(partition.Vertex(labels[v]))
		t := &sums[at]
		t.label = labels[v]
		t.size++
		degree := g.Degree(v)
		t.volume += degree
		t.cut += degree - 2*insideAt(cells, g.Cell(v), g.Neighbors(v), g.Weights(v))
	}
	return sums
}

// insideAt returns the weight of the edges from a vertex to lower ones in its cluster, so
// that each edge costs one random read. The other arcs read cell 0, which stays cached: a
// branch to skip them could not be predicted. Inlined, the loop runs out of registers.
//
//go:noinline
func insideAt[L narrowLabel](cells []L, self ghost.Cell, neighbors []ghost.Cell, weights []partition.Weight) partition.Weight {
	var inside partition.Weight
	own := cells[self]
	if weights == nil {
		for _, cell := range neighbors {
			lower := mem.Bit(cell < self)
			inside += partition.Weight(lower & mem.Bit(cells[cell&ghost.Cell(-lower)] == own))
		}
		return inside
	}
	for i, cell := range neighbors {
		lower := mem.Bit(cell < self)
		inside += weights[i] * partition.Weight(lower&mem.Bit(cells[cell&ghost.Cell(-lower)] == own))
	}
	return inside
}

// mergeAtOwners distributes the clusters over the ranks, and returns the whole sums of those that
// fall to this one. Collective.
func mergeAtOwners(c comm.Comm, shares []clusterSums) []clusterSums {
	shares = slices.Concat(route(c, shares, func(t clusterSums) int { return int(t.label) % c.Size() })...)
	slices.SortFunc(shares, func(a, b clusterSums) int { return cmp.Compare(a.label, b.label) })
	merged := shares[:0]
	for _, share := range shares {
		if len(merged) == 0 || merged[len(merged)-1].label != share.label {
			merged = append(merged, share)
			continue
		}
		whole := &merged[len(merged)-1]
		whole.size += share.size
		whole.volume += share.volume
		whole.cut += share.cut
	}
	return merged
}

// route sends each item to its rank, and returns what each rank sent here. Collective.
func route[T any](c comm.Comm, items []T, rankOf func(T) int) [][]T {
	if c.Size() == 1 {
		return comm.Exchange(c, [][]T{items})
	}
	mail, counts := comm.NewMailbox[T](c), make([]int, c.Size())
	for _, item := range items {
		counts[rankOf(item)]++
	}
	mail.Reserve(counts)
	for _, item := range items {
		mail.Put(rankOf(item), item)
	}
	return mail.Exchange()
}
