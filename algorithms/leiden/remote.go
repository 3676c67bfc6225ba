package leiden

import (
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/pages"
	"pgem/internal/request"
)

// remoteSizes keeps a clustering's sizes where a rank knows only some of the vertices. A cluster's
// size is with the owner of its leader. Before each batch, one request takes the rank's changes
// there, and brings back the sizes that the batch will read.
type remoteSizes struct {
	c     *clustering
	moves *ghost.Channel[vertex]

	// The leaders without a cell, whose slots follow the cells, and a hash table of their places from 1.
	leaders []vertex
	places  []uint32

	status  []slotStatus
	known   []slot // all that other ranks keep and a cell has been in
	asked   []slot // their changes wait in their tallies' links
	pending []transfer
	current bool // nothing has moved since the singletons, whose sizes all ranks know
	// A question is a leader's Local. With withChange set, the two halves of a change in size follow.
	batch *request.Batch[uint32, weight]
}

const withChange = 1 << 31

type slotStatus uint8

const (
	unused slotStatus = iota
	known
	asked
	keptHere
)

type transfer struct {
	from, to slot
	size     weight
}

// arcsPerQuestion is how many arcs can be scanned for the price of asking about one cluster.
const arcsPerQuestion = 8

func newRemoteSizes(c *clustering) *remoteSizes {
	r := &remoteSizes{
		c: c, moves: ghost.NewChannel[vertex](c.Graph), places: make([]uint32, 1<<10), status: make([]slotStatus, c.Cells(), cap(c.tallies)),
		leaders: pages.Untouched[vertex](cap(c.tallies) - c.Cells()), known: pages.Untouched[slot](cap(c.tallies)), asked: pages.Untouched[slot](c.Cells()),
		batch: request.NewBatchWith[uint32, weight](c.Comm(), request.Likely(c.Comm(), c.Vertices(), c.Contiguous())),
	}
	for v := range c.Owned() {
		r.status[c.Cell(v)] = keptHere
	}
	return r
}

func (r *remoteSizes) startFromSingletons() {
	for s := range r.status {
		r.know(slot(s))
	}
	r.current = true
}

func (r *remoteSizes) know(s slot) {
	if r.status[s] == unused {
		r.status[s], r.known = known, append(r.known, s)
	}
}

func (r *remoteSizes) slotLedBy(leader vertex) slot {
	if cell, found := r.c.Find(leader); found {
		r.know(slot(cell))
		return slot(cell)
	}
	place := r.placeOf(leader)
	if *place != 0 {
		return slot(len(r.c.slotOf)) + slot(*place-1)
	}
	s := slot(len(r.status))
	r.leaders, r.status, r.c.tallies = append(r.leaders, leader), append(r.status, unused), append(r.c.tallies, tally{})
	r.know(s)
	if *place = uint32(len(r.leaders)); 2*len(r.leaders) > len(r.places) {
		r.places = make([]uint32, 4*len(r.places))
		for i, leader := range r.leaders {
			*r.placeOf(leader) = uint32(i + 1)
		}
	}
	return s
}

// placeOf returns a leader's entry in places, or the empty one where it belongs. A Go map took a
// seventh of the run at many ranks.
func (r *remoteSizes) placeOf(leader vertex) *uint32 {
	for at := hash.Mix(uint64(leader)); ; at++ {
		if place := &r.places[at&uint64(len(r.places)-1)]; *place == 0 || r.leaders[*place-1] == leader {
			return place
		}
	}
}

func (r *remoteSizes) leaderOf(s slot) vertex {
	if beyond := int(s) - len(r.c.slotOf); beyond >= 0 {
		return r.leaders[beyond]
	}
	return r.c.VertexAt(ghost.Cell(s))
}

func (r *remoteSizes) keeperOf(s slot) (rank int, leader local) {
	if beyond := int(s) - len(r.c.slotOf); beyond >= 0 {
		return r.c.Locate(r.leaders[beyond])
	}
	return r.c.Owner(ghost.Cell(s))
}

// move notes a move, which the next fetch counts.
func (r *remoteSizes) move(v *visit, to slot) {
	r.moves.Set(v.local, r.leaderOf(to))
	r.pending = append(r.pending, transfer{v.slot, to, v.size})
}

// publish is collective.
func (r *remoteSizes) publish(sums []int64) {
	for _, moves := range r.moves.ReceiveAndSum(sums) {
		for _, m := range moves {
			r.c.slotOf[m.Cell] = r.slotLedBy(m.Value)
		}
	}
}

// add changes a cluster's size. No row may be rated from then until the next fetch.
func (r *remoteSizes) add(s slot, size weight) {
	if r.status[s] == keptHere {
		r.c.tallies[s].size += size
		return
	}
	r.ask(s)
	r.c.tallies[s].links += size
}

func (r *remoteSizes) ask(s slot) {
	if r.status[s] < asked {
		r.status[s], r.asked = asked, append(r.asked, s)
	}
}

// askAround asks for the clusters of some vertices and of their neighbours.
func (r *remoteSizes) askAround(vertices []local) {
	c, arcs := r.c, 0
	for _, v := range vertices {
		arcs += len(c.Neighbors(v))
	}
	if arcsPerQuestion*len(r.known) <= arcs {
		for _, s := range r.known {
			r.ask(s)
		}
		return
	}
	for i, v := range vertices {
		c.LookAhead(vertices, i)
		r.ask(c.slotOf[c.Cell(v)])
		for _, u := range c.Neighbors(v) {
			r.ask(c.slotOf[u])
		}
	}
}

// fetch brings up to date the sizes that the given vertices decide on. Collective.
func (r *remoteSizes) fetch(vertices []local) {
	if r.current {
		r.current = false
		return
	}
	for _, t := range r.pending {
		r.add(t.from, -t.size)
		r.add(t.to, t.size)
	}
	changed := len(r.asked)
	r.askAround(vertices)
	r.batch.Expect(len(r.asked) + 2*changed)
	c := r.c
	for i, s := range r.asked {
		if rank, leader := r.keeperOf(s); i < changed {
			change := c.tallies[s].links
			r.batch.AskList(rank, []uint32{uint32(leader) | withChange, uint32(change), uint32(change >> 32)})
		} else {
			r.batch.Ask(rank, uint32(leader))
		}
	}

	questions := r.batch.Deliver()
	for rank, list := range questions {
		questions[rank] = r.applyChanges(list)
	}
	replies := r.batch.Room()
	for rank, leaders := range questions {
		replies[rank] = replies[rank][:len(leaders)]
		for i, leader := range leaders {
			replies[rank][i] = c.tallies[c.Cell(local(leader))].size
		}
	}
	for i, size := range r.batch.Reply(replies) {
		c.tallies[r.asked[i]], r.status[r.asked[i]] = tally{size: size}, known
	}
	r.pending, r.asked = r.pending[:0], r.asked[:0]
}

// applyChanges counts the changes with which a list of questions begins, and returns its leaders alone.
func (r *remoteSizes) applyChanges(list []uint32) []uint32 {
	changes := 0
	for ; 3*changes < len(list) && list[3*changes]&withChange != 0; changes++ {
		q := list[3*changes:]
		leader := q[0] &^ withChange
		r.c.tallies[r.c.Cell(local(leader))].size += weight(q[1]) | weight(q[2])<<32
		list[changes] = leader
	}
	return append(list[:changes], list[3*changes:]...)
}
