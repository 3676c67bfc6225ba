package gem

import (
	"math"
	"slices"

	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

const (
	groupRounds  = 2
	groupBatches = 3 // in a round
	// groupPenalty is the resolution of the modularity that rates a group, for each cluster.
	groupPenalty = 0.3
	// groupBlock is the number of arcs whose badges are fetched before any is looked at.
	groupBlock = 2048
)

// badge is a group's name, which is the vertex that founded it, above 16 bits that give its
// mass as the round began, rounded down. So one load tells a vertex all that it needs to
// know of a neighbour's group, and the same on any rank. No badge is zero.
type badge uint64

// roughMass is the low part of a badge.
type roughMass uint16

func roughly(mass weight) roughMass { return roughMass(math.Float32bits(float32(mass)) >> 15) }

func newBadge(name partition.Vertex, mass roughMass) badge { return badge(name+1)<<16 | badge(mass) }

func (b badge) name() partition.Vertex { return partition.Vertex(b>>16) - 1 }
func (b badge) mass() float64          { return float64(math.Float32frombits(uint32(uint16(b)) << 15)) }

// grouper runs size-limited label propagation inside the clusters, in lock step.
type grouper[L narrow] struct {
	*clustering[L]
	limit   weight
	penalty float64 // for each unit of a vertex's degree and of a group's mass
	badges  []badge // by cell

	applications []application
	kin          []badge // of a block's neighbours in their own clusters
	kinWeights   []weight
	counter      badgeCounter
}

// findGroups returns the name of each owned vertex's group. A group lies inside one cluster,
// and is no heavier than limit unless it is a single vertex.
func (c *clustering[L]) findGroups(limit weight) []partition.Vertex {
	g := &grouper[L]{
		clustering: c, limit: limit, penalty: groupPenalty * float64(c.k) / float64(max(1, c.totalMass())),
		badges: mem.Make[badge](c.Cells()),
	}
	for cell := range g.badges {
		g.badges[cell] = newBadge(c.VertexAt(ghost.Cell(cell)), 0)
	}
	var groups registry
	if c.inTheOpen() {
		groups = newOpenRegistry(c.level, limit)
	} else {
		groups = newFounderRegistry(c.level, limit)
	}
	for round := range groupRounds {
		groups.weigh(g.badges, round == 0)
		key := c.nextKey()
		for _, batch := range c.batches(key, groupBatches, func(v local) bool { return c.mass[v] < limit }) {
			groups.enrol(g.badges, g.apply(batch, key.Step(0)), key.Step(0))
		}
	}
	names := make([]partition.Vertex, c.Owned())
	for v := range c.Owned() {
		names[v] = g.badges[c.Cell(v)].name()
	}
	return names
}

// apply returns the groups that the vertices of a batch would rather be in, valid until the next call.
func (g *grouper[L]) apply(batch []local, key hash.Key) []application {
	g.applications = slices.Grow(g.applications[:0], len(batch))
	var ends []int
	for len(batch) > 0 {
		ends = g.fetchKin(batch, ends[:0])
		start := 0
		for i, end := range ends {
			v := batch[i]
			if to, gain := g.bestGroup(v, start, end, key); gain > 0 {
				g.applications = append(g.applications, application{to, v, g.priority(v, gain)})
			}
			start = end
		}
		batch = batch[len(ends):]
	}
	return g.applications
}

// fetchKin fills kin for the first vertices of a batch, and appends where each one's part
// ends. Nothing here branches on a fetched value, so the cache misses of many short rows overlap.
func (g *grouper[L]) fetchKin(batch []local, ends []int) []int {
	labels, badges, n := g.labels, g.badges, 0
	for i, v := range batch {
		row := g.Neighbors(v)
		if len(ends) > 0 && n+len(row) > groupBlock {
			break
		}
		if room := max(groupBlock, len(row)); len(g.kin) < room {
			g.makeRoom(room)
		}
		g.lookAhead(batch, i)
		prefetch.Each(badges, row)
		prefetch.Each(labels, row)
		n = fetchRow(g.kin, g.kinWeights, n, row, g.Weights(v), badges, labels, g.labelOf(v))
		ends = append(ends, n)
	}
	return ends
}

// makeRoom discards what kin holds. Only the first row of a block can need it.
func (g *grouper[L]) makeRoom(arcs int) {
	arcs += arcs / 8
	g.kin, g.kinWeights = make([]badge, arcs), slices.Repeat([]weight{1}, arcs)
}

func fetchRow[L narrow](kin []badge, kinWeights []weight, n int, row []ghost.Cell, weights []weight, badges []badge, labels []L, own L) int {
	if weights == nil {
		for _, u := range row {
			kin[n] = badges[u]
			n += mem.Bit(labels[u] == own)
		}
		return n
	}
	for i, u := range row {
		kin[n], kinWeights[n] = badges[u], weights[i]
		n += mem.Bit(labels[u] == own)
	}
	return n
}

// bestGroup rates each group in kin[start:end] by v's links to it, less what a group of that
// mass would get by chance, as modularity does. It returns the best and its lead over v's own.
func (g *grouper[L]) bestGroup(v local, start, end int, key hash.Key) (best badge, gain float64) {
	own, mass := g.badges[g.Cell(v)], float64(g.mass[v])
	chance, room := g.penalty*float64(g.degree[v]), float64(g.limit)-mass
	stay, top := -float64(chance*max(0, own.mass()-mass)), math.Inf(-1)
	slots := g.counter.count(g.kin[start:end], g.kinWeights[start:end])
	for _, at := range slots {
		slot := g.counter.take(at)
		if slot.badge == own {
			stay += float64(slot.links)
			continue
		}
		rating := float64(slot.links) - float64(chance*slot.badge.mass())
		if rating >= top && slot.badge.mass() <= room && (rating > top || key.Of(uint64(slot.badge)) < key.Of(uint64(best))) {
			best, top = slot.badge, rating
		}
	}
	return best, top - stay
}
