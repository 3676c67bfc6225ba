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
// Collectives span the whole job, so all teams exchange in step, and idle ranks take part with
// empty messages until every team is closed.
type Team struct {
	ranks  []int // in the job; empty on an idle rank
	member int
	mail   *comm.Mailbox[byte] // nil once closed
}

func newTeam(c comm.Comm, ranks []int) *Team {
	return &Team{ranks, max(0, slices.Index(ranks, c.Rank())), comm.NewMailbox[byte](c)}
}

// Size is the number of members.
func (t *Team) Size() int { return max(1, len(t.ranks)) }

// Rank is this member's number within the team. Member 0 leads.
func (t *Team) Rank() int { return t.member }

// Share returns this member's range of p's vertices. Ranges ascend with Rank and take
// about equal work.
func (t *Team) Share(p *Part) (from, to Index) {
	bound := func(member int) Index {
		work := p.work() * int64(member) / int64(t.Size())
		return Index(sort.Search(int(p.Size()), func(v int) bool { return p.Offsets[v]+vertexWork*int64(v) >= work }))
	}
	return bound(t.member), bound(t.member + 1)
}

// Gather returns the lists of all members end to end, by Rank, in own's storage if that is
// large enough. Collective among the members.
func Gather[T any](t *Team, own []T) []T {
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

// Close declares that no Gather follows. A Splitter calls it before the work that its leader
// does alone, which frees the other ranks for their own. Collective among the members.
func (t *Team) Close() {
	for t.mail != nil {
		if !slices.ContainsFunc(t.mail.Exchange(), func(list []byte) bool { return len(list) > 0 }) {
			t.mail = nil
		}
	}
}
