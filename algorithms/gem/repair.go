package gem

import (
	"pgem/algorithms/internal/admission"
	"pgem/internal/base/hash"
)

// A coarse level may leave a bound broken for the finer ones to mend; the last may not.
const (
	coarsePasses = 3
	finalPasses  = 100
)

// repair moves vertices at the least loss until the bounds hold, or no pass comes closer.
func (c *clustering[L]) repair(passes int) {
	for pass, idle := 0, 0; pass < passes && idle < 4; pass++ {
		over, under := c.outOfBounds()
		if over+under == 0 {
			return
		}
		if over > 0 {
			c.shed(idle > 0)
		}
		if under > 0 {
			c.fill(idle > 0 || pass >= passes/4+coarsePasses)
		}
		if nowOver, nowUnder := c.outOfBounds(); nowOver+nowUnder >= over+under {
			idle++
		}
	}
}

// outOfBounds returns the mass that clusters have over the ceiling, and lack to the floor.
func (c *clustering[L]) outOfBounds() (over, under weight) {
	for l := range label(c.k) {
		over, under = over+c.excess(l), under+c.deficit(l)
	}
	return over, under
}

func (c *clustering[L]) excess(l label) weight {
	if l == label(c.none) {
		return 0
	}
	return max(0, c.sums[l].mass-c.ceiling)
}

func (c *clustering[L]) deficit(l label) weight {
	if l == label(c.none) {
		return 0
	}
	return max(0, c.floor-c.sums[l].mass)
}

// shed takes the cheapest vertices out of clusters over the ceiling. One that has no adjacent
// cluster with room goes to any that has.
func (c *clustering[L]) shed(wide bool) {
	key, roomy := c.nextKey(), c.weightedPick(c.room)
	moves, list := c.moves[:0], c.shortlist(wide)
	for i, v := range list {
		c.lookAhead(list, i)
		m, _ := c.bestMove(v)
		if m.to == m.from {
			to := roomy(key.Of(c.id(v)))
			if to == c.none || c.mass[v] > c.room(label(to)) {
				continue
			}
			m = c.retarget(m, to)
		}
		moves = append(moves, m)
	}
	c.moves = moves
	c.force(moves, exit, c.excess)
}

// fill brings the cheapest adjacent vertices into clusters under the floor. With anywhere
// set it also tries a sample of all vertices, for clusters whose neighbours cannot be spared.
func (c *clustering[L]) fill(anywhere bool) {
	c.wake()
	for v := range c.Owned() {
		if l := c.labelOf(v); c.deficit(label(l)) > 0 {
			c.stirNeighbors(v, l, l)
		}
	}
	adjacent := make([]bool, c.Owned())
	c.stir.drain(func(v local, _ weight) { adjacent[v] = true })

	key, needy := c.nextKey(), c.weightedPick(c.deficit)
	_, under := c.outOfBounds()
	sample := 16*float64(under)/float64(c.totalMass()) + 1000/float64(c.Vertices())
	moves := c.moves[:0]
	for v := range c.Owned() {
		own, h := c.labelOf(v), key.Of(c.id(v))
		sampled := anywhere && hash.Unit(h) < sample
		if !adjacent[v] && !sampled || c.mass[v] == 0 || own != c.none && c.mass[v] > c.spare(label(own)) {
			continue
		}
		m, _ := c.bestMove(v)
		to := c.neediestNeighbor()
		if to == c.none && sampled {
			to = needy(hash.Mix(h))
		}
		if to != c.none && c.mass[v] <= c.room(label(to)) {
			moves = append(moves, c.retarget(m, to))
		}
	}
	c.moves = moves
	c.force(moves, entrance, c.deficit)
}

// neediestNeighbor returns the cluster under the floor with most links in the tally, or none.
func (c *clustering[L]) neediestNeighbor() L {
	best, most := c.none, weight(0)
	for _, l := range c.tally.touched {
		if links := c.tally.links[l]; c.deficit(label(l)) > 0 && (links > most || links == most && c.lighter(l, best)) {
			best, most = l, links
		}
	}
	return best
}

// force lets through one gate of each cluster the best moves that cover its need, and makes
// those that break no bound at their other end.
func (c *clustering[L]) force(moves []move, side func(label) gate, need func(label) weight) {
	moves = c.pass(moves,
		func(g gate) bool { return g == side(g.cluster()) },
		func(g gate) admission.Limit {
			return admission.Limit{Enough: need(g.cluster()), Most: c.capacity(g).Most}
		})
	c.commit(c.keepBounds(moves, c.capacity))
}
