// Package multilevel is the scheme that gem and kway share. Its stages are in the folders below,
// and work on a [state.Partition].
package multilevel

import (
	"slices"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
)

// A Coarsener returns a partition on a smaller level, or nil if it finds none. Collective.
type Coarsener[B state.Block] interface {
	Coarsen(p *state.Partition[B], key hash.Key) (*state.Partition[B], *contraction.Mapping)
}

// An InitialPartitioner assigns the vertices of an unassigned partition, or most of them. Collective.
type InitialPartitioner[B state.Block] interface {
	Partition(p *state.Partition[B], key hash.Key)
}

// A Refiner improves a partition on its own level. Collective.
type Refiner[B state.Block] interface {
	Refine(p *state.Partition[B], key hash.Key)
}

// Chain is refiners that run one after another.
type Chain[B state.Block] []Refiner[B]

// Refine is collective.
func (c Chain[B]) Refine(p *state.Partition[B], key hash.Key) {
	for i, refiner := range c {
		refiner.Refine(p, key.Step(i))
		p.Check("refinement")
	}
}

// Scheme is a choice of stages.
type Scheme[B state.Block] struct {
	Coarsener Coarsener[B]
	Initial   InitialPartitioner[B]
	Refiner   Refiner[B]
	// Rebalancer follows the Refiner on every level.
	Rebalancer Refiner[B]
	// Trials returns how often a replicated level is partitioned into k blocks.
	Trials func(k int) int
	// Restart, if set, gives the trials after the first the blocks that they start from.
	Restart InitialPartitioner[B]
	// OnCoarsest and OnUncoarsening, if set, are called on every rank as those parts of Partition begin.
	OnCoarsest, OnUncoarsening func()
}

// Partition coarsens p level by level, partitions the coarsest graph, and then projects the
// result back, refining it on every level. Coarsening keeps any blocks that p has apart, which
// makes this a V-cycle: whole clusters can then change block, where single moves are stuck. Collective.
func (s Scheme[B]) Partition(p *state.Partition[B], key hash.Key) {
	var finer []*state.Partition[B]
	var mappings []*contraction.Mapping
	for p.Replicated || !p.Small() {
		coarse, m := s.Coarsener.Coarsen(p, key.Phase("coarsen").Step(len(finer)))
		if coarse == nil {
			break
		}
		p, finer, mappings = coarse, append(finer, p), append(mappings, m)
		p.Check("coarsening")
	}

	notify(s.OnCoarsest)
	s.partitionCoarsest(p, key.Phase("initial"))

	notify(s.OnUncoarsening)
	for depth, fine := range slices.Backward(finer) {
		fine.Project(p, mappings[depth])
		p, finer[depth], mappings[depth] = fine, nil, nil
		p.Check("projection")
		s.refine(p, key.Phase("refine").Step(depth))
	}
}

func notify(listener func()) {
	if listener != nil {
		listener()
	}
}

func (s Scheme[B]) refine(p *state.Partition[B], key hash.Key) {
	Chain[B]{s.Refiner, s.Rebalancer}.Refine(p, key)
}
