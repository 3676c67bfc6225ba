package bisect

import (
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Tier is a vertex's place in a ranking that has ties. A team cannot pass a part's vertices one by one,
// so it weighs the cuts between tiers.
type Tier uint16

// Unranked comes after every other tier.
const Unranked Tier = math.MaxUint16

// Ranking orders the vertices of a part.
type Ranking struct {
	cells []Tier
	// Tiers has the tier of each row, and Count is the number of tiers but Unranked.
	Tiers []Tier
	Count int

	prefixes []Prefix
}

// Prefix holds the sums over the vertices of the first tiers.
type Prefix struct {
	Size int64
	// Volume and Inner are as in Totals. Cut is the weight of the edges to the rest of the part.
	Volume, Inner, Cut partition.Weight
}

// NewRanking leaves all of p Unranked.
func NewRanking(p *Part) *Ranking {
	cells := slices.Repeat([]Tier{Unranked}, p.Graph.Cells())
	return &Ranking{cells: cells, Tiers: Own(p, cells)}
}

// Sweep returns the prefix that ends with each tier. Collective among the team.
func (r *Ranking) Sweep(p *Part) []Prefix {
	ghost.Share(p.Graph, r.cells)
	r.prefixes = make([]Prefix, r.Count)
	for v, tier := range r.Tiers {
		if tier == Unranked {
			continue
		}
		row, weights := p.Row(Index(v))
		var change partition.Weight
		if weights == nil {
			for _, u := range row {
				change += direction(tier, r.cells[u])
			}
		}
		for i, w := range weights {
			change += w * direction(tier, r.cells[row[i]])
		}
		at := &r.prefixes[tier]
		*at = Prefix{at.Size + 1, at.Volume + p.Degrees[v], at.Inner + p.InnerDegree(Index(v)), at.Cut + change}
	}
	comm.Sum(p.Team(), mem.Cast[int64](r.prefixes)...)
	for i := 1; i < r.Count; i++ {
		at, before := &r.prefixes[i], r.prefixes[i-1]
		*at = Prefix{at.Size + before.Size, at.Volume + before.Volume, at.Inner + before.Inner, at.Cut + before.Cut}
	}
	return r.prefixes
}

// direction is 1 if an edge enters the cut when the sweep passes its near end, and −1 if it leaves.
func direction(near, far Tier) partition.Weight {
	return partition.Weight(mem.Bit(far > near) - mem.Bit(far < near))
}

// CutAfter returns the cut of a prefix of the last Sweep.
func (r *Ranking) CutAfter(last int) Cut {
	second := make([]uint8, len(r.Tiers))
	for v, tier := range r.Tiers {
		second[v] = uint8(mem.Bit(int(tier) > last))
	}
	return Cut{second, r.prefixes[last].Size}
}
