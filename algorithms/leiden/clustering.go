package leiden

import (
	"pgem/algorithms/internal/multilevel/state"
	"pgem/ghost"
	"pgem/internal/base/mem"
)

// slot is a rank's index of a cluster. A cluster is named by a vertex, its leader, which need not
// be in it. Its slot is the leader's cell, if the rank has one. In a numbered clustering, it is the leader.
type slot uint32

// tally is a cluster's entry in a rating map, with its size in the same cache line.
type tally struct {
	links weight // zero between rows
	size  weight
}

// clustering is a partition of a level into as many clusters as it has vertices, at most.
//
// A batch sees exact sizes, in one of three ways. If the clusters are few and numbered, the ranks sum
// their changes. Else, if every vertex has a cell, each rank hears of every move. Otherwise the owner
// of a cluster's leader keeps its size, and the others fetch what a batch needs.
type clustering struct {
	*state.Level
	slotOf   []slot   // by cell
	cellSize []weight // by cell; nil until it is needed
	tallies  []tally  // by slot
	remote   *remoteSizes
	changes  []int64              // by slot, in a numbered clustering: what this rank's moves add to the sizes
	moves    *ghost.Channel[slot] // unless the sizes are remote
	// community, by cell, is set once the clusters are groups. An arc between two communities then counts for nothing.
	community []slot

	window window
	many   bool // the clusters began as singletons, so their tallies are unlikely to be cached
}

// newClustering starts from the given leaders, or from singletons if that is nil on all ranks. Collective.
func newClustering(lv *state.Level, leaders []vertex) *clustering {
	// A further slot for each ghost spares most clusterings the growing of their tables.
	room := min(2*int64(lv.Cells())-int64(lv.Owned()), lv.Vertices())
	c := &clustering{Level: lv, tallies: mem.Make[tally](int(room))[:lv.Cells()], moves: ghost.NewChannel[slot](lv.Graph)}
	if leaders == nil {
		c.separate()
		return c
	}
	c.slotOf = mem.Make[slot](lv.Cells())
	if lv.Complete() {
		c.cellSize = ghost.Spread(lv.Graph, lv.Weight[0])
	} else {
		c.remote = newRemoteSizes(c)
	}
	for cell, leader := range ghost.Spread(lv.Graph, leaders) {
		s := c.slotLedBy(leader)
		if c.slotOf[cell] = s; c.remote == nil {
			c.tallies[s].size += c.cellSize[cell]
		}
	}
	if c.remote != nil {
		for v, size := range lv.Weight[0] {
			c.remote.add(c.slotOf[lv.Cell(local(v))], size)
		}
	}
	return c
}

// newNumberedClustering starts from labels below a small limit. Collective.
func newNumberedClustering(lv *state.Level, labels []vertex, limit int) *clustering {
	c := &clustering{
		Level: lv, slotOf: mem.Make[slot](lv.Cells()), tallies: make([]tally, limit), changes: make([]int64, limit),
		moves: ghost.NewChannel[slot](lv.Graph),
	}
	for v, label := range labels {
		c.slotOf[lv.Cell(local(v))] = slot(label)
		c.changes[label] += int64(lv.Weight[0][v])
	}
	ghost.ShareAndSum(lv.Graph, c.slotOf, c.changes)
	c.applyChanges()
	return c
}

func (c *clustering) applyChanges() {
	for s, change := range c.changes {
		c.tallies[s].size += weight(change)
	}
	clear(c.changes)
}

// namedAfter returns the cluster that a vertex may open.
func (c *clustering) namedAfter(cell ghost.Cell) slot {
	if c.changes != nil {
		return slot(c.VertexAt(cell) % vertex(len(c.tallies)))
	}
	return slot(cell)
}

// separate makes each vertex a cluster of its own, within the cluster that it was in, if any. Collective.
func (c *clustering) separate() {
	if c.cellSize == nil {
		c.cellSize = ghost.Spread(c.Graph, c.Weight[0])
	}
	c.many = true
	c.community, c.slotOf, c.tallies = c.slotOf, mem.Make[slot](c.Cells()), c.tallies[:c.Cells()]
	for cell, size := range c.cellSize {
		c.slotOf[cell], c.tallies[cell] = slot(cell), tally{size: size}
	}
	if !c.Complete() {
		c.remote = newRemoteSizes(c)
		c.remote.startFromSingletons()
	}
}

func (c *clustering) slotLedBy(leader vertex) slot {
	if c.remote == nil {
		return slot(leader)
	}
	return c.remote.slotLedBy(leader)
}

func (c *clustering) leaderOf(s slot) vertex {
	if c.remote == nil {
		return vertex(s)
	}
	return c.remote.leaderOf(s)
}

// leaders returns the leader of each owned vertex's cluster.
func (c *clustering) leaders() []vertex {
	leaders := mem.Make[vertex](int(c.Owned()))
	for v := range c.Owned() {
		leaders[v] = c.leaderOf(c.slotOf[c.Cell(v)])
	}
	return leaders
}

// alone reports whether a group is still its leader alone.
func (c *clustering) alone(group slot) bool {
	return int(group) < len(c.cellSize) && c.tallies[group].size == c.cellSize[group]
}

func (c *clustering) move(v *visit, to slot) {
	switch {
	case c.Replicated:
		c.place(v.cell, to)
	case c.remote != nil:
		c.remote.move(v, to)
	case c.changes != nil:
		c.changes[v.slot] -= int64(v.size)
		c.changes[to] += int64(v.size)
		fallthrough
	default:
		c.moves.Set(v.local, to)
	}
}

func (c *clustering) place(cell ghost.Cell, to slot) {
	c.tallies[c.slotOf[cell]].size -= c.cellSize[cell]
	c.tallies[to].size += c.cellSize[cell]
	c.slotOf[cell] = to
}

// publish is collective.
func (c *clustering) publish(sums []int64) {
	switch {
	case c.remote != nil:
		c.remote.publish(sums)
	case c.changes != nil:
		c.changes = append(c.changes, sums...)
		c.moves.FlushAndSum(c.slotOf, c.changes)
		copy(sums, c.changes[len(c.tallies):])
		c.changes = c.changes[:len(c.tallies)]
		c.applyChanges()
	default:
		for _, moves := range c.moves.ReceiveAndSum(sums) {
			for _, m := range moves {
				c.place(m.Cell, m.Value)
			}
		}
	}
}
