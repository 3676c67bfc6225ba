package generate

import (
	"slices"

	"pgem/internal/base/hash"
	"pgem/internal/base/power"
)

// stream is the sequence of random numbers of one unit of work.
type stream struct {
	key   hash.Key
	drawn uint64
}

func (s *stream) next() uint64 {
	s.drawn++
	return s.key.Of(s.drawn)
}

func (s *stream) below(n int) int { return int(hash.Below(s.next(), uint64(n))) }

// powerLaw draws whole numbers from least to most, k with a chance in proportion to k^-exponent.
type powerLaw struct {
	least, most int
	cumulative  []uint64
}

func newPowerLaw(least, most int64, exponent float64) powerLaw {
	law := powerLaw{least: int(least), most: int(most)}
	var sum uint64
	for k := least; k <= most; k++ {
		sum += uint64(power.Of(float64(least)/float64(k), exponent) * (1 << 40))
		law.cumulative = append(law.cumulative, sum)
	}
	return law
}

func (l powerLaw) mean() float64 {
	mean := float64(l.most + 1)
	for _, atMost := range l.cumulative {
		mean -= float64(atMost) / float64(l.cumulative[len(l.cumulative)-1])
	}
	return mean
}

func (l powerLaw) draw(random *stream) int {
	at, _ := slices.BinarySearch(l.cumulative, 1+hash.Below(random.next(), l.cumulative[len(l.cumulative)-1]))
	return l.least + at
}
