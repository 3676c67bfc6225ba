package gem

import (
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/admit"
	"pgem/internal/hash"
	"pgem/internal/mem"
	"pgem/internal/prefetch"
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

// grouper runs size-limited label propagation inside the clusters, in lock step. The owner
// of a group's founder decides who may join.
type grouper[L narrow] struct {
	*clustering[L]
	limit   weight
	penalty float64 // for each unit of a vertex's degree and of a group's mass

	badges   []badge     // by cell
	masses   []roughMass // by cell, while the badges are renewed
	filled   []weight    // by local: the mass promised in the group that the vertex founded
	founders *admit.Judge
	joins    *ghost.Channel[badge]

	kin        []badge // of a block's neighbours in their own clusters
	kinWeights []weight
	counter    badgeCounter
}

// findGroups returns the name of each owned vertex's group. A group lies inside one cluster,
// and is no heavier than limit unless it is a single vertex.
func (c *clustering[L]) findGroups(limit weight) []partition.Vertex {
	g := &grouper[L]{
		clustering: c, limit: limit, penalty: groupPenalty * float64(c.k) / float64(max(1, c.totalMass())),
		badges: mem.Make[badge](c.Cells()), masses: make([]roughMass, c.Cells()), filled: slices.Clone(c.mass),
		founders: admit.NewJudge(c.Comm(), int(c.Owned())), joins: ghost.NewChannel[badge](c.Graph),
	}
	for v := range c.Owned() {
		g.masses[c.Cell(v)] = roughly(c.mass[v])
	}
	for cell := range g.badges {
		g.badges[cell] = newBadge(c.VertexAt(ghost.Cell(cell)), 0)
	}
	for round := range groupRounds {
		if round > 0 {
			g.weighGroups()
		}
		ghost.Share(c.Graph, g.masses)
		for cell, mass := range g.masses {
			g.badges[cell] = newBadge(g.badges[cell].name(), mass)
		}
		key := c.nextKey()
		for _, batch := range c.batches(key, groupBatches, func(v local) bool { return c.mass[v] < limit }) {
			g.step(batch, key.Step(0))
		}
	}
	names := make([]partition.Vertex, c.Owned())
	for v := range c.Owned() {
		names[v] = g.badges[c.Cell(v)].name()
	}
	return names
}

func (g *grouper[L]) step(batch []local, key hash.Key) {
	applications := make([]ghost.Note[badge], 0, len(batch))
	var ends []int
	for len(batch) > 0 {
		ends = g.fetchKin(batch, ends[:0])
		start := 0
		for i, end := range ends {
			v := batch[i]
			if to, gain := g.bestGroup(v, start, end, key); gain > 0 {
				rank, founder := g.Locate(to.name())
				g.founders.File(rank, admit.Claim{Pool: admit.Pool(founder), Priority: g.priority(v, gain), Tie: key.Of(g.id(v)), Weight: g.mass[v]})
				applications = append(applications, ghost.Note[badge]{To: v, Value: to})
			}
			start = end
		}
		batch = batch[len(ends):]
	}
	granted := g.founders.Decide(
		func(p admit.Pool) admit.Limit { return admit.AtMost(g.limit - g.filled[p]) },
		func(p admit.Pool, mass weight) { g.filled[p] += mass })
	for i, a := range applications {
		if granted[i] {
			g.joins.Set(a.To, a.Value)
		}
	}
	g.joins.Flush(g.badges)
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
		if len(g.kin) < n+len(row) {
			room := groupBlock + 2*len(row)
			g.kin, g.kinWeights = append(g.kin, make([]badge, room)...), append(g.kinWeights, slices.Repeat([]weight{1}, room)...)
		}
		g.lookAhead(batch, i)
		prefetch.Each(badges, row)
		prefetch.Each(labels, row)
		n = fetchRow(g.kin, g.kinWeights, n, row, g.Weights(v), badges, labels, g.labelOf(v))
		ends = append(ends, n)
	}
	return ends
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

// weighGroups sets the masses of the owned vertices' groups: each reports its mass to the
// founder's owner, and hears the total.
func (g *grouper[L]) weighGroups() {
	mail := comm.NewMailbox[ghost.Note[weight]](g.Comm())
	for v := range g.Owned() {
		rank, founder := g.Locate(g.badges[g.Cell(v)].name())
		mail.Put(rank, ghost.Note[weight]{To: founder, Value: g.mass[v]})
	}
	reports := mail.Exchange()
	clear(g.filled)
	for _, notes := range reports {
		for _, note := range notes {
			g.filled[note.To] += note.Value
		}
	}
	replies := make([][]roughMass, len(reports))
	for rank, notes := range reports {
		replies[rank] = make([]roughMass, len(notes))
		for i, note := range notes {
			replies[rank][i] = roughly(g.filled[note.To])
		}
	}
	replies = comm.Exchange(g.Comm(), replies)
	for v := range g.Owned() {
		rank, _ := g.Locate(g.badges[g.Cell(v)].name())
		g.masses[g.Cell(v)], replies[rank] = replies[rank][0], replies[rank][1:]
	}
}
