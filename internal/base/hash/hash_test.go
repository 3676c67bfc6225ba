package hash_test

import (
	"math"
	"math/bits"
	"testing"

	"pgem/internal/base/hash"
)

// Key 0 is the SplitMix64 generator from state 0, whose first outputs are well known.
func TestOfIsSplitMix64(t *testing.T) {
	for x, want := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := hash.Key(0).Of(uint64(x)); got != want {
			t.Errorf("Of(%d) = %#x, want %#x", x, got, want)
		}
	}
}

func TestStreamsShareNoValues(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range hash.Key(4) {
		for i, key := range []hash.Key{
			seed, seed.Step(0), seed.Step(1), seed.Step(0).Step(1), seed.Step(1).Step(0),
			seed.Phase("ab"), seed.Phase("ba"), seed.Phase("ab").Step(0),
		} {
			for x := range uint64(1000) {
				if seen[key.Of(x)] {
					t.Fatalf("stream %d of seed %d repeats a value at %d", i, seed, x)
				}
				seen[key.Of(x)] = true
			}
		}
	}
}

func TestEachInputBitFlipsHalfTheOutput(t *testing.T) {
	const samples = 2000
	for bit := range 64 {
		flipped := 0
		for x := range uint64(samples) {
			flipped += bits.OnesCount64(hash.Mix(x) ^ hash.Mix(x^1<<bit))
		}
		if mean := float64(flipped) / samples; math.Abs(mean-32) > 1 {
			t.Errorf("bit %d flips %.1f of 64 bits", bit, mean)
		}
	}
}

func TestBelowAndUnitAreEven(t *testing.T) {
	const bins, each = 10, 10000
	var below, unit [bins]float64
	for x := range uint64(bins * each) {
		below[hash.Below(hash.Key(1).Of(x), bins)]++
		unit[int(bins*hash.Unit(hash.Key(2).Of(x)))]++
	}
	for bin := range bins {
		if limit := 4 * math.Sqrt(each); math.Abs(below[bin]-each) > limit || math.Abs(unit[bin]-each) > limit {
			t.Errorf("bin %d holds %v and %v, want about %d", bin, below[bin], unit[bin], each)
		}
	}
}

func TestRangesAreHalfOpen(t *testing.T) {
	if hash.Below(0, 1<<40) != 0 || hash.Below(math.MaxUint64, 1<<40) != 1<<40-1 {
		t.Error("Below does not span [0, n)")
	}
	if hash.Unit(0) != 0 || hash.Unit(math.MaxUint64) >= 1 {
		t.Error("Unit does not span [0, 1)")
	}
}
