package eslrw

import (
	"slices"

	"pgem/algorithms/internal/bisect"
	"pgem/comm"
	"pgem/internal/base/mem"
)

// ranking puts the vertices of a part into tiers by falling value. Vertices that the walk gave one
// value are never parted.
type ranking struct {
	*bisect.Ranking
	// bounds has the least value of each tier, in rising order.
	bounds []float32
}

// rank takes the bounds from a sample, which is every vertex if there are tiers enough. Collective among the team.
func rank(p *bisect.Part, values []float32, mostTiers int64) ranking {
	r := ranking{Ranking: bisect.NewRanking(p)}
	var reached int64
	for _, value := range values {
		reached += int64(mem.Bit(isReached(value)))
	}
	stride := comm.Sum(p.Team(), reached)[0]/(mostTiers+1) + 1
	for v := p.FirstRow(0, stride); v < int64(len(values)); v += stride {
		if isReached(values[v]) {
			r.bounds = append(r.bounds, values[v])
		}
	}
	r.bounds = slices.Concat(comm.Gather(p.Team(), r.bounds)...)
	slices.Sort(r.bounds)
	r.bounds = slices.Compact(r.bounds)
	r.bounds = r.bounds[max(0, len(r.bounds)-int(mostTiers)):] // if the stride met the reached vertices unduly often

	r.Count = len(r.bounds) + 1
	for v, value := range values {
		if isReached(value) {
			r.Tiers[v] = bisect.Tier(len(r.bounds) - countUpTo(r.bounds, value))
		}
	}
	return r
}

// countUpTo is a binary search without a branch that the processor could not predict.
func countUpTo(bounds []float32, value float32) (count int) {
	for left := len(bounds) + 1; left > 1; left -= left / 2 {
		count += left / 2 * mem.Bit(bounds[count+left/2-1] <= value)
	}
	return count
}

// gapAfter is the fall in value from a tier to the next.
func (r ranking) gapAfter(tier int) float64 {
	switch at := len(r.bounds) - 1 - tier; {
	case at < 0:
		return 0
	case at == 0:
		return float64(r.bounds[0])
	default:
		return float64(r.bounds[at] - r.bounds[at-1])
	}
}

// A cut by conductance has to wait if it has less than a share of its ranking's greatest gain. Social graphs
// have thousands of tiny, nearly detached groups, and each would cost a whole walk. In a large graph the
// share is high, which keeps the tree shallow.
const leastShareIfExact, leastShare = 1.0 / 6, 3.0 / 4

// sampledTiers is the number of tiers in a large graph.
const sampledTiers = 1 << 10

// bestCut returns the best cut of the ranking among those that pass the modularity test. The
// largest gap of all mostly follows the start vertex, and would end the method at once.
// Collective among the team.
func (s *splitter) bestCut(t *bisect.Task, values []float32) bisect.Cut {
	tiers, share := int64(sampledTiers), leastShare
	if s.exact {
		tiers, share = exactVertices, leastShareIfExact
	}
	r := rank(t.Part, values, tiers)
	if s.Cut == Conductance {
		// A walk sees a small patch of a mesh or a road network. Splitting off one patch at a time would be
		// slow, and would end too soon.
		bisect.Grow(t, r.Ranking, bisect.Attraction{}, t.Key)
	}
	prefixes := r.Sweep(t.Part)
	var greatest float64
	for _, p := range prefixes {
		greatest = max(greatest, t.Gain(p.Volume, p.Cut))
	}
	best, bestMerit := -1, 0.0
	for tier, p := range prefixes {
		if gain := t.Gain(p.Volume, p.Cut); !s.passes(t, gain) || s.Cut == Conductance && gain < share*greatest {
			continue
		}
		merit := r.gapAfter(tier)
		if s.Cut == Conductance {
			merit = -float64(p.Cut)/float64(max(1, p.Inner)) - float64(p.Cut)/float64(max(1, t.Inner-p.Inner))
		}
		if best < 0 || merit > bestMerit {
			best, bestMerit = tier, merit
		}
	}
	if best < 0 {
		return bisect.Cut{}
	}
	return r.CutAfter(best)
}
