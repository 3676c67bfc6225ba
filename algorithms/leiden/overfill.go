package leiden

import "pgem/internal/base/hash"

// toleratedExcess is the share of its size by which a community may stay too large for a vertex.
const toleratedExcess = 1. / 32

// mayOverfill reports whether a batch can put far more into a community than it has room for: all of
// a hub's leaves gain by joining it, each on its own. Up to modularity's usual resolution, they fit.
func (s *search) mayOverfill(c *clustering) bool {
	return (s.Objective == CPM || s.Resolution > 1) && !c.Replicated && !s.KeepCount
}

// chanceToLeave is for a vertex whose merit in its community is negative. If all such left, they would
// all join again. So about as many leave as must, and a few less.
func (c *clustering) chanceToLeave(v *visit, stay, rate float64) float64 {
	return -stay/rate/float64(c.tallies[v.slot].size-v.size) - toleratedExcess
}

// shed lets vertices leave the communities that the last batches have overfilled, and join none. Collective.
func (s *search) shed(c *clustering, key hash.Key) {
	vertices := allOwned(c.Level)
	for sweep := range mostSweeps {
		var unsettled []local
		count, draw := []int64{0}, key.Phase("leave").Step(sweep)
		c.sweep(vertices, key.Step(sweep), sweepBatches, count, func(v *visit) {
			rate, own := s.penalty*float64(v.size), c.namedAfter(v.cell)
			stay := merit(c.linksInside(v), c.tallies[v.slot].size-v.size, rate)
			if stay >= 0 || c.tallies[own].size != 0 {
				return
			}
			switch chance := c.chanceToLeave(v, stay, rate); {
			case hash.Unit(c.Hash(draw, v.local)) < chance:
				c.move(v, own)
			case chance > toleratedExcess:
				unsettled = append(unsettled, v.local)
				count[0]++
			}
		})
		if vertices = unsettled; count[0] == 0 {
			return
		}
	}
}
