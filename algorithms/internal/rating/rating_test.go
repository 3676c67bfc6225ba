package rating_test

import (
	"maps"
	"math/rand/v2"
	"testing"

	"pgem/algorithms/internal/rating"
	"pgem/partition"
)

func TestBothMapsEqualGosOwn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const limit = 700
	keyOf := make([]uint64, 5000)
	for i := range keyOf {
		keyOf[i] = 1 + random.Uint64N(1+random.Uint64N(limit-1))
	}
	dense, hashed := rating.NewDense[uint64](limit), rating.Hashed[uint64]{}
	for trial := range 200 {
		row := make([]uint32, random.IntN(1<<(trial%13)))
		keys, weights, want := make([]uint64, len(row)), make([]partition.Weight, len(row)), map[uint64]partition.Weight{}
		for i := range row {
			row[i], weights[i] = random.Uint32N(uint32(len(keyOf))), partition.Weight(1+trial%2*random.IntN(1000))
			keys[i] = keyOf[row[i]]
			want[keys[i]] += weights[i]
		}
		got := map[uint64]partition.Weight{}
		for _, at := range hashed.Count(keys, weights) {
			entry := hashed.Take(at)
			got[entry.Key] += entry.Weight
		}
		if !maps.Equal(got, want) {
			t.Fatalf("trial %d: the hashed map has %v, want %v", trial, got, want)
		}

		if trial%2 == 0 {
			weights = nil
		}
		const own = 1
		clear(got)
		if inside := rating.Count(&dense, row, weights, keyOf, own); inside > 0 {
			dense.Add(own, inside)
		}
		dense.AddAll(keys, weights)
		for _, key := range dense.Keys {
			got[key] += dense.Weights[key] / 2
		}
		if !maps.Equal(got, want) {
			t.Fatalf("trial %d: the dense map has %v, want %v", trial, got, want)
		}
	}
}
