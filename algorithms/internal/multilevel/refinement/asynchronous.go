package refinement

import (
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
)

// AsynchronousKMeans is Figure 4 as the paper's Section V runs it: each rank sweeps all its
// vertices against its own copy of the centroids, and the ranks synchronise once a round. The
// result depends on the number of ranks.
type AsynchronousKMeans[B state.Block] struct{ Rounds int }

// Refine takes two rounds that better nothing for convergence, since ranks that move at once can
// undo each other's moves for ever. Collective.
func (k AsynchronousKMeans[B]) Refine(p *state.Partition[B], key hash.Key) {
	m, best := NewMover(p), p.Blocks.Score()
	for round, idle := 0, 0; round < k.Rounds && idle < 2; round++ {
		if m.sweepAlone(key.Step(round)); p.Comm().Size() > 1 {
			p.Synchronise()
		}
		if idle++; p.Blocks.Score().GainOver(best) > 0 {
			best, idle = p.Blocks.Score(), 0
		}
	}
}
