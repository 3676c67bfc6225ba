package portrait

import (
	"cmp"
	"slices"

	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/partition"
)

// maxBlocks is as many rows as a reader can make out, and lets a byte number them.
const maxBlocks = 200

// blocks are the clusters from the largest down. If there are too many, the last block holds all the rest.
type blocks struct {
	sizes []int64
	// arcs holds the weight from each block to each, row by row.
	arcs []partition.Weight
}

// sumBlocks takes the clusters that have a block of their own, and the number of all. Collective.
func sumBlocks(g *ghost.Graph, labels, largest []partition.Label, clusters int64) blocks {
	c, count := g.Comm(), int(min(clusters, maxBlocks))
	blockOf := map[partition.Label]uint8{}
	for i, label := range largest {
		blockOf[label] = uint8(i)
	}
	b := blocks{make([]int64, count), make([]partition.Weight, count*count)}
	owned := make([]uint8, len(labels))
	for v, label := range labels {
		block, large := blockOf[label]
		if !large {
			block = maxBlocks - 1
		}
		owned[v] = block
		b.sizes[block]++
	}
	cells := ghost.Spread(g, owned)
	for v := range g.Owned() {
		row, weights := b.arcs[int(owned[v])*count:], g.Weights(v)
		for i, neighbor := range g.Neighbors(v) {
			if weights == nil {
				row[cells[neighbor]]++
			} else {
				row[cells[neighbor]] += weights[i]
			}
		}
	}
	return blocks{comm.Sum(c, b.sizes...), comm.Sum(c, b.arcs...)}
}

// largest sorts clusters, and returns those that could be a block.
func largest(clusters []quality.Cluster) []quality.Cluster {
	slices.SortFunc(clusters, func(a, b quality.Cluster) int {
		return cmp.Or(cmp.Compare(b.Size, a.Size), cmp.Compare(a.Label, b.Label))
	})
	return clusters[:min(len(clusters), maxBlocks)]
}

// densities returns the edge weight for each pair of vertices, between each two blocks and within each.
func (b blocks) densities(unit float64) [][]float64 {
	rows := make([][]float64, len(b.sizes))
	for i, from := range b.sizes {
		for j, to := range b.sizes {
			if i == j {
				to = max(1, to-1)
			}
			rows[i] = append(rows[i], float64(b.arcs[i*len(b.sizes)+j])/float64(from)/float64(to)*unit)
		}
	}
	return rows
}
