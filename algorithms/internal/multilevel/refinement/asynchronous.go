package refinement

import (
	"iter"
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/rating"
	"pgem/internal/base/hash"
	"pgem/internal/base/prefetch"
)

const (
	// converged is the share of the objective under which a round's change is "sufficiently small"
	// (the GEM paper's Section II-B, which gives no figure).
	converged = 0.001
	// randomBatches is the number of lists, each in memory order, that stand for a random order.
	randomBatches = 8
)

// AsynchronousKMeans is Figure 4 as the paper's Section V runs it: each rank sweeps all its
// vertices against its own copy of the centroids, and the ranks synchronise once a round. The
// result depends on the number of ranks.
type AsynchronousKMeans[B state.Block] struct{ Rounds int }

// Refine also stops after two rounds that better nothing, since ranks that move at once can undo
// each other's moves for ever. Collective.
func (k AsynchronousKMeans[B]) Refine(p *state.Partition[B], key hash.Key) {
	defer p.Active.Suspend()()
	m, best := NewMover(p), p.Blocks.Score()
	for round, idle := 0, 0; round < k.Rounds && idle < 2; round++ {
		before := p.Blocks.Score()
		m.ImproveAsynchronously(inRandomOrder(p, key.Step(round)), false)
		after := p.Blocks.Score()
		if after.Violation == before.Violation && math.Abs(after.Loss-before.Loss) <= converged*after.Loss {
			return
		}
		if idle++; after.GainOver(best) > 0 {
			best, idle = after, 0
		}
	}
}

func inRandomOrder[B state.Block](p *state.Partition[B], key hash.Key) iter.Seq[local] {
	return func(yield func(local) bool) {
		for _, batch := range p.Batches(key, randomBatches, func(local) bool { return true }) {
			for i, v := range batch {
				p.LookAhead(batch, i)
				if i+1 < len(batch) {
					prefetch.Each(p.Labels, p.Neighbors(batch[i+1]))
				}
				if !yield(v) {
					return
				}
			}
		}
	}
}

// ImproveAsynchronously moves each of the distinct vertices at once, against this rank's own labels
// and sums, and then synchronises the ranks. That reads only the rows of the vertices that moved,
// unless all ranks set recount, which is cheaper where most do. Collective.
func (m *Mover[B]) ImproveAsynchronously(vertices iter.Seq[local], recount bool) {
	alone := m.Comm().Size() == 1
	m.moves = m.moves[:0]
	for v := range vertices {
		if move, ok := m.improvingMove(v); ok {
			if m.MoveAlone(move); !alone && !recount {
				m.moves = append(m.moves, move)
			}
		}
	}
	switch {
	case alone:
	case recount:
		m.Synchronise()
	default:
		m.replayTogether()
	}
}

// replayTogether takes back this rank's moves, and makes those of all ranks as one batch, whose
// accounting allows for neighbours that moved on different ranks. Collective.
func (m *Mover[B]) replayTogether() {
	for _, move := range slices.Backward(m.moves) {
		move.From, move.To, move.LinksFrom, move.LinksTo = move.To, move.From, move.LinksTo, move.LinksFrom
		m.MoveAlone(move)
	}
	for i := range m.moves {
		move := &m.moves[i]
		move.LinksFrom = rating.Count(&m.ratings, m.Neighbors(move.V), m.Weights(move.V), m.Labels, move.From)
		move.LinksTo = m.ratings.Weights[move.To]
	}
	m.Force(m.moves)
}
