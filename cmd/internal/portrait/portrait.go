// Package portrait draws a partition: its clusters' sizes and conductances, and the density of
// the edges between them. The picture is the same at any rank count, and no rank collects all
// the clusters.
package portrait

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/partition"
)

// gridSide is the number of steps in which sizes and conductances are told apart.
const gridSide = 100

// Portrait is a summary of bounded size.
type Portrait struct {
	clusters int64
	// sizes descend. A graph of n vertices has fewer than √(2n) of them.
	sizes []sizeCount
	// grid counts the clusters that have edges, by step of size and then of conductance.
	grid             []int64
	worstConductance float64
	blocks           blocks
	// These are the labels and the grid's entries of the clusters that have a block of their own.
	names   []string
	entries []int
}

type sizeCount struct{ size, count int64 }

// Take summarises the partition in which g's owned vertices have the given labels. Collective.
func Take(g *ghost.Graph, labels []partition.Label, names graphio.LabelNames) (*Portrait, error) {
	own, err := quality.Clusters(g, labels)
	if err != nil {
		return nil, err
	}
	c := g.Comm()
	p := &Portrait{clusters: comm.Sum(c, int64(len(own)))[0], sizes: countSizes(c, own)}
	p.fillGrid(c, own)
	listed := largest(slices.Concat(comm.Gather(c, largest(own))...))
	if p.clusters > maxBlocks {
		listed = listed[:maxBlocks-1]
	}
	named := make([]partition.Label, len(listed))
	for i, cluster := range listed {
		named[i], p.entries = cluster.Label, append(p.entries, p.gridEntry(cluster))
	}
	p.names, p.blocks = names.Of(c, named), sumBlocks(g, labels, named, p.clusters)
	return p, nil
}

// countSizes is collective.
func countSizes(c comm.Comm, own []quality.Cluster) []sizeCount {
	counts := map[int64]int64{}
	for _, cluster := range own {
		counts[cluster.Size]++
	}
	shares := comm.Gather(c, descending(counts))
	clear(counts)
	for _, share := range slices.Concat(shares...) {
		counts[share.size] += share.count
	}
	return descending(counts)
}

func descending(counts map[int64]int64) (sizes []sizeCount) {
	for _, size := range slices.SortedFunc(maps.Keys(counts), func(a, b int64) int { return cmp.Compare(b, a) }) {
		sizes = append(sizes, sizeCount{size, counts[size]})
	}
	return sizes
}

// fillGrid is collective.
func (p *Portrait) fillGrid(c comm.Comm, own []quality.Cluster) {
	own = slices.DeleteFunc(slices.Clone(own), func(cluster quality.Cluster) bool { return math.IsNaN(cluster.Conductance) })
	var worst float64
	for _, cluster := range own {
		worst = max(worst, cluster.Conductance)
	}
	// Floats that are not negative have the order of their bits.
	p.worstConductance = math.Float64frombits(uint64(comm.Max(c, int64(math.Float64bits(worst)))[0]))

	p.grid = make([]int64, gridSide*gridSide)
	for _, cluster := range own {
		p.grid[p.gridEntry(cluster)]++
	}
	comm.Sum(c, p.grid...)
}

// gridEntry is -1 for a cluster without edges.
func (p *Portrait) gridEntry(cluster quality.Cluster) int {
	if math.IsNaN(cluster.Conductance) {
		return -1
	}
	step := func(x, span float64) int {
		if span == 0 {
			return 0
		}
		return int(math.Round(x / span * (gridSide - 1)))
	}
	least, span := p.sizeRange()
	return gridSide*step(math.Log(float64(cluster.Size)/least), span) + step(cluster.Conductance, p.worstConductance)
}

// sizeRange returns the least size, and the logarithm of the greatest over it.
func (p *Portrait) sizeRange() (least, span float64) {
	least = float64(p.sizes[len(p.sizes)-1].size)
	return least, math.Log(float64(p.sizes[0].size) / least)
}

// gridPoint returns the size and the conductance that an entry of the grid stands for.
func (p *Portrait) gridPoint(entry int) (size, conductance float64) {
	least, span := p.sizeRange()
	return least * math.Exp(span*float64(entry/gridSide)/(gridSide-1)), p.worstConductance * float64(entry%gridSide) / (gridSide - 1)
}
