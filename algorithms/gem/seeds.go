package gem

import (
	"cmp"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// seedRounds is the number of rounds of walks. Seeds of different rounds are never
// neighbours, so more rounds would spread them a little better, for more exchanges.
const seedRounds = 3

// walk is a down-path in progress. Its number is the cluster that it will seed.
type walk struct {
	number   label
	steps    int32
	at, next partition.Vertex // next differs from at while the walk asks to step there
}

// seeder finds seeds by down-path walks (Sections IV-B1 and V).
type seeder struct {
	*level
	*run
	degreeAt []float32 // by cell; rounded, since every rank may hold one for each vertex
	marked   []bool    // by cell
	marks    *ghost.Channel[bool]
	mail     *comm.Mailbox[walk]
}

// plantSeeds gives each cluster one vertex, as far as there are vertices.
func (c *clustering[L]) plantSeeds() {
	degrees := make([]float32, c.Owned())
	for v, degree := range c.degree {
		degrees[v] = float32(degree)
	}
	s := &seeder{
		level: c.level, run: c.run,
		degreeAt: ghost.Spread(c.Graph, degrees), marked: make([]bool, c.Cells()),
		marks: ghost.NewChannel[bool](c.Graph), mail: comm.NewMailbox[walk](c.Comm()),
	}
	// A seed without neighbours could not grow.
	unmarked := func(v local) bool { return !s.marked[c.Cell(v)] && len(c.Neighbors(v)) > 0 }
	planted := 0
	for round := range seedRounds {
		walks, started := s.start(planted, (c.k-planted+seedRounds-round-1)/(seedRounds-round), unmarked)
		if started == 0 {
			break
		}
		planted += started
		walks = s.walkDown(walks)
		for _, w := range walks {
			c.changes.Set(s.local(w.at), L(w.number))
		}
		if planted < c.k {
			s.markNeighbors(walks)
		}
	}
	c.changes.Flush(c.labels)

	// When the unmarked vertices run out, any vertex will do.
	for started := 1; planted < c.k && started > 0; planted += started {
		var walks []walk
		walks, started = s.start(planted, c.k-planted, func(v local) bool { return c.labelOf(v) == c.none })
		for _, w := range walks {
			c.changes.Set(s.local(w.at), L(w.number))
		}
		c.changes.Flush(c.labels)
	}
}

func (s *seeder) local(id partition.Vertex) local {
	_, v := s.Locate(id)
	return v
}

// start begins up to count walks, numbered from first, at the eligible vertices of lowest
// hash. Each rank's quota thus follows its share of them, with no leader to set it. It
// returns this rank's walks and the number on all ranks.
func (s *seeder) start(first, count int, eligible func(local) bool) (own []walk, started int) {
	var here int64
	for v := range s.Owned() {
		here += int64(mem.Bit(eligible(v)))
	}
	key, shortlisted := s.nextKey(), float64(2*count+32)/float64(comm.Sum(s.Comm(), here)[0])
	var candidates []partition.Vertex
	for v := range s.Owned() {
		if eligible(v) && hash.Unit(key.Of(s.id(v))) < shortlisted {
			candidates = append(candidates, partition.Vertex(s.id(v)))
		}
	}
	candidates = slices.Concat(comm.Gather(s.Comm(), candidates)...)
	slices.SortFunc(candidates, func(a, b partition.Vertex) int { return cmp.Compare(key.Of(uint64(a)), key.Of(uint64(b))) })
	candidates = candidates[:min(count, len(candidates))]
	for i, id := range candidates {
		if cell, known := s.Find(id); known {
			s.marked[cell] = true
		}
		if owner, _ := s.Locate(id); owner == s.Comm().Rank() {
			own = append(own, walk{number: label(first + i), at: id, next: id})
		}
	}
	return own, len(candidates)
}

// walkDown advances all walks one step an exchange, and returns those that end on this rank.
// A walk is handed to the owner of its next vertex. If that vertex is marked by then, the
// walk is bounced back in the following exchange, and chooses again.
func (s *seeder) walkDown(walks []walk) (ended []walk) {
	key := s.nextKey()
	for tick := 0; ; tick++ {
		for _, w := range walks {
			next, found := s.chooseStep(s.local(w.at), key.Step(int(w.number)))
			if !found || int(w.steps) == s.WalkLength {
				ended = append(ended, w)
				continue
			}
			w.next = next
			s.send(w, next)
		}
		waiting := 0
		for _, out := range s.mail.Out {
			waiting += len(out)
		}
		// The first WalkLength exchanges are nearly always needed, so they are not asked about.
		if (tick >= s.WalkLength || tick > 8) && comm.Sum(s.Comm(), int64(waiting))[0] == 0 {
			return ended
		}
		walks = s.receive(slices.Concat(s.mail.Exchange()...))
		s.marks.Flush(s.marked)
	}
}

func (s *seeder) send(w walk, to partition.Vertex) {
	owner, _ := s.Locate(to)
	if owner != s.Comm().Rank() && w.next != w.at {
		s.trace.walksHandedOver++
	}
	s.mail.Put(owner, w)
}

// receive lets the lowest walk number win a contested vertex, and bounces the others.
func (s *seeder) receive(arrived []walk) (here []walk) {
	slices.SortFunc(arrived, func(a, b walk) int { return cmp.Compare(a.number, b.number) })
	for _, w := range arrived {
		v := s.local(w.next)
		switch {
		case w.next == w.at:
			here = append(here, w)
		case s.marked[s.Cell(v)]:
			s.trace.walksBounced++
			w.next = w.at
			s.send(w, w.at)
		default:
			s.marked[s.Cell(v)] = true
			s.marks.Set(v, true)
			here = append(here, walk{w.number, w.steps + 1, w.next, w.next})
		}
	}
	return here
}

// chooseStep picks at random an unmarked neighbour whose degree is not above v's.
func (s *seeder) chooseStep(v local, key hash.Key) (next partition.Vertex, found bool) {
	var lowest uint64
	for _, u := range s.Neighbors(v) {
		if !s.marked[u] && s.degreeAt[u] <= float32(s.degree[v]) {
			if h := key.Of(uint64(s.VertexAt(u))); !found || h < lowest {
				next, lowest, found = s.VertexAt(u), h, true
			}
		}
	}
	return next, found
}

// markNeighbors marks the seeds' neighbours through their ghost cells: mirrors tell owners,
// and owners tell all mirrors.
func (s *seeder) markNeighbors(ended []walk) {
	owners := ghost.NewBackchannel[bool](s.Graph)
	for _, w := range ended {
		for _, u := range s.Neighbors(s.local(w.at)) {
			if !s.marked[u] {
				s.marked[u] = true
				owners.Send(u, true)
			}
		}
	}
	for _, notes := range owners.Receive() {
		for _, note := range notes {
			s.marks.Set(note.To, true)
		}
	}
	s.marks.Flush(s.marked)
}
