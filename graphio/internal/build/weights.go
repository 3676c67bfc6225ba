package build

import (
	"math"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

const (
	// maxDigits keeps a scaled weight among the integers that a float64 holds exactly.
	maxDigits   = 1e15
	minExponent = -300
)

// Scale relates fixed-point weights to those of the file.
type Scale struct {
	// Exponent is the power of ten that a fixed-point weight of 1 stands for.
	Exponent int
	// Raised counts the arcs that were too light for the scale, and got its least weight.
	Raised int64
}

// toFixedPoint converts weights in place. Integers whose sum fits stay as they are. The
// others are scaled by a power of ten, which keeps the decimals that people write exact.
// Collective.
func toFixedPoint(c comm.Comm, weights []float64) ([]partition.Weight, Scale) {
	scale := Scale{Exponent: chooseExponent(c, weights)}
	fixed, factor := mem.Cast[partition.Weight](weights), math.Pow10(-scale.Exponent)
	common := partition.Weight(maxDigits) // the largest power of ten that divides all
	for i, w := range weights {
		fixed[i] = partition.Weight(math.Round(w * factor))
		if fixed[i] == 0 && w > 0 {
			fixed[i] = 1
			scale.Raised++
		}
		for common > 1 && fixed[i]%common != 0 {
			common /= 10
		}
	}
	scale.Raised = comm.Sum(c, scale.Raised)[0]
	divisor := partition.Weight(1)
	for common = comm.Min(c, common)[0]; divisor < common && scale.Exponent < 0; scale.Exponent++ {
		divisor *= 10
	}
	if divisor > 1 {
		for i := range fixed {
			fixed[i] /= divisor
		}
	}
	return fixed, scale
}

func chooseExponent(c comm.Comm, weights []float64) int {
	var heaviest float64
	var fractions int64
	for _, w := range weights {
		heaviest = max(heaviest, w)
		fractions |= int64(mem.Bit(w != math.Floor(w)))
	}
	// Non-negative floats are ordered as their bits are.
	most := comm.Max(c, int64(math.Float64bits(heaviest)), fractions)
	if heaviest = math.Float64frombits(uint64(most[0])); heaviest == 0 {
		return 0
	}
	// An integer bound on the sum, as a sum of floats would depend on the rank count.
	const steps = 1 << 16
	var sum int64
	for _, w := range weights {
		sum += int64(w/heaviest*steps) + 1
	}
	multiple := float64(comm.Sum(c, sum)[0]) / steps
	// Rounding adds at most 1 to each weight, for which a 64th of the room is ample.
	room := float64(partition.MaxTotalWeight-partition.MaxTotalWeight/64) / multiple
	if most[1] == 0 && heaviest <= room {
		return 0
	}
	exponent := minExponent
	for heaviest*math.Pow10(-exponent) > min(room, maxDigits) {
		exponent++
	}
	return exponent
}
