package lrw

import (
	"pgem/algorithms/internal/rowcache"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// These loops take most of a run. About half the arcs of a step reach a new slot, and about
// one sum in ten survives, so no branch on either could be predicted: each loop writes to its
// list every time and counts only what it wants. Inlined, they would lose their registers.

// scatter adds share to the sums of the neighbours, and lists new ones in touched from count
// on. It returns the new count and the largest sum so far.
//
//go:noinline
func scatter(sums []mass, touched []rowcache.Slot, count int, largest mass, neighbors []rowcache.Slot, share mass) (int, mass) {
	for _, slot := range neighbors {
		sum := sums[slot]
		touched[count] = slot
		count += mem.Bit(sum == 0)
		sum += share
		sums[slot], largest = sum, max(largest, sum)
	}
	return count, largest
}

// scatterWeighted is scatter with a share for each unit of weight.
//
//go:noinline
func scatterWeighted(sums []mass, touched []rowcache.Slot, count int, largest mass,
	neighbors []rowcache.Slot, weights []partition.Weight, share float64,
) (int, mass) {
	weights = weights[:len(neighbors)]
	for i, slot := range neighbors {
		sum := sums[slot]
		touched[count] = slot
		count += mem.Bit(sum == 0)
		sum += mass(int64(float64(weights[i]) * share))
		sums[slot], largest = sum, max(largest, sum)
	}
	return count, largest
}

// collect clears the touched sums, and lists those of floor or more in buffer's storage.
//
//go:noinline
func collect(buffer []entry, sums []mass, touched []rowcache.Slot, floor mass) []entry {
	kept, count := mem.Resize(buffer, len(touched)), 0
	for _, slot := range touched {
		sum := sums[slot]
		kept[count], sums[slot] = entry{slot, sum}, 0
		count += mem.Bit(sum >= floor)
	}
	return kept[:count]
}
