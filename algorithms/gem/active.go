package gem

import (
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
)

// awake is the slack of a vertex that the next sweep must look at.
const awake weight = -1

func (c *clustering[L]) wakeAll() {
	c.slack = mem.Resize(c.slack, int(c.Owned()))
	for v := range c.slack {
		c.slack[v] = awake
	}
	c.stir.discard()
}

// slackFromLinks turns each vertex's links to its own cluster, held in slack, into its slack:
// its lead if all its other links went to one rival. Whatever its lead, a vertex that lowers
// its own cluster's term, with 2·links+loop under the term times its degree, is awake.
func (c *clustering[L]) slackFromLinks() {
	for v := range c.Owned() {
		own, inside, degree, loop := c.labelOf(v), c.slack[v], c.degree[v], c.loopAt(v)
		c.slack[v] = inside - (degree - loop - inside) - 1
		if own == c.none || !c.edgeCut && float64(2*inside+loop) < c.terms[own]*float64(degree) {
			c.slack[v] = awake
		}
	}
	c.stir.discard()
}

// stirNeighbors notes how far v's move may have narrowed each neighbour's lead: by the edge's
// weight, or twice that if v left the neighbour's cluster. It returns v's present links to its
// old and new clusters.
func (c *clustering[L]) stirNeighbors(v local, from, to L) (linksFrom, linksTo weight) {
	labels, row, weights := c.labels, c.Neighbors(v), c.Weights(v)
	if c.stir.ignored {
		return linksToTwo(row, weights, labels, from, to)
	}
	if weights != nil {
		stir := c.stir.byCell()
		for i, u := range row {
			w, l := weights[i], labels[u]
			left, joined := w&-weight(mem.Bit(l == from)), w&-weight(mem.Bit(l == to))
			linksFrom, linksTo = linksFrom+left, linksTo+joined
			stir[u] += w + left - joined
		}
		return linksFrom, linksTo
	}
	// Most neighbours are in the new cluster; listing the others first spares their cache misses.
	c.elsewhere = mem.Resize(c.elsewhere, len(row))
	elsewhere, n := c.elsewhere, 0
	for _, u := range row {
		elsewhere[n] = u
		n += mem.Bit(labels[u] != to)
	}
	if c.stir.canList(n) {
		for _, u := range elsewhere[:n] {
			left := weight(mem.Bit(labels[u] == from))
			linksFrom += left
			c.stir.list(u, 1+left)
		}
		return linksFrom, weight(len(row) - n)
	}
	stir := c.stir.byCell()
	prefetch.Each(stir, elsewhere[:n])
	for _, u := range elsewhere[:n] {
		left := weight(mem.Bit(labels[u] == from))
		linksFrom += left
		stir[u] += 1 + left
	}
	return linksFrom, weight(len(row) - n)
}

// wake charges the moves since the last call to their neighbours' slack.
func (c *clustering[L]) wake() {
	c.stir.drain(func(v local, by weight) { c.slack[v] = max(awake, c.slack[v]-by) })
}
