package gem

import (
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
)

// Growth is Figure 3: vertices join clusters in breadth-first order from the seeds. The
// first few decide a cluster's shape, so the ranks synchronise after few vertices at first,
// and after SyncGrowth times as many each time.

// maxWaves bounds the synchronisations once the interval has stopped growing. Only a graph
// of great diameter needs more, and what it leaves over gets a cluster later.
const maxWaves = 64

// tailWaves is that bound on a distributed skeleton, where regrouping reaches the rest sooner.
const tailWaves = 3

// grow runs in lock step: each batch is a random part of the frontier.
func (c *clustering[L]) grow() {
	c.recount()
	defer c.stir.ignore()()
	batch := make([]local, 0, c.Owned())
	reached := make([]bool, c.Owned())
	tail := tailWaves
	if c.private {
		tail = maxWaves
	}
	for interval := float64(c.k); tail > 0; interval *= c.SyncGrowth {
		batch = batch[:0]
		for v := range c.Owned() {
			if c.labelOf(v) == c.none && (reached[v] || c.nextToCluster(v)) {
				batch, reached[v] = append(batch, v), true
			}
		}
		frontier := comm.Sum(c.Comm(), int64(len(batch)))[0]
		key, share := c.nextKey(), interval/float64(frontier)
		if interval >= float64(c.Vertices())/2 {
			tail--
		}
		batch = slices.DeleteFunc(batch, func(v local) bool { return hash.Unit(key.Of(c.id(v))) >= share })
		if frontier == 0 {
			break
		}
		c.moves = slices.Grow(c.moves[:0], len(batch)) // nearly all will move
		assigned := c.step(batch)
		c.trace.syncIntervals = append(c.trace.syncIntervals, assigned)
		if assigned == 0 && share >= 1 {
			break
		}
	}
	c.wakeAll()
}

func (c *clustering[L]) nextToCluster(v local) bool {
	labels, none := c.labels, c.none
	return slices.ContainsFunc(c.Neighbors(v), func(u ghost.Cell) bool { return labels[u] != none })
}

// growAsPublished has each rank search its own vertices breadth-first, assigning each against
// its own copy of the centroids. It synchronises after interval vertices on all ranks.
func (c *clustering[L]) growAsPublished(interval float64) {
	c.recount()
	var queue, waiting []local
	queued := make([]bool, c.Owned())
	for v := range c.Owned() {
		if c.labelOf(v) == c.none && len(c.Neighbors(v)) > 0 {
			waiting = append(waiting, v)
		}
	}
	for tail := maxWaves; tail > 0; interval *= c.SyncGrowth {
		waiting = slices.DeleteFunc(waiting, func(v local) bool {
			if !queued[v] && c.nextToCluster(v) {
				queue, queued[v] = append(queue, v), true
			}
			return queued[v]
		})
		quota, visited := math.Ceil(interval/float64(c.Comm().Size())), int64(0)
		for ; len(queue) > 0 && float64(visited) < quota; visited++ {
			v := queue[0]
			queue = c.enqueueNeighbors(queue[1:], queued, v)
			if m, ok := c.improvingMove(v); ok {
				c.moveOnline(m)
			}
		}
		if visited = comm.Sum(c.Comm(), visited)[0]; visited == 0 {
			return
		}
		c.trace.syncIntervals = append(c.trace.syncIntervals, visited)
		c.synchronise()
		if interval >= float64(c.Vertices()) {
			tail--
		}
	}
}

func (c *clustering[L]) enqueueNeighbors(queue []local, queued []bool, v local) []local {
	first := len(queue)
	for _, cell := range c.Neighbors(v) {
		if c.labels[cell] == c.none {
			if owner, u := c.Owner(cell); owner == c.Comm().Rank() && !queued[u] {
				queue, queued[u] = append(queue, u), true
			}
		}
	}
	slices.Sort(queue[first:]) // the order of a row must not matter
	return queue
}
