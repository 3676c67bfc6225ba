package generate

import (
	"math/bits"

	"pgem/comm"
	"pgem/internal/base/hash"
)

// quotas shares the m edges among the places that draw them, in proportion to a weight.
type quotas struct {
	key        hash.Key
	ceiling    uint64 // on a weight
	m          uint64
	sum, total uint64 // of the weights so far, and of all
}

// classWeights grow by 2^(2/3). Higher classes get their further edges from others' draws.
var classWeights = [...]uint64{16, 25, 40, 64, 102, 161, 256, 406, 645, 1024, 1625, 2580, 4096}

// weight spreads each class over a factor of three, which blurs the steps between them.
func (q *quotas) weight(place uint64) uint64 {
	class := classWeights[min(bits.TrailingZeros64(place), len(classWeights)-1)]
	return min(class/2+hash.Below(q.key.Of(place), class), q.ceiling)
}

// newQuotas lowers the ceiling until no place has to draw more than a third of the others.
// Collective.
func (s *social) newQuotas(c comm.Comm, own span) *quotas {
	q := &quotas{key: s.key.Phase("quotas"), m: uint64(s.m)}
	for q.ceiling = 2 * classWeights[len(classWeights)-1]; ; q.ceiling /= 2 {
		var sum uint64
		for place := own.start; place < own.end; place++ {
			sum += q.weight(place)
		}
		q.total = 0
		for rank, part := range comm.Gather(c, []uint64{sum}) {
			if rank == c.Rank() {
				q.sum = q.total
			}
			q.total += part[0]
		}
		if q.ceiling == 1 || scale(q.m, q.ceiling, q.total) <= uint64(s.n)/3 {
			return q
		}
	}
}

// next returns the quota of the place after the last one asked for.
func (q *quotas) next(place uint64) int {
	before := scale(q.sum, q.m, q.total)
	q.sum += q.weight(place)
	return int(scale(q.sum, q.m, q.total) - before)
}
