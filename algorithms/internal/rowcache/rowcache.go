// Package rowcache lets a rank read any row of a distributed graph. Its own rows are read in
// place. Those of other ranks come in coalesced requests, and stay until the cache is full.
package rowcache

import (
	"math"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Rows are the rows that a rank owns: those of a graph, or some of their arcs.
type Rows interface {
	Neighbors(partition.Local) []ghost.Cell
	Weighted() bool
	Weights(partition.Local) []partition.Weight
	Degree(partition.Local) partition.Weight
}

// Slot is a dense number for a vertex that the rank has met: its ghost.Cell if it has one,
// and a number above the cells otherwise. Unlike cells, slots are in no order.
type Slot uint32

// Row describes the arcs of one vertex. The zero Row is one that is not at hand. It holds no
// pointer, so the garbage collector need not look at a table of them.
type Row struct {
	// Arcs is the number of neighbours.
	Arcs uint32
	// place is one of the constants below, or firstDelivery plus the number of a delivery.
	place uint32
	at    uint32 // the partition.Local of an owned row, or the position in its delivery
}

const (
	absent = iota
	wanted
	owned
	firstDelivery
)

// Held reports whether the row is at hand.
func (r Row) Held() bool { return r.place >= owned }

// delivery holds the rows that came in one message. In slots, a row is its own slot and then
// its neighbours; in weights, it is their sum and then the weights.
type delivery struct {
	slots   []Slot
	weights []partition.Weight
}

// The memory that comes with a remote row and with a slot above the cells, beside the arcs.
const (
	rowBytes  = 12
	slotBytes = 56
)

// Cache holds one rank's rows. Its set-up does no work for each vertex, so a small search
// stays cheap in a large graph.
type Cache struct {
	g           *ghost.Graph
	own         Rows
	longest     uint32
	wordsPerArc int // in a message: 2 if a vertex needs more than 32 bits

	rows       []Row // by Slot
	deliveries []delivery
	degrees    []partition.Weight // of the owned rows that were read, if there are weights

	distant []partition.Vertex // the vertices without a cell, by slot above the cells
	slots   map[partition.Vertex]Slot

	limit, bytes int64
	meanRow      int64 // bytes, in the last fetch
	requests     [][]Slot
	requested    int64
}

// New returns a cache of about the given size in bytes, for rows of the vertices of g. Of a row with
// more arcs than longest it holds only their number.
func New(g *ghost.Graph, own Rows, bytes int64, longest uint32) *Cache {
	return &Cache{
		g: g, own: own, longest: longest, wordsPerArc: 1 + mem.Bit(g.Vertices() > math.MaxUint32),
		limit: bytes, rows: mem.Make[Row](g.Cells()),
		degrees: make([]partition.Weight, int(g.Owned())*mem.Bit(own.Weighted())),
		slots:   map[partition.Vertex]Slot{}, requests: make([][]Slot, g.Comm().Size()),
		meanRow: rowBytes + slotBytes*2*g.Edges()/max(1, g.Vertices()),
	}
}

// A rank that reads all over the graph comes to need nearly every row if there are at most
// preloadedRanks. And up to preloadedArcs, fetching all takes less time than the rounds of misses.
const preloadedRanks, preloadedArcs = 8, 1 << 17

// Preload suits a caller that will read all over the graph. It fetches every row at once, if they
// fit the cache and that is quicker. Collective.
func (c *Cache) Preload() {
	var arcs int64
	for v := range c.g.Owned() {
		arcs += int64(c.sent(len(c.own.Neighbors(v))))
	}
	arcs = comm.Sum(c.g.Comm(), arcs)[0]
	bytes := arcs*int64(4*c.wordsPerArc+8*mem.Bit(c.own.Weighted())) + c.g.Vertices()*(rowBytes+slotBytes)
	ranks := c.g.Comm().Size()
	if ranks == 1 || bytes > min(c.limit-c.limit/fetchesPerCache, maxFetch) || ranks > preloadedRanks && arcs > preloadedArcs {
		return
	}
	for v := range partition.Vertex(c.g.Vertices()) {
		c.Want(v)
	}
	c.Fetch()
}

// Slots is a number above all slots.
func (c *Cache) Slots() int { return len(c.rows) }

// Slot returns the slot of any vertex. It is valid until MakeRoom.
func (c *Cache) Slot(v partition.Vertex) Slot {
	if cell, found := c.g.Find(v); found {
		return Slot(cell)
	}
	slot, found := c.slots[v]
	if !found {
		slot = Slot(len(c.rows))
		c.slots[v], c.distant, c.rows = slot, append(c.distant, v), append(c.rows, Row{})
		c.bytes += slotBytes
	}
	return slot
}

// Vertex returns the vertex in a slot.
func (c *Cache) Vertex(slot Slot) partition.Vertex {
	if cells := c.g.Cells(); int(slot) >= cells {
		return c.distant[int(slot)-cells]
	}
	return c.g.VertexAt(ghost.Cell(slot))
}

// Row returns a slot's row, which may not be held.
func (c *Cache) Row(slot Slot) Row {
	if row := c.rows[slot]; row.place != absent {
		return row
	}
	return c.loadIfOwned(slot)
}

func (c *Cache) loadIfOwned(slot Slot) Row {
	if owner, v := c.g.Locate(c.Vertex(slot)); owner == c.g.Comm().Rank() {
		if c.rows[slot] = (Row{uint32(len(c.own.Neighbors(v))), owned, uint32(v)}); c.own.Weighted() {
			c.degrees[v] = c.own.Degree(v)
		}
	}
	return c.rows[slot]
}

// Neighbors returns the far ends of a held row that is not too long, in no particular order.
func (c *Cache) Neighbors(r Row) []Slot {
	if r.place == owned {
		return mem.Cast[Slot](c.own.Neighbors(partition.Local(r.at)))
	}
	return c.deliveries[r.place-firstDelivery].slots[r.at+1:][:r.Arcs]
}

// Weights runs parallel to Neighbors, and comes with its sum. The graph must have weights.
func (c *Cache) Weights(r Row) (weights []partition.Weight, degree partition.Weight) {
	if r.place == owned {
		return c.own.Weights(partition.Local(r.at)), c.degrees[r.at]
	}
	weights = c.deliveries[r.place-firstDelivery].weights[r.at:]
	return weights[1:][:r.Arcs], weights[0]
}

const (
	// A fetch should fill no more than this part of the cache, so that its rows can be used for
	// some rounds before they are dropped.
	fetchesPerCache = 4
	// maxFetch, in bytes, keeps positions in a delivery far below 2^32.
	maxFetch = 1 << 28
)

// MakeRoom empties the cache unless another fetch fits. Dropping all rows at once spares
// the hot loop any record of their use. No row may be wanted at the time.
func (c *Cache) MakeRoom() {
	if c.bytes <= c.limit-c.limit/fetchesPerCache && len(c.distant) < (math.MaxUint32-c.g.Cells())/2 {
		return
	}
	for _, d := range c.deliveries {
		for at := 0; at < len(d.slots); {
			row := &c.rows[d.slots[at]]
			at, *row = at+1+c.sent(int(row.Arcs)), Row{}
		}
	}
	clear(c.slots)
	c.deliveries = nil
	c.rows, c.distant, c.bytes = c.rows[:c.g.Cells()], c.distant[:0], 0
}

// Want asks for a vertex's row in the next Fetch, unless it is held.
func (c *Cache) Want(v partition.Vertex) {
	if slot := c.Slot(v); c.Row(slot).place == absent {
		owner, _ := c.g.Locate(v)
		c.rows[slot].place, c.requests[owner] = wanted, append(c.requests[owner], slot)
		c.requested++
	}
}

// FetchIsFull reports that the rows wanted so far make a full fetch. More may be wanted and will
// come, but then the cache can outgrow its size until the next MakeRoom.
func (c *Cache) FetchIsFull() bool {
	return c.requested*c.meanRow > min(c.limit/fetchesPerCache, maxFetch)
}

// Fetch brings the wanted rows. It does without a request.Batch, which would reuse its buffers:
// each owner's reply stays where it arrived, as the cache's storage. Collective.
func (c *Cache) Fetch() {
	ranks := c.g.Comm()
	questions := make([][]partition.Local, ranks.Size())
	for owner, slots := range c.requests {
		for _, slot := range slots {
			_, v := c.g.Locate(c.Vertex(slot))
			questions[owner] = append(questions[owner], v)
		}
	}
	words, weights := make([][]uint32, ranks.Size()), make([][]partition.Weight, ranks.Size())
	for asker, list := range comm.Exchange(ranks, questions) {
		words[asker], weights[asker] = c.pack(list)
	}
	if words = comm.Exchange(ranks, words); c.own.Weighted() {
		weights = comm.Exchange(ranks, weights)
	}
	before := c.bytes
	for owner, slots := range c.requests {
		if len(slots) > 0 {
			c.unpack(slots, words[owner], weights[owner])
		}
		c.requests[owner] = slots[:0]
	}
	if c.requested > 0 {
		c.meanRow, c.requested = (c.bytes-before)/c.requested, 0
	}
}
