package bisect

import (
	"math"
	"math/bits"
	"slices"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
)

// Attraction says how a side scores the vertices outside it. The zero Attraction gives each the share of
// its edges that lead to the side, which is the first term of its PageRank there.
type Attraction struct {
	// Forward counts the PageRank that a vertex gets from the side, for its degree, not what it gives.
	Forward bool
	// Onward is the probability that a walk goes on after a step. Walks, if set, is the number of
	// walks that carry on what a vertex with so many edges gets when all its neighbours join.
	Onward float64
	Walks  func(edges int) int
}

type grower struct {
	Attraction
	task     *Task
	deposits *deposits
	scores   []score
	// A vertex is listed again whenever it reaches a higher bucket, and its old entries go stale.
	buckets [bucketCount][]Index
	own     tally
	joining []Index
	// The buffers of a batch.
	rows  [batch]Index
	steps []step
	ends  []Index
	// unit turns weights into deposits, whose sum must fit 63 bits.
	unit float64
}

type score struct {
	value, perDeposit float32
	nextWalk          float32 // the value at which a walk leaves
	bucket            uint16  // or unreached, or joined
	walks             uint16  // for each unit of value
}

// tally is what the ranks add up in each round.
type tally struct {
	waiting      [bucketCount]int64
	size, volume int64 // of the side
}

// A bucket is a score's exponent and the first bits of its fraction.
const (
	bucketsPerOctave = 16
	bucketCount      = 16 * bucketsPerOctave
	leastScore       = 1.0 / (1 << 12)
	unreached        = bucketCount
	joined           = bucketCount + 1
)

func bucketOf(value float32) uint16 {
	const ignoredBits = 23 - 4
	return uint16(min(bucketCount-1, max(0, int32(math.Float32bits(value)-math.Float32bits(leastScore))>>ignoredBits)))
}

const (
	// A round takes at most one in so many of the side, of the part and of the vertices that have a score.
	// Larger rounds begin on new communities before they have taken the last ones whole.
	ofSide, ofPart, ofFrontier = 16, 1024, 2
	// grownShare of the volume ends the growth, since a cut beyond it would gain little.
	grownShare = 0.875
	// mostWalks keeps the interval between walks above the precision of a score.
	mostWalks = 1 << 13
	// From so many rounds on, the side gets fresh starts at intervals, or a long path would take a
	// round for each vertex.
	patience, startInterval = 4096, 256
)

// Grow ranks more vertices, by the round in which they join the side of those that have a tier, until that
// has most of the volume. Collective among the team.
//
// In a round the vertices of highest score join, and deposit PageRank along their edges. A vertex
// passes on a share of what it gets, by walks that take one step in each round.
func Grow(t *Task, r *Ranking, a Attraction, key hash.Key) {
	var ranked int64
	for v, tier := range r.Tiers {
		ranked += int64(t.Degrees[v]) * int64(mem.Bit(tier != Unranked))
	}
	if t.isGrown(comm.Sum(t.Team(), ranked)[0]) {
		return
	}
	g, stride := newGrower(t, r, a, key), int64(1)<<bits.Len64(uint64(t.Size))
	sums := make([]tally, 1)
	all := &sums[0]
	for round := 0; stride > 1; round++ {
		g.spread(key)
		*all = g.own
		comm.Sum(t.Team(), mem.Cast[int64](sums)...)
		if t.isGrown(all.volume) {
			return
		}
		var frontier int64
		for _, count := range all.waiting {
			frontier += count
		}
		if frontier == 0 || round >= patience && round%startInterval == 0 {
			g.startAfresh(int64(hash.Below(key.Of(0), uint64(t.Size))), stride)
			stride /= 2
		} else {
			g.takeBest(all, max(1, min(all.size/ofSide, t.Size/ofPart, frontier/ofFrontier)), key.Step(round))
		}
		for _, v := range g.joining {
			r.Tiers[v] = Tier(r.Count)
		}
		r.Count++
	}
}

func (p *Part) isGrown(volume int64) bool { return float64(volume) >= grownShare*float64(p.Volume) }

func newGrower(t *Task, r *Ranking, a Attraction, key hash.Key) *grower {
	g := &grower{
		Attraction: a, task: t, deposits: newDeposits(t.Part), scores: mem.Make[score](int(t.Rows())), unit: (1 << 50) / float64(max(1, t.Inner)),
	}
	for v := range t.Rows() {
		s := &g.scores[v]
		*s = score{perDeposit: 1 / float32(g.unit*float64(max(1, t.InnerDegree(v)))), nextWalk: math.MaxFloat32, bucket: unreached}
		if g.Walks != nil {
			s.walks = uint16(min(mostWalks, g.Walks(int(t.Offsets[v+1]-t.Offsets[v]))))
			s.nextWalk = float32(hash.Unit(key.Of(uint64(t.Start)+uint64(v)))) / float32(s.walks)
		}
		if r.Tiers[v] != Unranked {
			g.join(v)
		}
	}
	return g
}

