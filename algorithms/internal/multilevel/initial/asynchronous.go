package initial

import (
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
)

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
