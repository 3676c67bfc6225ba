package initial

import (
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
)

// Growth is the GEM paper's Figure 3: vertices join blocks in breadth-first order from the seeds.
// The first few decide a block's shape, so the ranks synchronise after few vertices at first, and
// after syncGrowth times as many each time.

// tailWaves bounds the synchronisations on a distributed level once the interval has stopped
// growing. A V-cycle reaches the rest sooner.
const tailWaves = 3

// boundedGrowth raises a factor that would take more than 64 synchronisations to bring the interval
// from first to the number of vertices. It aims at twice that number, to be safe from rounding, and
// takes the 64th root by square roots, which are the same on every processor.
func boundedGrowth(syncGrowth, first, vertices float64) float64 {
	least := 2 * vertices / first
	for range 6 {
		least = math.Sqrt(least)
	}
	return max(syncGrowth, least)
}

// Grow runs in lock step: each batch is a random part of the frontier. It returns the number of
// vertices assigned between synchronisations. Collective.
func Grow[B state.Block](p *state.Partition[B], syncGrowth float64, key hash.Key) (intervals []int64) {
	defer p.Active.Suspend()()
	mover, batch, reached := refinement.NewMover(p), make([]local, 0, p.Owned()), make([]bool, p.Owned())
	tail := tailWaves
	if p.Replicated {
		tail = refinement.MaxWaves
	}
	syncGrowth = boundedGrowth(syncGrowth, float64(p.None), float64(p.Vertices()))
	for interval := float64(p.None); tail > 0; interval *= syncGrowth {
		batch = batch[:0]
		for v := range p.Owned() {
			if p.BlockOf(v) == p.None && (reached[v] || nextToBlock(p, v)) {
				batch, reached[v] = append(batch, v), true
			}
		}
		frontier, key := comm.Sum(p.Comm(), int64(len(batch)))[0], key.Step(len(intervals))
		share := interval / float64(frontier)
		if frontier == 0 {
			break
		}
		if interval >= float64(p.Vertices())/2 {
			tail--
		}
		batch = slices.DeleteFunc(batch, func(v local) bool { return hash.Unit(p.Hash(key, v)) >= share })
		assigned := mover.Step(batch, key.Phase("step"))
		if intervals = append(intervals, assigned); assigned == 0 && share >= 1 {
			break
		}
	}
	return intervals
}

func nextToBlock[B state.Block](p *state.Partition[B], v local) bool {
	labels, none := p.Labels, p.None
	return slices.ContainsFunc(p.Neighbors(v), func(u ghost.Cell) bool { return labels[u] != none })
}
