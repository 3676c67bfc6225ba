package gem

import (
	"pgem/ghost"
	"pgem/partition"
)

// defaultPrivateSize is the number of vertices plus edges up to which a level is copied to
// every rank. Working on it alone is quicker than the collectives of lock step, and its heavy
// vertices are safer moved one at a time.
const defaultPrivateSize = 30_000

// small also admits the few hundred vertices that, however dense, are not much larger.
func (c *clustering[L]) small() bool {
	n := c.Vertices()
	return n+c.Edges() <= c.privateSize || n <= c.privateSize && n*n <= 5*c.privateSize
}

// regroupPrivately has every rank do the same work on its own copy of a small level.
func (c *clustering[L]) regroupPrivately() {
	copied := newClustering[L](c.run, c.replicate(), c.goal)
	copied.labels = partition.Everyone(c.Comm(), c.Layout, ghost.Owned(c.Graph, c.labels))
	copied.setSums(c.sums)
	copied.wakeAll()
	copied.regroupOrRestart()
	for cell := range c.labels {
		c.labels[cell] = copied.labels[c.VertexAt(ghost.Cell(cell))]
	}
	c.setSums(copied.sums)
	c.wakeAll()
}

// privateStarts is the number of starts tried on a private level, where they cost little.
const privateStarts = 6

// bestStart seeds and grows the clusters of a coarsest level that has none.
func (c *clustering[L]) bestStart() {
	var best snapshot[L]
	for trial := range privateStarts {
		c.forget()
		c.plantSeeds()
		c.grow()
		if !c.private {
			return
		}
		c.assignRest()
		c.refine(c.Rounds)
		if trial == 0 || c.score().beats(best.score) {
			best = c.save()
		}
	}
	c.restore(best)
}

// With few clusters the outcome hangs on where the seeds fall, so a private level is also
// clustered afresh, restartBudget/k times but at most maxRestarts.
const restartBudget, maxRestarts = 48, 6

func (c *clustering[L]) regroupOrRestart() {
	c.regroup()
	best := c.save()
	for range min(maxRestarts, restartBudget/c.k) {
		c.forget()
		c.plantSeeds()
		c.grow()
		c.regroup()
		if c.score().beats(best.score) {
			best = c.save()
		}
	}
	c.restore(best)
}
