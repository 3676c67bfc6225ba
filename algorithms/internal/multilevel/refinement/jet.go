package refinement

import (
	"math"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/rating"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
)

const (
	// jetPatience is the number of rounds without a real gain that end the refinement.
	jetPatience = 4
	jetRounds   = 30
	jetSettled  = 0.001
	// The negative-gain factor: a move may lose this share of the vertex's links to its own block.
	coarseFactor, fineFactor = 0.5, 0.25
)

// Jet lowers the edge cut in the manner of Gilbert, Madduri, Boman and Rajamanickam. Under a tight
// limit greedy moves soon find every block full. So vertices move with no regard to it, even at a
// small loss; the blocks are then rebalanced, and the best partition seen is kept.
type Jet[B state.Block] struct{}

// candidate is a move as the vertex's neighbours see it. The zero value stands for none.
type candidate[B state.Block] struct {
	gainKey uint32
	to      B
}

type jetRun[B state.Block] struct {
	*Mover[B]
	factor     float64
	candidates []candidate[B] // by cell
	channel    *ghost.Channel[candidate[B]]
	locked     []bool // by Local: moved in the last round, so that it does not move straight back
}

// Refine is collective.
func (Jet[B]) Refine(p *state.Partition[B], key hash.Key) {
	j := &jetRun[B]{
		Mover: NewMover(p), factor: fineFactor,
		candidates: mem.Make[candidate[B]](p.Cells()), channel: ghost.NewChannel[candidate[B]](p.Graph),
		locked: make([]bool, p.Owned()),
	}
	if p.Contracted() {
		j.factor = coarseFactor
	}
	best := state.NewBest(p)
	best.Offer()
	for round, idle := 0, 0; round < jetRounds && idle < jetPatience; round++ {
		j.round(key.Step(round))
		rebalance(j.Mover, CoarsePasses+1, key.Step(round))
		if idle++; best.Offer() > jetSettled {
			idle = 0
		}
	}
	best.Restore()
}

func (j *jetRun[B]) round(ties hash.Key) {
	j.Active.Update()
	moves := j.moves[:0]
	for v := range j.Owned() {
		if j.locked[v] {
			j.locked[v] = false
		} else if float64(j.Active.Margin(v)) < j.factor*float64(j.Volume[v]-j.LoopAt(v)) {
			if m, ok := j.propose(v, ties); ok {
				moves = append(moves, m)
				j.channel.Set(v, candidate[B]{gainKey(m.LinksTo-m.LinksFrom, j.Hash(ties, v)), m.To})
			}
		}
	}
	announced := j.channel.Receive()
	for _, updates := range announced {
		for _, u := range updates {
			j.candidates[u.Cell] = u.Value
		}
	}
	j.moves = moves[:0]
	for _, m := range moves {
		if j.afterburner(m) >= 0 {
			j.moves, j.locked[m.V] = append(j.moves, m), true
		}
	}
	for _, updates := range announced {
		for _, u := range updates {
			j.candidates[u.Cell] = candidate[B]{}
		}
	}
	j.Force(j.moves)
}

// propose returns v's move to the block that it has most links to, full or not.
func (j *jetRun[B]) propose(v local, ties hash.Key) (state.Move[B], bool) {
	own := j.BlockOf(v)
	inside := rating.Count(&j.ratings, j.Neighbors(v), j.Weights(v), j.Labels, own)
	to, most := strongest(&j.ratings, own, j.Hash(ties, v))
	j.Active.Settle(v, inside-most)
	m := state.Move[B]{Request: state.Request[B]{V: v, To: to}, From: own, LinksFrom: inside, LinksTo: most}
	return m, to != own && float64(inside-most) < j.factor*float64(inside)
}

// gainKey orders candidates by gain, and nearly equal gains by hash. It is never zero.
func gainKey(gain weight, h uint64) uint32 {
	size := math.Float32bits(float32(max(gain, -gain))) >> 12
	if gain < 0 {
		size = -size
	}
	return (size+1<<19)<<12 | uint32(h>>52)
}

// afterburner returns a move's gain if the candidates of higher gain next to it move first.
func (j *jetRun[B]) afterburner(m state.Move[B]) (gain weight) {
	labels, candidates, weights := j.Labels, j.candidates, j.Weights(m.V)
	own, from, to := candidates[j.Cell(m.V)].gainKey, m.From, m.To
	for i, u := range j.Neighbors(m.V) {
		b, theirs, w := labels[u], candidates[u], weight(1)
		b ^= (b ^ theirs.to) & -B(mem.Bit(theirs.gainKey > own))
		if weights != nil {
			w = weights[i]
		}
		gain += w * weight(mem.Bit(b == to)-mem.Bit(b == from))
	}
	return gain
}
