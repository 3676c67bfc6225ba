package refinement

import (
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
)

const (
	// sweepBatches is the number of lock-step batches in a round.
	sweepBatches = 2
	// settled is the share of the loss that a round must be likely to remove.
	settled = 0.003
)

// KMeans is the weighted kernel k-means of the GEM paper's Figure 4, in lock step on the active
// vertices. It lowers the normalized cut.
type KMeans[B state.Block] struct{ Rounds int }

// Refine is collective.
func (k KMeans[B]) Refine(p *state.Partition[B], key hash.Key) {
	m, best := NewMover(p), state.NewBest(p)
	var lastGain float64
	for round := range k.Rounds {
		if round > 0 && !p.Replicated {
			p.Active.Update()
		}
		before, key := p.Blocks.Score(), key.Step(round)
		best.Offer()
		if p.Contracted() {
			m.nonAdjacent = looseBlocks(p, key.Phase("distant"))
		}
		if p.Replicated {
			m.sweepAlone(key)
		} else {
			for i, batch := range p.Batches(key, sweepBatches, p.Active.Has) {
				m.Step(batch, key.Step(i))
			}
		}
		after := p.Blocks.Score()
		if before.GainOver(after) > 0 { // neighbours that moved at once have swapped places
			best.Restore()
			return
		}
		// Gains fall off about geometrically, which foretells that of the next round.
		gain := max(0, before.Loss-after.Loss)
		next := gain * min(1, gain/lastGain)
		if round == 0 {
			next = gain / 2
		}
		if lastGain = gain; 2*after.Violation >= before.Violation && !(next > settled*after.Loss) {
			return
		}
	}
}

// looseBlocks gives each vertex one of the small, loose blocks to try. Where one block holds two
// communities and two others share one, moving one of the two out lets k-means then reunite the divided one.
func looseBlocks[B state.Block](p *state.Partition[B], key hash.Key) func(local) B {
	blocks := &p.Blocks
	mean, large := 0.0, 2*blocks.TotalWeight(0)/weight(p.None)
	for _, term := range blocks.Terms {
		mean += term
	}
	mean /= float64(p.None)
	loose := blocks.WeightedChoice(func(b label) weight {
		if blocks.Weight[0][b] > large {
			return 0
		}
		return weight((1 << 30) * max(0, mean-blocks.Terms[b]))
	})
	return func(v local) B { return B(loose(p.Hash(key, v))) }
}
