package initial

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// seedRounds is the number of rounds of walks. Seeds of different rounds are never
// neighbours, so more rounds would spread them a little better, for more exchanges.
const seedRounds = 3

// walk is a down-path in progress. Its number is the block that it will seed.
type walk struct {
	number   label
	steps    int32
	at, next partition.Vertex // next differs from at while the walk asks to step there
}

// walker takes down-path walks (the GEM paper's Sections IV-B1 and V).
type walker struct {
	*state.Level
	length   int
	volumeAt []float32 // by cell; rounded, since every rank may hold one for each vertex
	marked   []bool    // by cell
	marks    *ghost.Channel[bool]
	mail     *comm.Mailbox[walk]
}

func newWalker(lv *state.Level, length int) *walker {
	volumes := make([]float32, lv.Owned())
	for v, volume := range lv.Volume {
		volumes[v] = float32(volume)
	}
	return &walker{
		Level: lv, length: length, volumeAt: ghost.Spread(lv.Graph, volumes), marked: make([]bool, lv.Cells()),
		marks: ghost.NewChannel[bool](lv.Graph), mail: comm.NewMailbox[walk](lv.Comm()),
	}
}

// PlantSeeds gives each block of an unassigned partition one vertex, as far as there are vertices:
// the end of a down-path of up to the given length. Collective.
func PlantSeeds[B state.Block](p *state.Partition[B], walkLength int, key hash.Key) {
	w, k, planted := newWalker(p.Level, walkLength), int(p.None), 0
	seeds := ghost.NewChannel[B](p.Graph)
	plant := func(walks []walk) (at []local) {
		for _, end := range walks {
			at = append(at, w.local(end.at))
			seeds.Set(w.local(end.at), B(end.number))
		}
		return at
	}
	// A seed without neighbours could not grow.
	unmarked := func(v local) bool { return !w.marked[p.Cell(v)] && len(p.Neighbors(v)) > 0 }
	for round := range seedRounds {
		walks, started := w.start(planted, (k-planted+seedRounds-round-1)/(seedRounds-round), unmarked, key.Step(round))
		if started == 0 {
			break
		}
		ends := plant(w.walkDown(walks, key.Step(round).Phase("steps")))
		if planted += started; planted < k {
			w.markNeighbors(ends)
		}
	}
	seeds.Flush(p.Labels)

	// When the unmarked vertices run out, any vertex will do.
	for started := 1; planted < k && started > 0; planted += started {
		var walks []walk
		walks, started = w.start(planted, k-planted, func(v local) bool { return p.BlockOf(v) == p.None }, key.Phase("any").Step(planted))
		plant(walks)
		seeds.Flush(p.Labels)
	}
	p.Recount()
}

func (w *walker) local(id partition.Vertex) local {
	_, v := w.Locate(id)
	return v
}

// start begins up to count walks, numbered from first, at the eligible vertices of lowest
// hash. Each rank's quota thus follows its share of them, with no leader to set it. It
// returns this rank's walks and the number on all ranks.
func (w *walker) start(first, count int, eligible func(local) bool, key hash.Key) (own []walk, started int) {
	var here int64
	for v := range w.Owned() {
		here += int64(mem.Bit(eligible(v)))
	}
	sample := float64(2*count+32) / float64(comm.Sum(w.Comm(), here)[0])
	var candidates []partition.Vertex
	for v := range w.Owned() {
		if eligible(v) && hash.Unit(w.Hash(key, v)) < sample {
			candidates = append(candidates, w.Vertex(v))
		}
	}
	candidates = slices.Concat(comm.Gather(w.Comm(), candidates)...)
	slices.SortFunc(candidates, func(a, b partition.Vertex) int { return cmp.Compare(key.Of(uint64(a)), key.Of(uint64(b))) })
	candidates = candidates[:min(count, len(candidates))]
	for i, id := range candidates {
		if cell, known := w.Find(id); known {
			w.marked[cell] = true
		}
		if owner, _ := w.Locate(id); owner == w.Comm().Rank() {
			own = append(own, walk{number: label(first + i), at: id, next: id})
		}
	}
	return own, len(candidates)
}

// walkDown advances all walks one step an exchange, and returns those that end on this rank.
// A walk is handed to the owner of its next vertex. If that vertex is marked by then, the
// walk is bounced back in the following exchange, and chooses again.
func (w *walker) walkDown(walks []walk, key hash.Key) (ended []walk) {
	for {
		for _, path := range walks {
			next, found := w.chooseStep(w.local(path.at), key.Step(int(path.number)))
			if !found || int(path.steps) == w.length {
				ended = append(ended, path)
				continue
			}
			path.next = next
			w.send(path, next)
		}
		underWay := []int64{0}
		for _, out := range w.mail.Out {
			underWay[0] += int64(len(out))
		}
		arrived := w.mail.ExchangeAndSum(underWay)
		if underWay[0] == 0 {
			return ended
		}
		walks = w.receive(slices.Concat(arrived...))
		w.marks.Flush(w.marked)
	}
}

func (w *walker) send(path walk, to partition.Vertex) {
	owner, _ := w.Locate(to)
	w.mail.Put(owner, path)
}

// receive lets the lowest walk number win a contested vertex, and bounces the others.
func (w *walker) receive(arrived []walk) (here []walk) {
	slices.SortFunc(arrived, func(a, b walk) int { return cmp.Compare(a.number, b.number) })
	for _, path := range arrived {
		v := w.local(path.next)
		switch {
		case path.next == path.at:
			here = append(here, path)
		case w.marked[w.Cell(v)]:
			path.next = path.at
			w.send(path, path.at)
		default:
			w.marked[w.Cell(v)] = true
			w.marks.Set(v, true)
			here = append(here, walk{path.number, path.steps + 1, path.next, path.next})
		}
	}
	return here
}

// chooseStep picks at random an unmarked neighbour whose volume is not above v's.
func (w *walker) chooseStep(v local, key hash.Key) (next partition.Vertex, found bool) {
	var lowest uint64
	for _, u := range w.Neighbors(v) {
		if !w.marked[u] && w.volumeAt[u] <= float32(w.Volume[v]) {
			if h := key.Of(uint64(w.VertexAt(u))); !found || h < lowest {
				next, lowest, found = w.VertexAt(u), h, true
			}
		}
	}
	return next, found
}

func (w *walker) markNeighbors(seeds []local) {
	for v, adjacent := range w.NextTo(seeds) {
		if adjacent && !w.marked[w.Cell(local(v))] {
			w.marks.Set(local(v), true)
		}
	}
	w.marks.Flush(w.marked)
}
