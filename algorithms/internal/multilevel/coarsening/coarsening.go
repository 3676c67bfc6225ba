// Package coarsening makes smaller levels: by contracting clusters, and by taking a skeleton.
package coarsening

import (
	"slices"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
	"pgem/partition"
)

type (
	local  = partition.Local
	weight = partition.Weight
)

const (
	// stall is the share of the vertices left by a contraction that is not worth making.
	stall = 0.7
	// Above smallLevel vertices, coarsening goes on to two for each block. Many small blocks would
	// otherwise have no coarse level to be refined on.
	smallLevel = 4096
)

// Clustering contracts the clusters that size-constrained label propagation finds inside the blocks.
type Clustering[B state.Block] struct {
	// A cluster weighs at most Share of the average block, or ReplicatedShare on a replicated level,
	// and Growth times the average vertex of its level.
	Share, ReplicatedShare, Growth float64
	// Batches is the number of lock-step batches in a round of label propagation.
	Batches int
	// Relax lets a coarse block exceed the average by one average vertex. Heavy vertices cannot be
	// packed tightly, and finer levels will.
	Relax bool
	// TwoHop also clusters the vertices left alone that favour the same cluster.
	TwoHop bool
	// Fold contracts an unassigned level that is rich in leaves by folding instead.
	Fold bool
	// PerBlock is the number of vertices for each block at which coarsening ends, on a small level.
	PerBlock int64
}

// Coarsen returns p on a contracted level, or nil if that would be hardly smaller. Collective.
func (c Clustering[B]) Coarsen(p *state.Partition[B], key hash.Key) (*state.Partition[B], *contraction.Mapping) {
	if p.Vertices() <= min(c.PerBlock*int64(p.None), max(smallLevel, 2*int64(p.None))) {
		return nil, nil
	}
	total, k, share := float64(p.Blocks.TotalWeight(0)), float64(p.None), c.Share
	if p.Replicated {
		share = c.ReplicatedShare
	}
	limit := weight(min(share*total/k, c.Growth*total/float64(p.Vertices())))
	if c.Fold && p.Unassigned() && RichInLeaves(p.Level) {
		if coarse, m := c.contract(p, fold(p.Level, limit)); coarse != nil {
			return coarse, m
		}
	}
	return c.contract(p, c.findClusters(p, limit, key))
}

func (c Clustering[B]) contract(p *state.Partition[B], leaders []partition.Vertex) (*state.Partition[B], *contraction.Mapping) {
	for v := range p.Owned() {
		if p.Volume[v] == 0 && !slices.ContainsFunc(p.Weight, func(weights []weight) bool { return weights[v] > 0 }) {
			leaders[v] = contraction.Dropped
		}
	}
	m := contraction.NewMapping(p.Graph, leaders)
	n := float64(m.Coarse.Vertices())
	if n == 0 || n > stall*float64(p.Vertices()) {
		return nil, nil
	}
	limits := p.Blocks.Limits
	if c.Relax {
		limits = relaxed(&p.Blocks, n)
	}
	return p.Contract(m, limits), m
}

func relaxed(blocks *state.Blocks, vertices float64) (limits [][]state.Limit) {
	for c, strict := range blocks.Limits {
		total := float64(blocks.TotalWeight(c))
		limits = append(limits, slices.Clone(strict))
		for b := range strict {
			limits[c][b].Most = max(strict[b].Most, weight(total/float64(len(strict))+total/vertices))
		}
	}
	return limits
}
