package quality

import (
	"errors"
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// PartScores are the measures of a partition whose parts go to the workers of a computation. Labels that
// no vertex has do not count.
type PartScores struct {
	// Loads has an element for each weighting.
	Loads []Load
	// LargestHalo is the greatest total size of the vertices outside a part that have a neighbour in it, and
	// CommunicationVolume the sum of those halos. Vertices without sizes count 1.
	LargestHalo         partition.Weight
	CommunicationVolume float64
	// Pieces is the number of connected components that the parts have in all.
	Pieces int64
	// MostNeighbors is the greatest number of other parts that a part has edges to.
	MostNeighbors int64
}

// Weighting is a weight on the vertices that the parts should share.
type Weighting struct {
	Of func(partition.Local) partition.Weight
	// Targets holds the share of each label, in any unit. If it is nil, the parts have equal shares.
	Targets []float64
}

// Load says how the parts share one weight.
type Load struct {
	Lightest, Heaviest partition.Weight
	// LeastShare is the least ratio of a part's weight to its target. Imbalance is the greatest, less 1,
	// and Fullest the lowest label that has it.
	LeastShare, Imbalance float64
	Fullest               partition.Label
}

// Assessment holds all measures of a partition, the same on every rank, and this rank's share of the
// clusters' sums.
type Assessment struct {
	Scores Scores
	Parts  PartScores

	comm   comm.Comm
	view   memberFinder
	limit  int64
	volume partition.Weight // of the whole graph
	// These run parallel, by ascending label.
	clusters        []clusterSums
	weights, pieces []partition.Weight
}

// Assess measures the partition in which g's owned vertices have the given labels, in one pass over the
// arcs. The result refers to both. Collective.
func Assess(g *ghost.Graph, labels []partition.Label, weightings ...Weighting) (*Assessment, error) {
	switch limit, err := labelLimit(g, labels); {
	case err != nil:
		return nil, err
	case slices.ContainsFunc(weightings, func(w Weighting) bool { return w.Targets != nil && int64(len(w.Targets)) < limit }):
		return nil, errors.New("the partition has more parts than there are target weights")
	case limit <= 1<<8:
		return newParts[uint8](g, labels, limit).assess(weightings), nil
	case limit <= 1<<16:
		return newParts[uint16](g, labels, limit).assess(weightings), nil
	default:
		return newParts[uint32](g, labels, limit).assess(weightings), nil
	}
}

// parts is a rank's view of a partition. A slot numbers the labels that it may meet, in their order.
type parts[L narrowLabel] struct {
	g      *ghost.Graph
	limit  int64
	owned  []partition.Label // by Local
	slots  []L               // by Cell
	labels []uint32          // by slot
}

// newParts is collective.
func newParts[L narrowLabel](g *ghost.Graph, labels []partition.Label, limit int64) *parts[L] {
	p := &parts[L]{g: g, limit: limit, owned: labels, slots: shareLabels[L](g, labels)}
	if limit <= 1<<16 {
		for label := range uint32(limit) {
			p.labels = append(p.labels, label)
		}
		return p
	}
	cells := mem.Cast[uint32](p.slots)
	index := dense.New(limit, cells)
	dense.Translate(index, cells, cells)
	for _, label := range index.IDs {
		p.labels = append(p.labels, uint32(label))
	}
	return p
}

func (p *parts[L]) slotOf(v partition.Local) L {
	if p.limit <= 1<<16 {
		return L(p.owned[v])
	}
	return p.slots[p.g.Cell(v)]
}

// cutAt returns the weight of v's edges to other parts.
func (p *parts[L]) cutAt(v partition.Local) (cut partition.Weight) {
	own, weights := p.slotOf(v), p.g.Weights(v)
	for i, cell := range p.g.Neighbors(v) {
		differs := partition.Weight(mem.Bit(p.slots[cell] != own))
		if weights != nil {
			differs *= weights[i]
		}
		cut += differs
	}
	return cut
}

// assess is collective.
func (p *parts[L]) assess(weightings []Weighting) *Assessment {
	g, c := p.g, p.g.Comm()
	b := newBorders(p)
	mostNeighbors := b.scan(leastPairs)
	sums := newLedger(c, p.limit, p.labels, func(slot int) bool { return b.sizes[slot] > 0 || b.halos[slot] > 0 })
	var largestHalo, high, low partition.Weight // all halos together may not fit 64 bits
	for _, halo := range sums.sum(b.halos) {
		largestHalo, high, low = max(largestHalo, halo), high+halo>>limbBits, low+halo&(1<<limbBits-1)
	}
	bySlot, search := b.halos, b.pieces // so that the rest of b can be freed
	sumOf := func(value func(partition.Local) partition.Weight) []partition.Weight {
		clear(bySlot)
		for v := range g.Owned() {
			bySlot[p.slotOf(v)] += value(v)
		}
		return sums.sum(bySlot)
	}

	a := &Assessment{comm: c, view: p, limit: p.limit, clusters: make([]clusterSums, len(sums.owned))}
	for i, cut := range sums.sum(b.cuts) {
		a.clusters[i] = clusterSums{label: partition.Label(sums.owned[i]), cut: cut}
	}
	least := search.Finish()
	a.pieces = sumOf(func(v partition.Local) partition.Weight { return partition.Weight(mem.Bit(least[v] == g.Vertex(v))) })
	a.weights = sumOf(func(partition.Local) partition.Weight { return 1 })
	var pieces partition.Weight
	for i, volume := range sumOf(g.Degree) {
		a.clusters[i].size, a.clusters[i].volume = int64(a.weights[i]), volume
		pieces += a.pieces[i]
	}
	if given, each := g.VertexWeights(); each > 0 {
		a.weights = sumOf(func(v partition.Local) partition.Weight { return given[int(v)*each] })
	}
	a.Scores, a.volume = summarize(c, a.clusters)

	totals, most := comm.Sum(c, high, low, pieces), comm.Max(c, int64(largestHalo), mostNeighbors)
	a.Parts = PartScores{
		CommunicationVolume: math.Ldexp(float64(totals[0]), limbBits) + float64(totals[1]), Pieces: int64(totals[2]),
		LargestHalo: partition.Weight(most[0]), MostNeighbors: most[1],
	}
	for _, w := range weightings {
		a.Parts.Loads = append(a.Parts.Loads, loadOf(c, sums.owned, sumOf(w.Of), w.Targets, int64(a.Scores.Clusters)))
	}
	return a
}

// loadOf takes this rank's share of the parts, of which there are count in all. Collective.
func loadOf(c comm.Comm, labels []partition.Vertex, weights []partition.Weight, targets []float64, count int64) Load {
	var total partition.Weight
	for _, w := range weights {
		total += w
	}
	if total = comm.Sum(c, total)[0]; total == 0 {
		return Load{LeastShare: 1}
	}
	allShares := float64(count)
	if targets != nil {
		allShares = 0
		for _, share := range targets {
			allShares += share
		}
	}
	// Floats from 0 up are ordered as their bits are.
	lightest, heaviest, least, most := int64(math.MaxInt64), int64(0), int64(math.MaxInt64), int64(-1)
	var fullest partition.Vertex
	for i, w := range weights {
		ratio := float64(w) / float64(total) * allShares
		if targets != nil && w > 0 {
			ratio = min(ratio/targets[labels[i]], math.MaxFloat32)
		}
		bits := int64(math.Float64bits(ratio))
		if bits > most {
			most, fullest = bits, labels[i]
		}
		lightest, heaviest, least = min(lightest, int64(w)), max(heaviest, int64(w)), min(least, bits)
	}
	extremes := comm.Max(c, -lightest, heaviest, -least, most)
	if most < extremes[3] {
		fullest = math.MaxInt64
	}
	return Load{
		Lightest: partition.Weight(-extremes[0]), Heaviest: partition.Weight(extremes[1]), Fullest: partition.Label(comm.Min(c, fullest)[0]),
		LeastShare: rounded(math.Float64frombits(uint64(-extremes[2]))), Imbalance: rounded(math.Float64frombits(uint64(extremes[3])) - 1),
	}
}

// rounded keeps 103 over 100 from seeming to exceed an imbalance of 0.03. It never returns -0.
func rounded(x float64) float64 { return max(0, math.Round(x*1e12)/1e12) }
