package gem

import (
	"pgem/algorithms/internal/admission"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
)

// In lock step, every vertex of a batch decides on the same synchronised state, and all
// moves then take effect at once. Nothing depends on who owns a vertex.

// batches deals the vertices that pass a test into lists by hash, each in memory order.
func (lv *level) batches(key hash.Key, count int, include func(local) bool) [][]local {
	lists := make([][]local, count)
	for v := range lv.Owned() {
		if include(v) {
			b := hash.Below(key.Of(lv.id(v)), uint64(count))
			lists[b] = append(lists[b], v)
		}
	}
	return lists
}

// step runs one batch of k-means, and returns the number of moves on all ranks.
func (c *clustering[L]) step(batch []local) int64 {
	moves := c.moves[:0]
	for i, v := range batch {
		c.lookAhead(batch, i)
		if i+1 < len(batch) {
			prefetch.Each(c.labels, c.Neighbors(batch[i+1]))
		}
		if m, ok := c.improvingMove(v); ok {
			moves = append(moves, m)
			c.slack[v] = awake // unless commit finds that it moved
		}
	}
	c.moves = moves
	if c.inTheOpen() {
		return c.commitOpenly(moves, c.gentleCapacity)
	}
	return c.commit(c.keepBounds(moves, c.gentleCapacity))
}

// capacity is the mass that may pass a gate without breaking a bound.
func (c *clustering[L]) capacity(g gate) admission.Limit {
	if g == exit(g.cluster()) {
		return admission.AtMost(c.spare(g.cluster()))
	}
	return admission.AtMost(c.room(g.cluster()))
}

// gentleDivisor sets the share of its mass that may enter or leave a cluster in one batch.
const gentleDivisor = 4

// gentleCapacity also closes a gate once a fair part of the cluster has changed, on a
// contracted level. Gains were reckoned for the cluster as it was, and a few heavy vertices
// make it another.
func (c *clustering[L]) gentleCapacity(g gate) admission.Limit {
	limit := c.capacity(g)
	if c.loop != nil && !c.edgeCut {
		limit.Enough = max(c.floor, c.sums[g.cluster()].mass)/gentleDivisor + 1
	}
	return limit
}

// keepBounds drops the moves of least priority where together they would break a bound.
func (c *clustering[L]) keepBounds(moves []move, limit func(gate) admission.Limit) []move {
	return c.pass(moves, c.bounded, limit)
}

func (c *clustering[L]) bounded(g gate) bool { return g.cluster() != label(c.none) }

// pass keeps the moves that get through each of their two gates that is guarded.
func (c *clustering[L]) pass(moves []move, guarded func(gate) bool, limit func(gate) admission.Limit) []move {
	key := c.nextKey()
	return keep(moves, c.gates.decide(len(moves), func(i int) crossing {
		m := &moves[i]
		return crossing{m.from, m.to, admission.Claim{Priority: m.priority, Tie: key.Of(c.id(m.v)), Weight: c.mass[m.v]}}
	}, guarded, limit))
}

// commit makes the moves of all ranks at once, and returns their number.
func (c *clustering[L]) commit(moves []move) (made int64) {
	for _, m := range moves {
		c.changes.Set(m.v, L(m.to))
	}
	c.changes.Flush(c.labels)
	return c.account(moves)
}

// account brings the sums up to date with moves that the labels already show, and returns
// the number of moves on all ranks.
//
// Neighbours may move together, so a move's effect on links(c,c) is known only after the
// ghosts arrive. With x and y a cluster's indicator vectors before and after, the change
// y'Ay - x'Ax is (y-x)'A(y+x): each mover's links before plus its links after.
func (c *clustering[L]) account(moves []move) (made int64) {
	c.change = mem.Resize(c.change, c.k+2)
	change := c.change
	clear(change)
	change[c.k+1].mass = weight(len(moves)) // the count rides along
	for i, m := range moves {
		if i+prefetch.Ahead < len(moves) {
			prefetch.Start(c.Neighbors(moves[i+prefetch.Ahead].v))
			prefetch.Each(c.labels, c.Neighbors(moves[i+1].v))
		}
		nowFrom, nowTo := c.stirNeighbors(m.v, L(m.from), L(m.to))
		left, joined := c.share(m.v, 0), c.share(m.v, 0)
		left.links += m.linksFrom + nowFrom
		joined.links += m.linksTo + nowTo
		change[m.from], change[m.to] = change[m.from].minus(left), change[m.to].plus(joined)
		c.slack[m.v] = awake
		if !c.edgeCut {
			c.slack[m.v] = max(0, nowTo-nowFrom)
		}
	}
	for l, d := range sumOverRanks(c.Comm(), change)[:c.k+1] {
		change[l] = c.sums[l].plus(d)
	}
	c.setSums(change[:c.k+1])
	return int64(change[c.k+1].mass)
}
