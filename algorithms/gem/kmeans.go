package gem

import (
	"pgem/ghost"
)

const (
	// sweepBatches is the number of lock-step batches in a sweep.
	sweepBatches = 2
	// settled is the share of the loss that a sweep must be likely to remove.
	settled = 0.003
	// A level with under 1/slightFactor of the input's edges costs next to nothing, and decides
	// where whole communities go. It is swept in full until it has settled further.
	slightFactor, slightSettled = 32, 0.001
)

// refine is the weighted kernel k-means of Figure 4, on the vertices that are awake.
func (c *clustering[L]) refine(rounds int) {
	if c.edgeCut {
		c.refineCut()
		return
	}
	enough, slight := settled, c.Edges() < c.inputEdges/slightFactor
	if slight {
		enough = slightSettled
		defer c.wakeAll()
		defer c.stir.ignore()()
	}
	defer func() { c.outlet = nil }()
	isAwake := func(v local) bool { return c.slack[v] < 0 }
	var lastGain float64
	for round := range rounds {
		if round > 0 && slight {
			c.wakeAll()
		} else if round > 0 {
			c.wake()
		}
		before := c.score()
		if c.loop != nil {
			c.openOutlet()
		}
		if c.private {
			c.sweepOnline()
		} else {
			for _, batch := range c.batches(c.nextKey(), sweepBatches, isAwake) {
				c.step(batch)
			}
		}
		after := c.score()
		// Gains fall off about geometrically, which foretells that of the next sweep.
		gain := max(0, before.loss-after.loss)
		next := gain * min(1, gain/lastGain)
		if round == 0 {
			next = gain / 2
		}
		if lastGain = gain; 2*after.violation >= before.violation && !(next > enough*after.loss) {
			return
		}
	}
}

// openOutlet lets each contracted vertex try one of the small, loose clusters, adjacent or not.
// Where one cluster holds two communities and two others share one, this is the first step
// of the exchange that sets both right.
func (c *clustering[L]) openOutlet() {
	key, mean, large := c.nextKey(), c.meanTerm(), 2*c.totalMass()/weight(c.k)
	loose := c.weightedPick(func(l label) weight {
		if c.sums[l].mass > large {
			return 0
		}
		return weight((1 << 30) * max(0, mean-c.terms[l]))
	})
	c.outlet = func(v local) L { return loose(key.Of(c.id(v))) }
}

// refineAsPublished is Figure 4 as Section V runs it: each rank sweeps all its vertices
// against its own copy of the centroids, and the ranks synchronise once a round.
//
// Ranks that move at once can undo each other's moves for ever, so two rounds that better
// nothing count as convergence.
func (c *clustering[L]) refineAsPublished() {
	best := c.score()
	for round, idle := 0, 0; round < c.Rounds && idle < 2; round++ {
		c.sweepOnline()
		c.synchronise()
		if idle++; c.score().beats(best) {
			best, idle = c.score(), 0
		}
	}
}

// sweepOnline visits vertices in random order and moves each at once. It is not collective.
func (c *clustering[L]) sweepOnline() {
	key := c.nextKey()
	for _, batch := range c.batches(key, min(64, int(c.Owned())+1), func(local) bool { return true }) {
		for _, v := range batch {
			if m, ok := c.improvingMove(v); ok {
				c.moveOnline(m)
			}
		}
	}
}

// moveOnline updates this rank's labels and its copy of the centroids.
func (c *clustering[L]) moveOnline(m move) {
	c.setLabel(m.v, L(m.to))
	c.sums[m.from] = c.sums[m.from].minus(c.share(m.v, m.linksFrom))
	c.sums[m.to] = c.sums[m.to].plus(c.share(m.v, m.linksTo))
	if m.from != label(c.none) {
		c.terms[m.from] = c.term(c.sums[m.from])
	}
	c.terms[m.to] = c.term(c.sums[m.to])
}

// synchronise brings ghost cells and centroids up to date after online moves.
func (c *clustering[L]) synchronise() {
	if c.Comm().Size() > 1 {
		ghost.Share(c.Graph, c.labels)
		c.recount()
	}
}
