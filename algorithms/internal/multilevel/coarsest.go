package multilevel

import (
	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
)

// partitionCoarsest leaves a level that is coarsened no further with all its vertices assigned.
func (s Scheme[B]) partitionCoarsest(p *state.Partition[B], key hash.Key) {
	if p.Small() && !p.Replicated {
		s.partitionReplicated(p, key)
		return
	}
	if p.Unassigned() {
		s.Initial.Partition(p, key.Phase("start"))
	}
	refinement.Completer[B]{}.Refine(p, key.Phase("complete"))
	p.Check("initial partitioning")
	p.Active.ActivateAll()
	s.refine(p, key.Phase("refine"))
}

// partitionReplicated runs the rest of the scheme on copies of a small level, and keeps the best
// result. The first trial starts from p's blocks, and the others afresh. Their number is fixed, and
// the ranks share them, so more ranks give the same answer sooner.
func (s Scheme[B]) partitionReplicated(p *state.Partition[B], key hash.Key) {
	whole, trials := p.Replicate(), s.Trials(int(p.None))
	best := state.NewBest(whole)
	s.OnCoarsest, s.OnUncoarsening = nil, nil
	rank, ranks := p.Comm().Rank(), p.Comm().Size()
	for trial := (rank*trials + ranks - 1) / ranks; trial < ((rank+1)*trials+ranks-1)/ranks; trial++ {
		if trial > 0 {
			whole.Unassign()
			if s.Restart != nil {
				s.Restart.Partition(whole, key.Step(trial).Phase("restart"))
			}
		}
		s.Partition(whole, key.Step(trial))
		best.Offer()
	}
	best.AdoptOverRanks(p)
	p.Check("replication")
}

// BestOf tries an initial partitioner several times on a replicated level, where that costs
// little, and keeps what is best after refinement.
type BestOf[B state.Block] struct {
	Trials  int
	Initial InitialPartitioner[B]
	Refiner Refiner[B]
}

// Partition is collective.
func (b BestOf[B]) Partition(p *state.Partition[B], key hash.Key) {
	if !p.Replicated {
		b.Initial.Partition(p, key)
		return
	}
	best := state.NewBest(p)
	for trial := range b.Trials {
		p.Unassign()
		b.Initial.Partition(p, key.Step(trial))
		Chain[B]{refinement.Completer[B]{}, b.Refiner}.Refine(p, key.Step(trial).Phase("refine"))
		best.Offer()
	}
	best.Restore()
}
