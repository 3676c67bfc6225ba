package leiden

import (
	"math"
	"math/bits"

	"pgem/internal/base/mem"
)

// packed is a vertex's first cluster: the leader, above the leading bits of a float32. That is the
// cluster's size as far as the vertex knew it on joining, which is good while a cluster is small.
// It is never zero.
type packed uint64

const (
	sizeBits   = 24
	leaderBits = 64 - sizeBits
)

func pack(leader vertex, size float32) packed {
	return packed(leader)<<sizeBits | packed(math.Float32bits(size)>>(32-sizeBits)) | 1
}

func (p packed) leader() vertex { return vertex(p >> sizeBits) }
func (p packed) size() float32  { return math.Float32frombits(uint32(p) << (32 - sizeBits)) }

// hashed spreads the leader over the high bits.
func (p packed) hashed() uint64 { return uint64(p.leader()) * 0x9e3779b97f4a7c15 }

const (
	bucketBits = 11
	buckets    = 1 << bucketBits
)

// largeSizes sums the sizes of all clusters in buckets, by hash. What a bucket has above twice the mean is
// put down to each cluster in it, which stops a large one from growing. All ranks hold the same.
type largeSizes struct {
	sums   [buckets]int64
	excess [buckets]float32
	// changes are to be summed over the ranks, and then applied. The last counts the moves.
	changes [buckets + 1]int64
}

func bucketOf(cluster packed) uint64 { return cluster.hashed() >> (64 - bucketBits) }

func (l *largeSizes) add(cluster packed, size weight) { l.changes[bucketOf(cluster)] += int64(size) }

func (l *largeSizes) move(from, to packed, size weight) {
	l.add(from, -size)
	l.add(to, size)
	l.changes[buckets]++
}

func (l *largeSizes) applyChanges() (moves int64) {
	var total int64
	for i := range l.sums {
		l.sums[i] += l.changes[i]
		total += l.sums[i]
	}
	for i, sum := range l.sums {
		l.excess[i] = float32(max(0, float64(sum)-float64(total)/(buckets/2)))
	}
	moves = l.changes[buckets]
	clear(l.changes[:])
	return moves
}

func (l *largeSizes) estimate(cluster packed) float32 {
	return cluster.size() + l.excess[bucketOf(cluster)]
}

// packedRating is a hashed rating map. Unlike rating.Hashed, it counts packed clusters of one leader as
// the same, and keeps the greatest of their sizes.
type packedRating struct {
	table []rated // empty between rows, and cut to the size that a row needs
	shift uint
	used  []uint32
}

type rated struct {
	cluster packed
	links   weight
}

// placeIn returns where a cluster is in a table, or belongs.
func placeIn(table []rated, shift uint, cluster packed) uint64 {
	at := cluster.hashed() >> (shift & 63)
	// The minimum is zero for an empty place or the cluster's own: one test for both.
	for min(table[at].cluster, (table[at].cluster^cluster)>>sizeBits) != 0 {
		at = (at + 1) & uint64(len(table)-1)
	}
	return at
}

// count adds up a row. Its arcs weigh 1 if weights is nil.
func (r *packedRating) count(row []packed, weights []weight) {
	// Few places are taken, since each collision is a mispredicted branch.
	width := max(11, bits.Len(uint(len(row)))+2)
	if cap(r.table) < 1<<width {
		r.table, r.used = make([]rated, 1<<width), make([]uint32, 1<<width/4)
	}
	r.table, r.shift = r.table[:1<<width], uint(64-width)
	table, shift, used, n := r.table, r.shift, r.used[:len(row)], 0
	for i, cluster := range row {
		at, link := placeIn(table, shift, cluster), weight(1)
		if weights != nil {
			link = weights[i]
		}
		e := &table[at]
		used[n] = uint32(at)
		n += mem.Bit(e.cluster == 0)
		e.cluster, e.links = max(e.cluster, cluster), e.links+link
	}
	r.used = r.used[:n]
}

// withdraw returns a cluster's entry, which may be empty, and keeps it from being the best.
func (r *packedRating) withdraw(cluster packed) rated {
	e := &r.table[placeIn(r.table, r.shift, cluster)]
	withdrawn := *e
	e.links = 0
	return withdrawn
}

// best returns the cluster of the greatest merit above least, which is not negative, or else zero. It
// empties the map. Ties go by a hash of the leader and the salt.
//
// A score is the leading bits of a merit above that hash, so that one comparison decides without a branch.
func (r *packedRating) best(sizes *largeSizes, rate, least float32, salt uint64) (winner packed) {
	const tieBreak = 1<<leaderBits - 1
	leading := func(merit float32) int64 { return int64(math.Float32bits(merit)>>(32-sizeBits)) << leaderBits }
	table, top := r.table, leading(least)|tieBreak
	for _, at := range r.used {
		e := table[at]
		table[at] = rated{}
		if leading(float32(e.links))|tieBreak < top {
			continue
		}
		merit := float32(e.links) - float32(rate*sizes.estimate(e.cluster))
		score := leading(merit) | int64((uint64(e.cluster.leader())*(salt|1)+salt>>sizeBits)&tieBreak)
		winner ^= (winner ^ e.cluster) & -packed(mem.Bit(score > top))
		top = max(top, score)
	}
	return winner
}
