package bisect

import (
	"slices"
	"sort"

	"pgem/comm"
	"pgem/internal/base/mem"
)

// Team is the ranks that split one part together. Each holds a copy of the part. The zero
// Team is one rank on its own.
//
// Collectives span the whole job, so all teams exchange in step, and the ranks that have
// nothing more to say keep answering until every team has disbanded.
type Team struct {
	ranks []int // empty on a rank that only answers
	seat  int
	mail  *comm.Mailbox[byte] // nil once disbanded
}

func newTeam(c comm.Comm, ranks []int) *Team {
	return &Team{ranks, max(0, slices.Index(ranks, c.Rank())), comm.NewMailbox[byte](c)}
}

// Size is the number of members.
func (t *Team) Size() int { return max(1, len(t.ranks)) }

// Seat is this member's number. Seat 0 leads.
func (t *Team) Seat() int { return t.seat }

// Share returns this member's range of p's vertices. Ranges ascend with the seat and take
// about equal work.
func (t *Team) Share(p *Part) (from, to Index) {
	bound := func(seat int) Index {
		work := p.work() * int64(seat) / int64(t.Size())
		return Index(sort.Search(int(p.Size()), func(v int) bool { return p.Offsets[v]+vertexWork*int64(v) >= work }))
	}
	return bound(t.seat), bound(t.seat + 1)
}

// Join returns the lists of all members end to end, by seat, in own's storage if that is
// large enough. Collective among the members.
func Join[T any](t *Team, own []T) []T {
	if t.Size() == 1 {
		return own
	}
	for rank := range t.mail.Out {
		if slices.Contains(t.ranks, rank) {
			t.mail.Out[rank] = append(t.mail.Out[rank], mem.Cast[byte](own)...)
		} else {
			t.mail.Out[rank] = append(t.mail.Out[rank], make([]byte, 8)...) // still at work; a word keeps the lists aligned
		}
	}
	lists, all := t.mail.Exchange(), own[:0]
	for _, rank := range t.ranks {
		all = append(all, mem.Cast[T](lists[rank])...)
	}
	return all
}

// Disband says that no Join follows. A Splitter calls it before the work that its leader
// does alone, which frees the other ranks for their own. Collective among the members.
func (t *Team) Disband() {
	for t.mail != nil {
		if !slices.ContainsFunc(t.mail.Exchange(), func(list []byte) bool { return len(list) > 0 }) {
			t.mail = nil
		}
	}
}
