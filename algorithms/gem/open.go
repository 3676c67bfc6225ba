package gem

import (
	"pgem/algorithms/internal/admission"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
)

// On a level of few vertices, each of which has a cell on every rank, a step's time is that of
// its collectives. So there the steps are taken in the open: all ranks hear every request, and
// each comes to the judges' verdicts by itself. One exchange then does the work of three.

// defaultOpenSize is the number of vertices up to which that is quicker than judging a share.
const defaultOpenSize = 1 << 14

func (c *clustering[L]) inTheOpen() bool {
	return !c.private && c.Complete() && c.Vertices() <= c.openSize
}

// request asks for a vertex to go to a cluster or a group.
type request[To label | badge] struct {
	mass     weight
	to       To
	cell     ghost.Cell
	priority float32
}

func (r request[To]) claim(key hash.Key) admission.Claim {
	return admission.Claim{Priority: r.priority, Tie: key.Of(uint64(r.cell)), Weight: r.mass}
}

// forum lets every rank hear the requests of all.
type forum[To label | badge] struct {
	rank int
	mail *comm.Mailbox[request[To]]
	all  []request[To]
}

func newForum[To label | badge](c comm.Comm) *forum[To] {
	return &forum[To]{rank: c.Rank(), mail: comm.NewMailbox[request[To]](c)}
}

func (f *forum[To]) ask(r request[To]) { f.mail.Put(f.rank, r) }

// hearAll returns the requests of all ranks, valid until the next call, and where this rank's
// begin. Collective.
func (f *forum[To]) hearAll() (all []request[To], first int) {
	lists, total := f.mail.Gather(), 0
	for rank, list := range lists {
		if rank == f.rank {
			first = total
		}
		total += len(list)
	}
	f.all = mem.Resize(f.all, total)[:0]
	for _, list := range lists {
		f.all = append(f.all, list...)
	}
	return f.all, first
}

// commitOpenly has the effect of keepBounds and then commit.
func (c *clustering[L]) commitOpenly(moves []move, limit func(gate) admission.Limit) (made int64) {
	if c.ownGates == nil {
		c.forum, c.ownGates = newForum[label](c.Comm()), newGatekeeper(comm.Alone(), c.k)
	}
	for _, m := range moves {
		c.forum.ask(request[label]{c.mass[m.v], m.to, c.Cell(m.v), m.priority})
	}
	all, first := c.forum.hearAll()
	key := c.nextKey()
	through := c.ownGates.decide(len(all), func(i int) crossing {
		return crossing{label(c.labels[all[i].cell]), all[i].to, all[i].claim(key)}
	}, c.bounded, limit)
	for i, r := range all {
		if through[i] {
			c.labels[r.cell] = L(r.to)
		}
	}
	return c.account(keep(moves, through[first:]))
}

// openRegistry keeps the books of all groups on every rank.
type openRegistry struct {
	*level
	limit        weight
	mass, filled []weight // by cell
	forum        *forum[badge]
	judge        *admission.Judge
}

func newOpenRegistry(lv *level, limit weight) *openRegistry {
	return &openRegistry{
		level: lv, limit: limit, mass: ghost.Spread(lv.Graph, lv.mass), filled: make([]weight, lv.Cells()),
		forum: newForum[badge](lv.Comm()), judge: admission.NewJudge(comm.Alone(), lv.Cells()),
	}
}

func (r *openRegistry) weigh(badges []badge, _ bool) {
	clear(r.filled)
	for cell, b := range badges {
		r.filled[b.name()] += r.mass[cell]
	}
	for cell, b := range badges {
		badges[cell] = newBadge(b.name(), roughly(r.filled[b.name()]))
	}
}

func (r *openRegistry) enrol(badges []badge, applications []application, key hash.Key) {
	for _, a := range applications {
		r.forum.ask(request[badge]{r.level.mass[a.v], a.to, r.Cell(a.v), a.priority})
	}
	all, _ := r.forum.hearAll()
	r.judge.Expect(len(all))
	for _, a := range all {
		claim := a.claim(key)
		claim.Pool = admission.Pool(a.to.name())
		r.judge.File(0, claim)
	}
	for i, granted := range decideRoom(r.judge, r.filled, r.limit) {
		if granted {
			badges[all[i].cell] = all[i].to
		}
	}
}
