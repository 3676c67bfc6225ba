package leiden

import (
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
)

const (
	// sweepBatches divide a sweep. More cost collectives and cache misses, and gain no quality.
	sweepBatches = 4
	// windowArcs and their tallies fit the processor's second cache.
	windowArcs = 4096
)

// window holds the next vertices of a batch with their neighbours' slots. An arc costs two dependent
// cache misses, for its slot and for the tally. Taken a window at a time, and not a row, they overlap.
type window struct {
	visits []visit
	slots  []slot
}

// visit is a vertex about to decide.
type visit struct {
	local      local
	cell       ghost.Cell
	slot       slot
	start, end int // of its row in the window
	size       weight
}

// batchOf draws the batch of any vertex.
func batchOf(key hash.Key, v vertex, count int) int {
	return int(hash.Below(key.Of(uint64(v)), uint64(count)))
}

// sweep calls decide for the listed vertices, in so many batches, and then replaces each of sums with
// its sum over all ranks. The moves of a batch take effect together; on a replicated level, each at
// once. Among groups, only a vertex that is alone decides. Collective.
func (c *clustering) sweep(vertices []local, key hash.Key, count int, sums []int64, decide func(*visit)) {
	batches := make([][]local, count)
	for b := range batches {
		batches[b] = make([]local, 0, (len(vertices)+len(vertices)/8)/count)
	}
	for _, v := range vertices {
		b := batchOf(key, c.Vertex(v), count)
		batches[b] = append(batches[b], v)
	}
	for b, batch := range batches {
		if c.remote != nil {
			c.remote.fetch(batch)
		}
		for len(batch) > 0 {
			batch = c.fillWindow(batch)
			for i := range c.window.visits {
				decide(&c.window.visits[i])
			}
		}
		if b < count-1 {
			c.publish(nil)
		}
	}
	c.publish(sums)
}

// fillWindow takes the first vertices of a batch, and returns the others.
func (c *clustering) fillWindow(batch []local) (rest []local) {
	visits, cells, sizes, room := c.window.visits[:0], mem.Cast[ghost.Cell](c.window.slots[:cap(c.window.slots)])[:0], c.Weight[0], windowArcs
	if c.Replicated {
		room = 1
	}
	taken := 0
	for ; taken < len(batch) && len(cells)+len(visits) < room; taken++ {
		c.LookAhead(batch, taken)
		v := batch[taken]
		cell, start := c.Cell(v), len(cells)
		if c.community == nil || c.alone(slot(cell)) {
			cells = append(cells, c.Neighbors(v)...)
			visits = append(visits, visit{v, cell, c.slotOf[cell], start, len(cells), sizes[v]})
		}
	}
	if c.community != nil {
		prefetch.Each(c.community, cells)
		for _, v := range visits {
			turnBack(cells[v.start:v.end], c.community, v.cell)
		}
	}
	slots := mem.Cast[slot](cells[:cap(cells)])[:len(cells)]
	prefetch.Each(c.slotOf, slots)
	gather(slots, cells, c.slotOf)
	if c.many {
		prefetch.Each(c.tallies, slots)
	}
	c.window = window{visits, slots}
	return batch[taken:]
}

// turnBack makes loops of the arcs that leave a cell's community.
func turnBack(row []ghost.Cell, community []slot, self ghost.Cell) {
	own := community[self]
	for i, u := range row {
		row[i] = u ^ (u^self)&-ghost.Cell(mem.Bit(community[u] != own))
	}
}

// gather looks up cells. The values may take their place.
//
//go:noinline
func gather[T any](values []T, cells []ghost.Cell, byCell []T) {
	values = values[:len(cells)]
	for i, u := range cells {
		values[i] = byCell[u]
	}
}

// rate adds up a row by cluster, in place. It returns the links to the vertex's own, and the other
// clusters, whose links the caller must clear.
//
// Most neighbours share a cluster, and adding them to one counter in memory would chain each on
// the last. So the first loop only sets the others aside. No loop has a branch to mispredict.
func (c *clustering) rate(v *visit) (inside weight, others []slot) {
	row, tallies, own, n := c.window.slots[v.start:v.end], c.tallies, v.slot, 0
	if c.Weighted() {
		weights := c.Weights(v.local)[:len(row)]
		for i, s := range row {
			t := &tallies[s]
			row[n] = s
			n += mem.Bit(t.links == 0) & mem.Bit(s != own)
			t.links += weights[i]
		}
		inside, tallies[own].links = tallies[own].links, 0
		return inside, row[:n]
	}
	for _, s := range row {
		row[n] = s
		n += mem.Bit(s != own)
	}
	foreign := row[:n]
	n = 0
	for _, s := range foreign {
		t := &tallies[s]
		row[n] = s
		n += mem.Bit(t.links == 0)
		t.links++
	}
	return weight(len(row) - len(foreign)), row[:n]
}

// linksInside is rate for the vertex's own cluster alone.
func (c *clustering) linksInside(v *visit) weight {
	inside, others := c.rate(v)
	for _, other := range others {
		c.tallies[other].links = 0
	}
	return inside
}

// best returns the rated cluster of the greatest merit, and clears the ratings. The merit is noMerit
// if there is none. Ties go by a hash of the leader, since rows are in no particular order.
func (c *clustering) best(rated []slot, rate float64, key hash.Key) (winner slot, most float64) {
	most = noMerit
	tallies := c.tallies
	for _, s := range rated {
		t := &tallies[s]
		m := merit(t.links, t.size, rate)
		t.links = 0
		if m >= most && (m > most || key.Of(uint64(c.leaderOf(s))) < key.Of(uint64(c.leaderOf(winner)))) {
			winner, most = s, m
		}
	}
	return winner, most
}