func (g *grower) join(v Index) {
	s := &g.scores[v]
	if s.bucket < bucketCount {
		g.own.waiting[s.bucket]--
	}
	s.bucket, g.joining = joined, append(g.joining, v)
}

// startAfresh takes vertices at even strides. Those without any edge are left, which keeps them together.
func (g *grower) startAfresh(offset, stride int64) {
	t := g.task
	for v := t.FirstRow(offset, stride); v < int64(t.Rows()); v += stride {
		if g.scores[v].bucket != joined && t.Degrees[v] > 0 {
			g.join(Index(v))
		}
	}
}

// takeBest takes about so many vertices in all: whole buckets from the top, and a random share of the next.
func (g *grower) takeBest(all *tally, quota int64, key hash.Key) {
	for b := bucketCount - 1; quota > 0; b-- {
		if int64(len(g.buckets[b])) > 2*g.own.waiting[b] {
			g.buckets[b] = slices.DeleteFunc(g.buckets[b], func(v Index) bool { return int(g.scores[v].bucket) != b })
		}
		waiting, kept := all.waiting[b], g.buckets[b][:0]
		for _, v := range g.buckets[b] {
			switch {
			case waiting > quota && hash.Below(key.Of(uint64(g.task.Start)+uint64(v)), uint64(waiting)) >= uint64(quota):
				kept = append(kept, v)
			case int(g.scores[v].bucket) == b:
				g.join(v)
			}
		}
		g.buckets[b], quota = kept, quota-waiting
	}
}

// spread has the joining vertices deposit along their edges, and raises the scores by all that arrives.
// Collective among the team.
func (g *grower) spread(key hash.Key) {
	t := g.task
	for i, v := range g.joining {
		t.lookAhead(g.joining, i)
		perWeight := g.unit
		if g.Forward { // scaled by the mean degree, which brings the scores into the range of the buckets
			perWeight *= float64(t.Inner) / float64(t.Size) / float64(max(1, t.InnerDegree(v)))
		}
		row, weights := t.Row(v)
		prefetch.Each(g.deposits.byCell, row)
		if weights == nil {
			g.deposits.add(row, 1+int64(perWeight))
		}
		for j, w := range weights {
			g.deposits.add(row[j:j+1], 1+int64(perWeight*float64(w)))
		}
		g.own.volume += int64(t.Degrees[v])
	}
	g.own.size += int64(len(g.joining))

	g.joining = g.joining[:0]
	for arrived := range slices.Chunk(g.deposits.deliver(), batch) {
		g.walkOn(g.raise(arrived), key)
	}
}

// batch is the number of vertices whose memory is fetched together, in one short loop after another.
const batch = 128

// raise adds deposits to the scores, and returns the vertices from which walks are due.
func (g *grower) raise(arrived []deposit) []Index {
	rows, due := g.rows[:len(arrived)], 0
	for i, each := range arrived {
		rows[i] = each.row
	}
	prefetch.Each(g.scores, rows)
	for _, each := range arrived {
		s := &g.scores[each.row]
		s.value += float32(float32(each.amount) * s.perDeposit) // the conversion forbids a fused multiply-add
		if b := bucketOf(s.value); b != s.bucket && s.bucket != joined {
			if s.bucket != unreached {
				g.own.waiting[s.bucket]--
			}
			g.own.waiting[b]++
			s.bucket, g.buckets[b] = b, append(g.buckets[b], each.row)
		}
		rows[due] = each.row
		due += mem.Bit(s.value >= s.nextWalk)
	}
	return rows[:due]
}

// step is a walk's way along an arc.
type step struct {
	arc       int64
	perWeight float64
}

// walkOn sends the walks that the vertices' scores have made due, each along a random edge.
func (g *grower) walkOn(vertices []Index, key hash.Key) {
	t, steps := g.task, g.steps[:0]
	// Only Forward with very uneven weights can pass this score, and must not take for ever.
	limit := float32(4 / (1 - g.Onward))
	prefetch.Each(t.Offsets, vertices)
	for _, v := range vertices {
		s, first := &g.scores[v], t.Offsets[v]
		edges, interval := t.Offsets[v+1]-first, 1/float32(s.walks)
		// An edge is chosen evenly, so a walk carries in proportion to its weight.
		perWeight := g.Onward * g.unit * float64(interval) * float64(edges)
		for ; s.nextWalk <= s.value && s.nextWalk <= limit; s.nextWalk += interval {
			random := key.Of(uint64(t.Start+int64(v))<<32 | uint64(math.Float32bits(s.nextWalk)))
			steps = append(steps, step{first + int64(hash.Below(random, uint64(edges))), perWeight})
		}
	}
	g.steps, g.ends = steps, mem.Resize(g.ends, len(steps))
	for i, s := range steps {
		g.ends[i] = t.Adjacent[s.arc]
	}
	prefetch.Each(g.deposits.byCell, g.ends)
	for i, s := range steps {
		if len(t.Weights) > 0 {
			s.perWeight *= float64(t.Weights[s.arc])
		}
		g.deposits.add(g.ends[i:i+1], 1+int64(s.perWeight))
	}
}
