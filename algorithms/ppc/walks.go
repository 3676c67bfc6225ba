package ppc

import (
	"math"
	"slices"

	"pgem/algorithms/internal/bisect"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
)

// walks estimates personalized PageRank within a part,
//
//	ppr_u(v) = α Σ_k (1−α)^k P^k(u,v),
//
// where P is the step of a random walk. The term k = 1 is u's own row, so it is taken
// exactly, and only the walks that would last two steps or more are run. At α = 0.7 that is
// one in eleven, and the estimate is the better for it.
//
// The walk is reversible: d(v)·ppr_v(u) = d(u)·ppr_u(v). The walks from u therefore also tell
// what every v gives to u, and backward partitioning needs no index from visits to walks.
type walks struct {
	onward            float64 // 1−α
	perEdge, least    int
	forward           bool
	lengths           [1 << lengthBits]uint16 // quantiles of the number of steps after the first
	offsets           []int64
	visits            []index // by start vertex; the first step is left out
	walkers           []walker
	arcs              []int64
	cumulativeWeights []weight // along each row
}

const (
	lengthBits = 12
	// walkBatch is about the number of walks that advance together. Their reads do not depend on
	// each other, so the processor waits for many at once.
	walkBatch = 1024
	// Multiples of these irrational shares of 2^64 spread evenly however few are taken.
	goldenStride = 0x9e3779b97f4a7c15
	silverStride = 0x6a09e667f3bcc909
	bronzeStride = 0x4d82b446159f360f
	// multiplier makes a linear congruential generator, whose high bits choose a walk's later steps.
	multiplier = 0xd1342543de82ef95
)

// walker is a walk under way.
type walker struct {
	random uint64
	slot   int // in visits
	at     index
	left   int32
}

func newWalks(o Options) *walks {
	w := &walks{onward: 1 - o.Jump, perEdge: o.WalksPerEdge, least: o.MinWalks, forward: o.Partitioning == Forward}
	steps, longer := uint16(1), w.onward // the share of walks with more steps
	for i := range w.lengths {
		for longer*float64(len(w.lengths)) > float64(len(w.lengths)-i)-0.5 {
			steps, longer = steps+1, longer*w.onward
		}
		w.lengths[i] = steps
	}
	return w
}

// started is the number of walks that are run from a vertex with so many edges.
func (w *walks) started(edges int) int {
	return int(math.Ceil(float64(max(w.least, w.perEdge*edges)) * w.onward * w.onward))
}

// from returns the visits of v's walks.
func (w *walks) from(v index) []index { return w.visits[w.offsets[v]:w.offsets[v+1]] }

// worth returns, for a vertex that has edges in the part, what it adds to the scores of others
// for each unit of edge weight and for each visit. Scores are yet to be divided by degree.
func (w *walks) worth(edges int, degree weight) (ofWeight, ofVisit float32) {
	ofWeight, ofVisit = float32(w.onward), float32(w.onward*w.onward)/float32(w.started(edges))
	if w.forward {
		return ofWeight / float32(degree), ofVisit
	}
	return ofWeight, ofVisit * float32(degree)
}

// run takes the walks from all vertices of a part.
func (w *walks) run(t *bisect.Task) {
	w.accumulateWeights(t.Part)
	key := t.Key.Phase("walk")
	// Room for about the most there can be: pages that are never written cost nothing.
	walks := w.started(len(t.Adjacent)) + int(t.Rows())*(w.started(0)+1)
	w.visits = mem.Resize(w.visits, int(float64(walks)/(1-w.onward)))[:0]
	w.offsets = mem.Resize(w.offsets, int(t.Rows())+1)[:1] // the first is always 0

	slot := 0
	for v := range t.Rows() {
		slot = w.launch(t.Part, v, key.Of(uint64(v)), slot)
		if w.offsets = append(w.offsets, int64(slot)); len(w.walkers) >= walkBatch || v == t.Rows()-1 {
			w.visits = slices.Grow(w.visits, slot-len(w.visits))[:slot]
			w.advance(t.Part)
		}
	}
}

// launch takes the first step of v's walks, gives them room for their visits from slot on,
// and returns the next free slot. The walks are stratified: each is fair on its own,
// and together they cover the possibilities evenly.
func (w *walks) launch(p *bisect.Part, v index, random uint64, slot int) int {
	first, end := p.Offsets[v], p.Offsets[v+1]
	if first == end {
		return slot
	}
	known, count := len(w.walkers), w.started(int(end-first))
	w.walkers = slices.Grow(w.walkers, count)[:known+count]
	direction, length, later := random, hash.Mix(random), hash.Mix(^random)
	row, launched := p.Adjacent[first:end], w.walkers[known:]
	for i := range launched {
		steps := w.lengths[length>>(64-lengthBits)]
		launched[i] = walker{later, slot, row[hash.Below(direction, uint64(len(row)))], int32(steps)}
		direction, length, later, slot = direction+goldenStride, length+silverStride, later+bronzeStride, slot+int(steps)
	}
	if len(w.cumulativeWeights) > 0 {
		for i := range launched {
			launched[i].at = p.Adjacent[w.pickByWeight(first, end, random+uint64(i)*goldenStride)]
		}
	}
	return slot
}

// advance runs the launched walks to their ends.
func (w *walks) advance(p *bisect.Part) {
	walkers := w.walkers
	for len(walkers) > 0 {
		w.arcs = mem.Resize(w.arcs, len(walkers))
		if len(w.cumulativeWeights) == 0 {
			pickEvenly(w.arcs, walkers, p.Offsets)
		} else {
			for i, k := range walkers {
				w.arcs[i] = w.pickByWeight(p.Offsets[k.at], p.Offsets[k.at+1], k.random)
			}
		}
		walkers = follow(w.arcs, walkers, p.Adjacent, w.visits)
	}
	w.walkers = walkers
}

// pickEvenly chooses each walker's next arc. It is apart from follow because two short loops
// keep more reads in flight than one long one.
func pickEvenly(arcs []int64, walkers []walker, offsets []int64) {
	for i := range arcs {
		k := &walkers[i]
		row := offsets[k.at:][:2]
		arcs[i] = row[0] + int64(hash.Below(k.random, uint64(row[1]-row[0])))
	}
}

// follow takes the steps, and returns the walkers that have more to take.
func follow(arcs []int64, walkers []walker, adjacent, visits []index) []walker {
	kept := 0
	for i, arc := range arcs {
		k, to := walkers[i], adjacent[arc]
		visits[k.slot] = to
		walkers[kept] = walker{k.random*multiplier + goldenStride, k.slot + 1, to, k.left - 1}
		kept += mem.Bit(k.left > 1)
	}
	return walkers[:kept]
}

// pickByWeight chooses one of a row's arcs, in proportion to their weights.
func (w *walks) pickByWeight(first, end int64, random uint64) int64 {
	row := w.cumulativeWeights[first:end]
	i, _ := slices.BinarySearch(row, 1+weight(hash.Below(random, uint64(row[len(row)-1]))))
	return first + int64(i)
}

func (w *walks) accumulateWeights(p *bisect.Part) {
	w.cumulativeWeights = mem.Resize(w.cumulativeWeights, len(p.Weights))
	if len(p.Weights) == 0 {
		return
	}
	for v := range p.Rows() {
		var sum weight
		for arc := p.Offsets[v]; arc < p.Offsets[v+1]; arc++ {
			sum += p.Weights[arc]
			w.cumulativeWeights[arc] = sum
		}
	}
}
