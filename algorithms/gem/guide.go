package gem

import (
	"pgem/algorithms/internal/multilevel/coarsening"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/partition"
)

const (
	// fewPerBlock is the number of skeleton vertices below which a block has no clear shape.
	fewPerBlock = 30
	// Up to cheapFactor times the size of a replicated level, a whole graph is partitioned about as
	// quickly as its skeleton, and better.
	cheapFactor = 24
	// degenerateShare of the loss must come from degenerate blocks for them to matter.
	degenerateShare = 0.025
	// mendingGain is the share of the loss that a V-cycle must remove from a doubtful result for
	// another to follow.
	mendingGain = 0.1
)

// needsSkeleton reports whether a skeleton of the given size would save time, and be a guide to the
// rest of the graph. Collective.
func needsSkeleton(whole *state.Level, degrees coarsening.Degrees, size int64, k int) bool {
	return whole.Edges() > cheapFactor*whole.Thresholds.Replication && size >= fewPerBlock*int64(k) &&
		!degrees.Hubless() && !coarsening.RichInLeaves(whole)
}

// hasDegenerateBlocks reports whether enough of the loss comes from blocks that are both small and
// far looser than the partition as a whole. These are the remains of a poor seed, which a V-cycle
// can move to a community that has no block of its own.
func hasDegenerateBlocks(blocks *state.Blocks) bool {
	k := blocks.K()
	links, volume := blocks.Assigned()
	assigned := blocks.TotalWeight(0) - blocks.Weight[0][k]
	overall, lost := float64(links)/float64(max(1, volume)), 0.0
	for b, term := range blocks.Terms[:k] {
		if blocks.Weight[0][b] < assigned/partition.Weight(2*k) && term < 0.7*overall {
			lost += overall - term
		}
	}
	return lost > degenerateShare*blocks.Score().Loss
}
