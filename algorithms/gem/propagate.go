package gem

import (
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/dense"
)

// firstWaves reaches nearly all of a small world. What lies farther is quicker reached
// on a contracted level.
const firstWaves = 8

// propagate spreads the clusters breadth-first, one wave an exchange: a vertex without a
// cluster joins the one that its neighbours vote for. It visits in memory order and keeps no
// sums, so a recount must follow. It returns the number of vertices with edges that the first
// wave missed.
func (c *clustering[L]) propagate(waves int) (missed int64) {
	waiting := c.firstWave()
	missed = comm.Sum(c.Comm(), int64(len(waiting)))[0]
	for wave, left := 1, missed; wave < waves && left > 0; wave++ {
		key := c.nextKey()
		waiting = slices.DeleteFunc(waiting, func(v local) bool {
			l := c.vote(v, c.Neighbors(v), c.labels, key)
			if l != c.none {
				c.changes.Set(v, l)
			}
			return l != c.none
		})
		c.changes.Flush(c.labels)
		before := left
		if left = comm.Sum(c.Comm(), int64(len(waiting)))[0]; left == before {
			break
		}
	}
	return missed
}

// firstWave returns the vertices that it could not reach. Few cells have a label before it
// and most have one after, so it looks them up in a packed copy and then shares them all.
func (c *clustering[L]) firstWave() (waiting []local) {
	key, packed, next := c.nextKey(), dense.Pack(c.labels, c.none), ghost.Owned(c.Graph, c.labels)
	var filtered []ghost.Cell
	for v := range c.Owned() {
		row, labels := c.Neighbors(v), c.labels
		if next[v] != c.none || len(row) == 0 {
			continue
		}
		if !c.Weighted() {
			filtered = dense.Places(filtered, row, &packed)
			row, labels = filtered, packed.Values
		}
		if next[v] = c.vote(v, row, labels, key); next[v] == c.none {
			waiting = append(waiting, v)
		}
	}
	for v, l := range next {
		c.setLabel(local(v), l)
	}
	ghost.Share(c.Graph, c.labels)
	return waiting
}

// vote weighs v's links to a cluster by the cluster's term. K-means on a skeleton gathers the
// hubs that belong nowhere in one loose cluster, and a link to that says little.
func (c *clustering[L]) vote(v local, row []ghost.Cell, labels []L, key hash.Key) L {
	c.tally.count(row, c.Weights(v), labels, c.none)
	best, most, luck := c.none, -1.0, key.Of(c.id(v))
	for _, l := range c.tally.touched {
		votes := float64(c.tally.links[l]) * min(1, c.terms[l]+0.01)
		if votes > most || votes == most && lot(l, luck) > lot(best, luck) {
			best, most = l, votes
		}
	}
	return best
}
