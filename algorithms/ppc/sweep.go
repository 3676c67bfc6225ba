package ppc

import (
	"math"

	"pgem/algorithms/internal/bisect"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
)

// sweep grows a side S over a part, one vertex at a time. The score of a vertex v outside is
//
//	Σ_{u∈S} ppr_u(v)/d(v)  forward, and  Σ_{u∈S} ppr_v(u)  backward.
type sweep struct {
	scores []vertexScore
	queue  queue
	order  []index
	second []uint8
	batch  []index
	risen  []index

	// Where the search for a fresh start goes on, and whether it has been round once.
	unseen      index
	isolatedToo bool
}

// vertexScore holds in one place what an update of a score needs.
type vertexScore struct {
	score   float32 // −∞ within S, which no update changes
	inverse float32 // of the degree within the part
}

func (s vertexScore) taken() bool { return s.score < 0 }

// A large part takes its vertices from the queue several at a time, one for every
// verticesPerBatchPlace that it has, so that their rows can be fetched together.
const (
	verticesPerBatchPlace = 2048
	largestBatch          = 16
)

// run returns the prefix with the greatest gain among those that leave large enough sides.
func (s *sweep) run(t *bisect.Task, w *walks, key hash.Key, least leastSides) (best bisect.Cut, gain float64) {
	s.reset(t.Part, key)
	n, volume := int(t.Rows()), t.Volume
	batchSize := min(largestBatch, 1+n/verticesPerBatchPlace)
	var inside, cut weight
	// The gain cannot exceed that of a cut without edges, which falls once S is the larger side.
	for len(s.order) < n-1 && (2*inside < volume || gain <= 0 || t.Gain(inside, 0) > gain) {
		for _, v := range s.nextBatch(t.Part, w, batchSize) {
			if s.scores[v].taken() {
				continue
			}
			cut += s.take(t.Part, w, v)
			inside += t.Degrees[v]
			size := int64(len(s.order))
			now := t.Gain(inside, cut)
			if least.allow(size, t.Size, now) && (best.First == 0 || now > gain) {
				best.First, gain = size, now
			}
		}
	}
	s.second = mem.Resize(s.second, n)
	for v := range s.second {
		s.second[v] = 1
	}
	for _, v := range s.order[:best.First] {
		s.second[v] = 0
	}
	best.Second = s.second
	return best, gain
}

func (s *sweep) reset(p *bisect.Part, key hash.Key) {
	n := int(p.Rows())
	s.scores, s.order = mem.Resize(s.scores, n), mem.Resize(s.order, n)[:0]
	for v := range p.Rows() {
		s.scores[v] = vertexScore{inverse: 1 / float32(max(1, p.InnerDegree(v)))}
	}
	s.queue.clear()
	s.unseen = index(hash.Below(key.Of(0), uint64(n)))
	s.isolatedToo = false
}

// nextBatch returns vertices of the highest score, or a fresh start when the walks from S
// lead nowhere else. One may be listed twice.
func (s *sweep) nextBatch(p *bisect.Part, w *walks, most int) []index {
	s.batch = mem.Resize(s.batch, most)
	batch, count := s.batch, 0
	for count == 0 {
		if s.queue.empty() {
			return append(batch[:0], s.freshStart(p))
		}
		for _, v := range s.queue.pop(most) {
			batch[count] = v
			count += mem.Bit(!s.scores[v].taken())
		}
	}
	if count > 1 {
		for _, v := range batch[:count] {
			prefetch.Start(p.Adjacent[p.Offsets[v]:])
			prefetch.Start(w.from(v))
			prefetch.Start(p.Degrees[v:])
		}
	}
	return batch[:count]
}

// freshStart returns the next vertex outside S, going round from a random one. Those without
// any edge come last, which keeps them together.
func (s *sweep) freshStart(p *bisect.Part) index {
	for passed := index(0); ; passed++ {
		s.isolatedToo = s.isolatedToo || passed == p.Rows()
		if v := s.unseen; !s.scores[v].taken() && (s.isolatedToo || p.Degrees[v] > 0) {
			return v
		}
		s.unseen = (s.unseen + 1) % p.Rows()
	}
}

// take moves v into S, raises the scores that it adds to, and returns the change in the cut.
func (s *sweep) take(p *bisect.Part, w *walks, v index) weight {
	scores := s.scores
	scores[v].score = float32(math.Inf(-1))
	s.order = append(s.order, v)
	row, weights := p.Row(v)
	if len(row) == 0 {
		return 0
	}
	degree, visits := p.InnerDegree(v), w.from(v)
	ofWeight, ofVisit := w.worth(len(row), degree)
	s.risen = mem.Resize(s.risen, len(row)+len(visits))

	var count int
	var toSide weight
	if weights == nil {
		count, toSide = raise(scores, row, ofWeight, s.risen)
	}
	for i, edge := range weights {
		rose, taken := raise(scores, row[i:i+1], ofWeight*float32(edge), s.risen[count:])
		count, toSide = count+rose, toSide+taken*edge
	}
	rose, _ := raise(scores, visits, ofVisit, s.risen[count:])
	for _, u := range s.risen[:count+rose] {
		s.queue.push(u, bucketOf(scores[u].score))
	}
	return degree - 2*toSide
}

// raise adds amount over its degree to each vertex's score. It lists those that reach a higher
// bucket and counts those within S, both without a branch, since neither is predictable.
func raise(scores []vertexScore, vertices []index, amount float32, risen []index) (count int, taken weight) {
	for _, u := range vertices {
		at := &scores[u]
		before := at.score
		after := before + float32(amount*at.inverse) // the conversion forbids a fused multiply-add
		at.score, risen[count] = after, u
		count += mem.Bit(bucketOf(after) != bucketOf(before))
		taken += weight(math.Float32bits(before) >> 31)
	}
	return count, taken
}
