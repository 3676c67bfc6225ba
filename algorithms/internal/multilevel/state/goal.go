package state

import (
	"math"
	"slices"
)

// Objective is what a partition minimises.
type Objective int

// The objectives.
const (
	NormalizedCut Objective = iota // Σ cut(b)/volume(b)
	EdgeCut
)

// Limit bounds a block's weight in one constraint.
type Limit struct{ Least, Most weight }

// NonEmpty keeps a block from losing all its weight, and no more.
func NonEmpty() Limit { return Limit{1, math.MaxInt64 / 2} }

// Goal is the problem on one level. Levels may differ in their limits and in the number of blocks.
type Goal struct {
	Objective Objective
	// Limits is indexed by constraint, and then by block.
	Limits [][]Limit
}

// EqualLimits gives each of k blocks the same limits, one for each constraint.
func EqualLimits(k int, limits ...Limit) [][]Limit {
	all := make([][]Limit, len(limits))
	for c, limit := range limits {
		all[c] = slices.Repeat([]Limit{limit}, k)
	}
	return all
}

// K is the number of blocks.
func (g *Goal) K() int { return len(g.Limits[0]) }

// Term is a block's share of the objective in the form that is maximised, given its links(b,b),
// its volume, its first weight and the least that this should be.
//
// For the normalized cut it is links/volume. The GEM paper's σ cancels in its Figure 4, so a
// move's gain is exactly the change in these terms. An underloaded block counts in proportion
// to its weight, which makes it draw its neighbours in.
//
// The conversions keep a compiler from fusing a product with a later sum, which would make
// results differ between processors.
func (o Objective) Term(links, volume, weight, least weight) float64 {
	if o == EdgeCut {
		return float64(links)
	}
	ratio := float64(links) / float64(max(1, volume))
	if weight < least {
		return float64(ratio*float64(weight)) / float64(least)
	}
	return ratio
}

// Score ranks partitions of one level.
type Score struct {
	// Violation is the weight that is unassigned, or by which blocks are outside their limits.
	Violation weight
	// Loss is the normalized cut, or twice the edge cut.
	Loss float64
}

// roundingError is above what summing the same terms in another order changes.
const roundingError = 1e-11

// GainOver is the share of its loss by which s is better than t, or +Inf if its violation is
// less. It is positive just when s is the better.
func (s Score) GainOver(t Score) float64 {
	switch {
	case s.Violation < t.Violation:
		return math.Inf(1)
	case s.Violation > t.Violation || s.Loss >= t.Loss-roundingError:
		return 0
	}
	return (t.Loss - s.Loss) / math.Abs(s.Loss)
}
