package initial

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
)

// GrowAsynchronously is Grow as the paper's Section V runs it: each rank searches its own vertices
// breadth-first, and assigns each against its own copy of the centroids. The ranks first
// synchronise after interval vertices in all. The result depends on their number. Collective.
func GrowAsynchronously[B state.Block](p *state.Partition[B], interval, syncGrowth float64) (intervals []int64) {
	defer p.Active.Suspend()()
	mover, s, n := refinement.NewMover(p), newSearch(p), float64(p.Vertices())
	syncGrowth = boundedGrowth(syncGrowth, interval, n)
	for tail := refinement.MaxWaves; tail > 0; interval *= syncGrowth {
		// Propagation starts from formed blocks, where the order costs time and decides nothing.
		propagating := math.IsInf(interval, 1) && len(intervals) == 0
		frontier := s.frontier()
		if !propagating {
			s.sortByParent(frontier)
		}
		s.queue, s.visited = append(s.queue, frontier...), 0
		mover.ImproveAsynchronously(s.next(math.Ceil(interval/float64(p.Comm().Size()))), propagating)
		visited := comm.Sum(p.Comm(), s.visited)[0]
		if visited == 0 {
			break
		}
		if intervals = append(intervals, visited); interval >= n {
			tail--
		}
	}
	return intervals
}

// search is one rank's breadth-first search from the assigned vertices.
type search[B state.Block] struct {
	*state.Partition[B]
	queue    []local
	unqueued []bool  // by cell: owned, unassigned and not yet in the queue
	waiting  []local // holds all that are unqueued
	visited  int64
}

func newSearch[B state.Block](p *state.Partition[B]) *search[B] {
	s := &search[B]{Partition: p, unqueued: make([]bool, p.Cells())}
	for v := range p.Owned() {
		if p.BlockOf(v) == p.None && len(p.Neighbors(v)) > 0 {
			s.waiting, s.unqueued[p.Cell(v)] = append(s.waiting, v), true
		}
	}
	return s
}

// frontier takes out the waiting vertices that are next to an assigned one, in memory order.
func (s *search[B]) frontier() (reached []local) {
	s.waiting = slices.DeleteFunc(s.waiting, func(v local) bool {
		cell := s.Cell(v)
		if s.unqueued[cell] && nextToBlock(s.Partition, v) {
			reached, s.unqueued[cell] = append(reached, v), false
		}
		return !s.unqueued[cell]
	})
	return reached
}

// sortByParent puts a frontier in the order of a search whose queue held the assigned vertices: all
// neighbours of the first, then those of the second. A ghost has no row here, so each vertex looks
// for its parent. Seeds that grow in memory order instead leave most of a social graph in one block.
func (s *search[B]) sortByParent(frontier []local) {
	type child struct {
		parent ghost.Cell
		v      local
	}
	children := make([]child, len(frontier))
	for i, v := range frontier {
		children[i] = child{math.MaxUint32, v}
		for _, u := range s.Neighbors(v) {
			if s.Labels[u] != s.None {
				children[i].parent = min(children[i].parent, u)
			}
		}
	}
	slices.SortFunc(children, func(a, b child) int { return cmp.Or(cmp.Compare(a.parent, b.parent), cmp.Compare(a.v, b.v)) })
	for i, c := range children {
		frontier[i] = c.v
	}
}

// next goes on with the search for up to quota vertices.
func (s *search[B]) next(quota float64) iter.Seq[local] {
	return func(yield func(local) bool) {
		for len(s.queue) > 0 && float64(s.visited) < quota {
			s.LookAhead(s.queue, 0)
			v := s.queue[0]
			s.queue = s.queue[1:]
			s.enqueueNeighbors(v)
			if s.visited++; !yield(v) {
				return
			}
		}
	}
}

func (s *search[B]) enqueueNeighbors(v local) {
	first := len(s.queue)
	for _, cell := range s.Neighbors(v) {
		if s.unqueued[cell] {
			_, u := s.Owner(cell)
			s.queue, s.unqueued[cell] = append(s.queue, u), false
		}
	}
	slices.Sort(s.queue[first:]) // the order of a row must not matter
}
