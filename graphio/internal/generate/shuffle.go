package generate

import (
	"math/bits"

	"pgem/internal/base/hash"
)

// shuffle is a random permutation of [0, n) that needs no table. It permutes the next power
// of two, again and again until the result is in range.
type shuffle struct {
	n, mask uint64
	half    uint
	keys    [3]uint64
}

func newShuffle(key hash.Key, n int64) *shuffle {
	width := uint(bits.Len64(uint64(n - 1)))
	return &shuffle{uint64(n), 1<<width - 1, width/2 + 1, [3]uint64{key.Of(0), key.Of(1), key.Of(2)}}
}

func (s *shuffle) of(x uint64) uint64 {
	for {
		for _, key := range &s.keys {
			x = (x + key) * 0x9e3779b97f4a7c15 & s.mask
			x ^= x >> (s.half & 63)
		}
		if x < s.n {
			return x
		}
	}
}
