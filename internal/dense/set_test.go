package dense

import (
	"math/rand/v2"
	"reflect"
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
		packed := Pack(values, 0)
		fromPairs := PackPairs(n, func(yield func(uint32, int) bool) {
			for i, value := range slices.Backward(values) {
				if value != 0 && !yield(uint32(i), value) {
					return
				}
			}
		})
		if !reflect.DeepEqual(packed, fromPairs) {
			t.Errorf("%d values: %v from the array, but %v from its pairs", n, packed, fromPairs)
		}
		for _, place := range Places(nil, indices, &packed) {
			got = append(got, packed.Values[place])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%d values: got %v, want %v", n, got, want)
		}
	}
}
