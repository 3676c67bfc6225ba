package multilevel

import (
	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
)

const (
	// replicatedStarts is the number of initial partitions tried on a replicated level, where they
	// cost little.
	replicatedStarts = 6
	// With few blocks the outcome hangs on where the seeds fall, so a replicated level is also
	// partitioned afresh, restartBudget/k times but at most maxRestarts.
	restartBudget, maxRestarts = 48, 6
)

// partitionCoarsest leaves a level that is coarsened no further with all its vertices assigned.
func (s Scheme[B]) partitionCoarsest(p *state.Partition[B], key hash.Key) {
	if p.Small() && !p.Replicated {
		s.partitionReplicated(p, key)
		return
	}
	if p.Blocks.Weight[0][p.None] == p.Blocks.TotalWeight(0) {
		s.start(p, key.Phase("start"))
	}
	refinement.Completer[B]{}.Refine(p, key.Phase("complete"))
	p.Check("initial partitioning")
	p.Active.ActivateAll()
	s.refine(p, key.Phase("refine"))
}

func (s Scheme[B]) start(p *state.Partition[B], key hash.Key) {
	if !p.Replicated {
		p.Unassign()
		s.Initial.Partition(p, key)
		return
	}
	best := state.NewBest(p)
	for trial := range replicatedStarts {
		p.Unassign()
		s.Initial.Partition(p, key.Step(trial))
		Chain[B]{refinement.Completer[B]{}, s.Refiner}.Refine(p, key.Step(trial).Phase("refine"))
		best.Offer()
	}
	best.Restore()
}

// partitionReplicated has every rank do the same work on its own copy of a small level.
func (s Scheme[B]) partitionReplicated(p *state.Partition[B], key hash.Key) {
	whole := p.Replicate()
	best := state.NewBest(whole)
	for trial := range 1 + min(maxRestarts, restartBudget/int(p.None)) {
		if trial > 0 {
			whole.Unassign()
			s.Initial.Partition(whole, key.Step(trial).Phase("restart"))
		}
		s.Partition(whole, key.Step(trial))
		best.Offer()
	}
	best.Restore()
	p.Adopt(whole)
	p.Check("replication")
}
