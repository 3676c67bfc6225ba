package leiden

import (
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
)

const (
	mostSweeps = 20
	// A sweep is the last if it adds less than one part in leastGain to the quality.
	leastGain = 1500
)

// departure is a vertex that has moved, with the cluster that it left.
type departure struct {
	v    local
	from slot
}

// moveVertices is the local moving: each vertex goes to the community where it is worth most, and
// is looked at again once its neighbours' moves could have changed that.
//
// A move needs a strict gain, so ties move nothing. Two neighbours of one batch can undo each
// other's gain, but each sweep draws new batches, so they do not go on doing it. Collective.
func (s *search) moveVertices(c *clustering, key hash.Key) {
	active := state.NewActiveSet(c.Graph)
	vertices, everyone := make([]local, 0, c.Owned()), true
	var departures []departure
	for sweep := range mostSweeps {
		vertices, departures = vertices[:0], departures[:0]
		for v := range c.Owned() {
			// A leader that stays keeps its community from being emptied.
			if active.Has(v) && (!s.KeepCount || c.slotOf[c.Cell(v)] != slot(c.Cell(v))) {
				vertices = append(vertices, v)
			}
		}
		const moved, gained = 0, 1
		var sums [2]int64
		ties := key.Phase("ties").Step(sweep)
		c.sweep(vertices, key.Step(sweep), sweepBatches, sums[:], func(v *visit) {
			to, gain := s.choose(c, v, ties)
			active.Settle(v.local, weight(min(-gain, s.total)))
			if to == v.slot && gain > 0 && s.mayOverfill(c) {
				active.Activate(v.local)
			}
			if to != v.slot {
				departures = append(departures, departure{v.local, v.slot})
				sums[moved]++
				sums[gained] += int64(s.share(2 * gain))
				c.move(v, to)
			}
		})
		gain := quality(sums[gained])
		s.attained = min(s.attained+gain, fullQuality)
		done := sums[moved] == 0 || gain < s.attained/leastGain
		if c.Replicated && c.Vertices() == s.vertices {
			// A small input is left with no move that gains. Margins miss the changes in size.
			done = sums[moved] == 0 && everyone
		}
		if done || sweep == mostSweeps-1 {
			break
		}
		if everyone = sums[moved] == 0 || sums[moved] > c.Vertices()/3; everyone {
			active.ActivateAll()
			continue
		}
		for _, d := range departures {
			state.Charge(active, d.v, c.slotOf, d.from)
		}
		active.Update()
	}
	if s.mayOverfill(c) {
		s.shed(c, key.Phase("shed"))
	}
}

// choose returns the community where v should be, and the gain of the best move, which is
// not made unless it is positive, and may be held back.
func (s *search) choose(c *clustering, v *visit, ties hash.Key) (to slot, gain float64) {
	rate := s.penalty * float64(v.size)
	inside, others := c.rate(v)
	stay := merit(inside, c.tallies[v.slot].size-v.size, rate)
	to, most := c.best(others, rate, ties)
	// To be alone, a vertex takes the community that is named after it, if that is empty.
	if stay < 0 && most < 0 && !s.KeepCount && c.tallies[c.namedAfter(v.cell)].size == 0 {
		if s.mayOverfill(c) && hash.Unit(c.Hash(ties.Step(0), v.local)) >= c.chanceToLeave(v, stay, rate) {
			return v.slot, -stay
		}
		to, most = c.namedAfter(v.cell), 0
	}
	// The margin exceeds any rounding error.
	if most > stay && most > stay+float64(float64(c.Volume[v.local])*0x1p-40) {
		return to, most - stay
	}
	return v.slot, max(0, most) - stay
}
