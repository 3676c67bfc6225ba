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

// Grow runs in lock step: each batch is a random part of the frontier. It returns the number of
// vertices assigned between synchronisations. Collective.
func Grow[B state.Block](p *state.Partition[B], syncGrowth float64, key hash.Key) (intervals []int64) {
	defer p.Active.Suspend()()
	mover, batch, reached := refinement.NewMover(p), make([]local, 0, p.Owned()), make([]bool, p.Owned())
	tail := tailWaves
	if p.Replicated {
		tail = refinement.MaxWaves
	}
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

// GrowAsynchronously is Grow as the paper's Section V runs it: each rank searches its own vertices
// breadth-first, and assigns each against its own copy of the centroids. The ranks first
// synchronise after interval vertices in all. The result depends on their number. Collective.
func GrowAsynchronously[B state.Block](p *state.Partition[B], interval, syncGrowth float64) (intervals []int64) {
	mover, queued := refinement.NewMover(p), make([]bool, p.Owned())
	var queue, waiting []local
	for v := range p.Owned() {
		if p.BlockOf(v) == p.None && len(p.Neighbors(v)) > 0 {
			waiting = append(waiting, v)
		}
	}
	for tail := refinement.MaxWaves; tail > 0; interval *= syncGrowth {
		waiting = slices.DeleteFunc(waiting, func(v local) bool {
			if !queued[v] && nextToBlock(p, v) {
				queue, queued[v] = append(queue, v), true
			}
			return queued[v]
		})
		quota, visited := math.Ceil(interval/float64(p.Comm().Size())), int64(0)
		for ; len(queue) > 0 && float64(visited) < quota; visited++ {
			v := queue[0]
			queue = enqueueNeighbors(p, queue[1:], queued, v)
			mover.Improve(v)
		}
		if visited = comm.Sum(p.Comm(), visited)[0]; visited == 0 {
			break
		}
		if intervals = append(intervals, visited); p.Comm().Size() > 1 {
			p.Synchronise()
		}
		if interval >= float64(p.Vertices()) {
			tail--
		}
	}
	return intervals
}

func enqueueNeighbors[B state.Block](p *state.Partition[B], queue []local, queued []bool, v local) []local {
	first := len(queue)
	for _, cell := range p.Neighbors(v) {
		if p.Labels[cell] == p.None {
			if owner, u := p.Owner(cell); owner == p.Comm().Rank() && !queued[u] {
				queue, queued[u] = append(queue, u), true
			}
		}
	}
	slices.Sort(queue[first:]) // the order of a row must not matter
	return queue
}
