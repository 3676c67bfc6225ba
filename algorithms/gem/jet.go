package gem

import (
	"math"

	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
)

// Under a tight ceiling, greedy moves soon find every cluster full. The refinement here
// follows Jet (Gilbert, Madduri, Boman and Rajamanickam): move with no regard to the
// ceiling, even at a small loss, then restore it at the least loss, and keep the best seen.

const (
	// jetPatience is the number of rounds without a real gain that end the refinement.
	jetPatience = 4
	jetRounds   = 30
	jetSettled  = 0.001
	// A move may lose this share of the vertex's links to its own cluster.
	coarseDaring = 0.5
	fineDaring   = 0.25
)

// intent is a move that a vertex would like to make, as its neighbours see it. The zero
// value stands for none.
type intent[L narrow] struct {
	urgency uint32
	to      L
}

type jet[L narrow] struct {
	*clustering[L]
	daring  float64
	intents []intent[L] // by cell
	channel *ghost.Channel[intent[L]]
	resting []bool // by local: moved in the last round, so that it does not move straight back
}

// refineCut lowers the edge cut. In it a vertex's slack is a lower bound on what moving it
// would add to the cut.
func (c *clustering[L]) refineCut() {
	j := &jet[L]{
		clustering: c, daring: coarseDaring,
		intents: mem.Make[intent[L]](c.Cells()), channel: ghost.NewChannel[intent[L]](c.Graph),
		resting: make([]bool, c.Owned()),
	}
	if c.loop == nil {
		j.daring = fineDaring
	}
	best := c.save()
	for round, idle := 0, 0; round < jetRounds && idle < jetPatience; round++ {
		j.round()
		c.repair(coarsePasses + 1)
		now := c.score()
		if idle++; now.beats(best.score) {
			if now.violation < best.score.violation || best.score.loss-now.loss > jetSettled*now.loss {
				idle = 0
			}
			best = c.save()
		}
	}
	c.restore(best)
}

func (j *jet[L]) round() {
	j.wake()
	key, moves := j.nextKey(), j.moves[:0]
	for v := range j.Owned() {
		if j.resting[v] {
			j.resting[v] = false
		} else if float64(j.slack[v]) < j.daring*float64(j.degree[v]-j.loopAt(v)) {
			if m, ok := j.propose(v, key); ok {
				moves = append(moves, m)
				j.channel.Set(v, intent[L]{urgency(m.linksTo-m.linksFrom, key.Of(j.id(v))), L(m.to)})
			}
		}
	}
	announced := j.channel.Receive()
	for _, updates := range announced {
		for _, u := range updates {
			j.intents[u.Cell] = u.Value
		}
	}
	kept := moves[:0]
	for _, m := range moves {
		if j.gainAfterOthers(m) >= 0 {
			kept, j.resting[m.v] = append(kept, m), true
		}
	}
	for _, updates := range announced {
		for _, u := range updates {
			j.intents[u.Cell] = intent[L]{}
		}
	}
	j.moves = kept
	j.commit(kept)
}

// propose returns v's move to the cluster that it has most links to, full or not.
func (j *jet[L]) propose(v local, key hash.Key) (move, bool) {
	own := j.labelOf(v)
	inside := j.tally.count(j.Neighbors(v), j.Weights(v), j.labels, own)
	to, links := j.tally.strongest(own, key.Of(j.id(v)))
	j.slack[v] = inside - links
	m := move{v: v, from: label(own), to: label(to), linksFrom: inside, linksTo: links}
	return m, to != own && float64(inside-links) < j.daring*float64(inside)
}

// urgency orders intents by gain, and nearly equal gains by hash. It is never zero.
func urgency(gain weight, h uint64) uint32 {
	size := math.Float32bits(float32(max(gain, -gain))) >> 12
	if gain < 0 {
		size = -size
	}
	return (size+1<<19)<<12 | uint32(h>>52)
}

// gainAfterOthers is a move's gain if the more urgent moves next to it happen first.
func (j *jet[L]) gainAfterOthers(m move) (gain weight) {
	labels, intents, weights := j.labels, j.intents, j.Weights(m.v)
	own, from, to := intents[j.Cell(m.v)].urgency, L(m.from), L(m.to)
	for i, u := range j.Neighbors(m.v) {
		l, theirs, w := labels[u], intents[u], weight(1)
		l ^= (l ^ theirs.to) & -L(mem.Bit(theirs.urgency > own))
		if weights != nil {
			w = weights[i]
		}
		gain += w * weight(mem.Bit(l == to)-mem.Bit(l == from))
	}
	return gain
}
