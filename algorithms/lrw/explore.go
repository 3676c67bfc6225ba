package lrw

import (
	"math"
	"slices"
	"time"

	"pgem/algorithms/internal/rowcache"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// The batch of walks that wait for rows is bounded in number and in their vectors' entries.
const (
	batchWalks   = 2048
	batchEntries = 1 << 19
)

// Ranks meet after a turn of this length. It is a time and not an amount of work, so that
// none waits for a slower one; which rank runs a walk, and when, never changes its result.
const (
	turnBase    = 20 * time.Millisecond
	turnPerRank = 2 * time.Millisecond
)

// visit is an entry of a vector under its lasting name.
type visit struct {
	vertex partition.Vertex
	mass   mass
}

// pending is a walk that waits for rows.
type pending struct {
	seed   partition.Vertex
	steps  int
	vector []visit
}

// outcome is a finished walk. Its vector is valid until the next walk.
type outcome struct {
	seed      partition.Vertex
	attractor visit
	vector    []visit
}

// significant reports whether a visit has more than a share of the attractor's mass.
func (o outcome) significant(v visit, share float64) bool {
	return float64(v.mass) > share*float64(o.attractor.mass)
}

// explorer runs the graph exploring phase: many walks on each rank, with the remote rows of
// all that wait fetched together.
type explorer struct {
	comm   comm.Comm
	cache  *rowcache.Cache
	walker *walker
	// spareHubs lets only some walks spread a row that is longer than hubArcs.
	spareHubs bool
	hubArcs   float64

	queue   []partition.Vertex
	waiting []pending
	served  int // how many of the waiting had their rows fetched
	entries int // in the vectors of the waiting
	visits  []visit
	finish  func(outcome)
}

func newExplorer(g *ghost.Graph, rows rowcache.Rows, o Options) *explorer {
	cache := rowcache.New(g, rows, o.CacheBytes, uint32(o.Reach))
	return &explorer{
		comm: g.Comm(), cache: cache, walker: newWalker(cache, rows.Weighted(), o),
		spareHubs: o.Preset != Paper, hubArcs: float64(max(leastHubArcs, meanRowsPerHub*2*g.Edges()/max(1, g.Vertices()))),
	}
}

// A hub's row is longer than both of these: a number of arcs, and a number of rows of mean length.
const leastHubArcs, meanRowsPerHub = 256, 24

// longestRow is the most arcs of a row that a seed's walk spreads. A hub of d arcs costs each
// of its d neighbours' walks d a step. So a share of the walks spreads it that falls with d², which
// keeps their cost level as d grows, with no jump at the reach.
func (e *explorer) longestRow(seed partition.Vertex) uint32 {
	longest := float64(e.walker.options.Reach)
	if e.spareHubs {
		longest = min(longest, e.hubArcs/math.Sqrt(hash.Unit(hash.Key(0).Of(uint64(seed)))))
	}
	return uint32(longest)
}

// load is what a rank has left to do.
type load struct{ queued, waiting int64 }

// explore walks from the seeds of all ranks, and uses up the list. It calls finish for each
// walk on whichever rank ran it, and progress on every rank with the number left. Collective.
func (e *explorer) explore(seeds []partition.Vertex, finish func(outcome), progress func(left int64)) {
	e.queue, e.finish = seeds, finish
	for {
		e.takeTurn(time.Now().Add(turnBase + turnPerRank*time.Duration(e.comm.Size())))
		loads := slices.Concat(comm.Gather(e.comm, []load{{int64(len(e.queue)), int64(len(e.waiting))}})...)
		var all load
		for _, l := range loads {
			all.queued, all.waiting = all.queued+l.queued, all.waiting+l.waiting
		}
		if progress(all.queued + all.waiting); all == (load{}) {
			return
		}
		e.shareQueues(loads, all.queued)
		if all.waiting > 0 {
			e.fetchRows()
		}
	}
}

// takeTurn resumes the walks whose rows have come, and then starts new ones.
func (e *explorer) takeTurn(end time.Time) {
	resumed := e.waiting
	e.waiting = e.waiting[:0]
	for i, p := range resumed {
		if i < e.served {
			e.entries -= len(p.vector)
			e.run(p)
		} else {
			e.waiting = append(e.waiting, p)
		}
	}
	clear(resumed[min(len(e.waiting), len(resumed)):])
	for len(e.queue) > 0 && len(e.waiting) < batchWalks && e.entries < batchEntries {
		seed := e.queue[0]
		e.queue = e.queue[1:]
		if e.run(pending{seed: seed}); time.Now().After(end) {
			return
		}
	}
}

// run advances a walk until it ends or has to wait.
func (e *explorer) run(p pending) {
	w := e.walker
	w.vector, w.longest = w.vector[:0], e.longestRow(p.seed)
	if p.vector == nil {
		w.vector = append(w.vector, entry{e.cache.Slot(p.seed), certain})
	}
	for _, v := range p.vector {
		w.vector = append(w.vector, entry{e.cache.Slot(v.vertex), v.mass})
	}
	steps, ended := w.advance(p.steps)

	e.visits = e.visits[:0]
	var attractor visit
	for _, entry := range w.vector {
		v := visit{e.cache.Vertex(entry.slot), entry.mass}
		if e.visits = append(e.visits, v); v.mass > attractor.mass || v.mass == attractor.mass && v.vertex < attractor.vertex {
			attractor = v
		}
	}
	if ended {
		e.finish(outcome{p.seed, attractor, e.visits})
		return
	}
	e.waiting = append(e.waiting, pending{p.seed, steps, append(p.vector[:0], e.visits...)})
	e.entries += len(e.visits)
}

// fetchRows serves the oldest walks, as many as the cache has room for and always one, so that
// the smallest cache still makes progress. Collective.
func (e *explorer) fetchRows() {
	if len(e.waiting) > 0 {
		e.cache.MakeRoom()
	}
	for e.served = 0; e.served < len(e.waiting) && !e.cache.FetchIsFull(); e.served++ {
		for _, v := range e.waiting[e.served].vector {
			e.cache.Want(v.vertex)
		}
	}
	e.cache.Fetch()
}

// shareQueues evens out the seeds that have not started, once a rank runs low. Surpluses and
// shortfalls are each laid end to end, and a rank sends where its surplus lies. Collective.
func (e *explorer) shareQueues(loads []load, queued int64) {
	ranks := int64(len(loads))
	if !slices.ContainsFunc(loads, func(l load) bool { return l.queued < queued/ranks*3/4 }) {
		return
	}
	excess := func(rank int) int64 { return loads[rank].queued - (queued+int64(rank))/ranks }
	var before int64
	for rank := range e.comm.Rank() {
		before += max(0, excess(rank))
	}
	out, spare := make([][]partition.Vertex, ranks), max(0, excess(e.comm.Rank()))
	for rank := range loads {
		shortfall := max(0, -excess(rank))
		given := min(spare, max(0, shortfall-before))
		out[rank], e.queue = e.queue[:given], e.queue[given:]
		before, spare = max(0, before-shortfall), spare-given
	}
	for _, seeds := range comm.Exchange(e.comm, out) {
		e.queue = append(e.queue, seeds...)
	}
}
