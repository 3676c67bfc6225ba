// Package refinement improves a partition on one level, and brings it within its limits.
package refinement

import (
	"math"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/rating"
	"pgem/internal/base/hash"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

type (
	local  = partition.Local
	weight = partition.Weight
	label  = partition.Label
)

// leastGain is above the rounding error of a gain, so that no vertex moves for nothing.
const leastGain = 1e-14

// Mover finds and makes the greedy moves of k-means.
type Mover[B state.Block] struct {
	*state.Partition[B]
	ratings rating.Dense[B]
	moves   []state.Move[B]
	listed  []local
	// nonAdjacent, if set, returns a block that a contracted vertex may try without being adjacent.
	nonAdjacent func(v local) B
}

// NewMover returns a mover for p.
func NewMover[B state.Block](p *state.Partition[B]) *Mover[B] {
	return &Mover[B]{Partition: p, ratings: rating.NewDense[B](int(p.None) + 1)}
}

// Step moves a batch in lock step, and returns the number of moves on all ranks. Collective.
func (m *Mover[B]) Step(batch []local, key hash.Key) int64 {
	m.moves = m.moves[:0]
	for i, v := range batch {
		m.LookAhead(batch, i)
		if i+1 < len(batch) {
			prefetch.Each(m.Labels, m.Neighbors(batch[i+1]))
		}
		if move, ok := m.improvingMove(v); ok {
			m.moves = append(m.moves, move)
			m.Active.Activate(v) // in case it is not admitted
		}
	}
	return m.Apply(m.moves, key)
}

// Improve makes v's improving move, if any, on this rank alone: see [state.Partition.MoveAlone].
func (m *Mover[B]) Improve(v local) {
	if move, ok := m.improvingMove(v); ok {
		m.MoveAlone(move)
	}
}

// improvingMove returns the move that k-means makes for v, if any. An unassigned vertex joins a
// block whatever the gain, as in the GEM paper's Figure 3.
func (m *Mover[B]) improvingMove(v local) (state.Move[B], bool) {
	move, gain := m.bestMove(v)
	if move.From == m.None {
		return move, move.To != move.From
	}
	return move, gain > leastGain && m.Fits(state.Leaving, v, move.From)
}

// bestMove returns v's best move to an adjacent block with room, by the paper's Equation 13, and
// its gain, which is -Inf if there is none. Trying the other blocks too finds nothing better in
// practice and would make the cost grow with k. It leaves v's links in the rating map.
func (m *Mover[B]) bestMove(v local) (move state.Move[B], gain float64) {
	own := m.BlockOf(v)
	inside := rating.Count(&m.ratings, m.Neighbors(v), m.Weights(v), m.Labels, own)
	links, weights, limits := m.ratings.Weights, m.Blocks.Weight[0], m.Blocks.Limits[0]
	alone, best, join := m.alone(v), own, math.Inf(-1)
	var rival weight
	for _, b := range m.ratings.Keys {
		if rival = max(rival, links[b]); b == m.None || weights[b]+alone.weight > limits[b].Most {
			continue
		}
		// Ties go to the lighter block, then to the lower label: never to the row's order.
		if g := m.joinGain(b, alone, links[b]); (g > join || g == join && m.lighter(b, best)) && m.Fits(state.Entering, v, b) {
			best, join = b, g
		}
	}
	if alone.loop > 0 && m.nonAdjacent != nil {
		if b := m.nonAdjacent(v); b != m.None && b != own && links[b] == 0 && m.Fits(state.Entering, v, b) {
			if g := m.joinGain(b, alone, 0); g > join {
				best, join = b, g
			}
		}
	}
	m.Active.Settle(v, inside-rival)
	move = state.Move[B]{Request: state.Request[B]{V: v, To: best}, From: own, LinksFrom: inside, LinksTo: links[best]}
	if best == own {
		return move, join
	}
	gain = join + m.leaveGain(own, alone, inside)
	move.Priority = m.Priority(v, gain)
	return move, gain
}

// retarget turns the move that bestMove just returned towards another block.
func (m *Mover[B]) retarget(move state.Move[B], to B) state.Move[B] {
	alone := m.alone(move.V)
	move.To, move.LinksTo = to, m.ratings.Weights[to]
	move.Priority = m.Priority(move.V, m.joinGain(to, alone, move.LinksTo)+m.leaveGain(move.From, alone, move.LinksFrom))
	return move
}

// vertexSums is what a vertex adds to a block, apart from its links to it.
type vertexSums struct{ loop, volume, weight weight }

func (m *Mover[B]) alone(v local) vertexSums {
	return vertexSums{m.LoopAt(v), m.Volume[v], m.Weight[0][v]}
}

func (m *Mover[B]) lighter(a, b B) bool {
	weights := m.Blocks.Weight[0]
	return weights[a] < weights[b] || weights[a] == weights[b] && a < b
}

// joinGain is what a block's term gains from a vertex with the given links to it.
func (m *Mover[B]) joinGain(b B, v vertexSums, links weight) float64 {
	s := &m.Blocks
	return s.Objective.Term(s.Links[b]+2*links+v.loop, s.Volume[b]+v.volume, s.Weight[0][b]+v.weight, s.Limits[0][b].Least) - s.Terms[b]
}

func (m *Mover[B]) leaveGain(b B, v vertexSums, links weight) float64 {
	if b == m.None {
		return 0
	}
	return m.joinGain(b, vertexSums{-v.loop, -v.volume, -v.weight}, -links)
}

// strongest returns the block with most links in a rating map, or fallback if that is empty. A
// hash orders equals, differently for each.
func strongest[B state.Block](ratings *rating.Dense[B], fallback B, h uint64) (best B, most weight) {
	best, h = fallback, h|1
	for _, b := range ratings.Keys {
		if links := ratings.Weights[b]; links > most || links == most && (uint64(b)+1)*h > (uint64(best)+1)*h {
			best, most = b, links
		}
	}
	return best, most
}

// sweepAlone visits the vertices in random order, and moves each at once.
func (m *Mover[B]) sweepAlone(order hash.Key) {
	for _, batch := range m.Batches(order, min(64, int(m.Owned())+1), func(local) bool { return true }) {
		for _, v := range batch {
			m.Improve(v)
		}
	}
}
