package dense

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPackedValuesEqualADirectLookUp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 63, 64, 65, 1000} {
		values, indices := make([]int, n), make([]uint32, 3*n)
		for i := range values {
			values[i] = random.IntN(2) * (i + 1)
		}
		var got, want []int
		for i := range indices {
			if indices[i] = uint32(random.IntN(n)); values[indices[i]] != 0 {
				want = append(want, values[indices[i]])
			}
		}
		packed := PackPairs(n, func(yield func(uint32, int) bool) {
			for i, value := range slices.Backward(values) {
				if value != 0 && !yield(uint32(i), value) {
					return
				}
			}
		})
		negated := Map(&packed, func(value int) int { return -value })
		for i, value := range values {
			if negated.At(uint32(i)) != -value || packed.Has(uint32(i)) != (value != 0) {
				t.Errorf("%d values: index %d has %d, want %d", n, i, negated.At(uint32(i)), -value)
			}
		}
		for _, place := range Places(nil, indices, &packed) {
			got = append(got, packed.Values[place])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%d values: got %v, want %v", n, got, want)
		}
	}
}
