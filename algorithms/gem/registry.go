package gem

import (
	"slices"

	"pgem/algorithms/internal/admission"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
)

// registry keeps the books of the groups: what each weighs, and who may join. Its methods
// update the badges of all cells, and are collective.
type registry interface {
	// weigh renews the masses. If first is set, each vertex is still a group of its own.
	weigh(badges []badge, first bool)
	// enrol admits the applicants that there is room for.
	enrol(badges []badge, applications []application, key hash.Key)
}

type application struct {
	to       badge
	v        local
	priority float32
}

// decideRoom grants the claims that fit under limit, and adds them to filled.
func decideRoom(judge *admission.Judge, filled []weight, limit weight) []bool {
	return judge.Decide(
		func(p admission.Pool) admission.Limit { return admission.AtMost(limit - filled[p]) },
		func(p admission.Pool, mass weight) { filled[p] += mass })
}

// founderRegistry leaves each group to the owner of its founder.
type founderRegistry struct {
	*level
	limit  weight
	filled []weight    // by local: the mass promised in the group that the vertex founded
	masses []roughMass // by cell
	judge  *admission.Judge
	joins  *ghost.Channel[badge]
}

func newFounderRegistry(lv *level, limit weight) *founderRegistry {
	return &founderRegistry{
		level: lv, limit: limit, filled: slices.Clone(lv.mass), masses: make([]roughMass, lv.Cells()),
		judge: admission.NewJudge(lv.Comm(), int(lv.Owned())), joins: ghost.NewChannel[badge](lv.Graph),
	}
}

func (r *founderRegistry) enrol(badges []badge, applications []application, key hash.Key) {
	r.judge.Expect(len(applications))
	for _, a := range applications {
		rank, founder := r.Locate(a.to.name())
		r.judge.File(rank, admission.Claim{Pool: admission.Pool(founder), Priority: a.priority, Tie: key.Of(r.id(a.v)), Weight: r.mass[a.v]})
	}
	for i, granted := range decideRoom(r.judge, r.filled, r.limit) {
		if granted {
			r.joins.Set(applications[i].v, applications[i].to)
		}
	}
	r.joins.Flush(badges)
}

func (r *founderRegistry) weigh(badges []badge, first bool) {
	if first {
		for v, mass := range r.mass {
			r.masses[r.Cell(local(v))] = roughly(mass)
		}
	} else {
		r.askFounders(badges)
	}
	ghost.Share(r.Graph, r.masses)
	for cell, mass := range r.masses {
		badges[cell] = newBadge(badges[cell].name(), mass)
	}
}

// askFounders has each owned vertex report its mass to the founder's owner, and hear the total.
func (r *founderRegistry) askFounders(badges []badge) {
	mail := comm.NewMailbox[ghost.Note[weight]](r.Comm())
	mail.Expect(int(r.Owned()))
	for v := range r.Owned() {
		rank, founder := r.Locate(badges[r.Cell(v)].name())
		mail.Put(rank, ghost.Note[weight]{To: founder, Value: r.mass[v]})
	}
	reports := mail.Exchange()
	clear(r.filled)
	counts := make([]int, len(reports))
	for rank, notes := range reports {
		counts[rank] = len(notes)
		for _, note := range notes {
			r.filled[note.To] += note.Value
		}
	}
	answers := comm.NewMailbox[roughMass](r.Comm())
	answers.Reserve(counts)
	for rank, notes := range reports {
		for _, note := range notes {
			answers.Put(rank, roughly(r.filled[note.To]))
		}
	}
	replies := answers.Exchange()
	for v := range r.Owned() {
		rank, _ := r.Locate(badges[r.Cell(v)].name())
		r.masses[r.Cell(v)], replies[rank] = replies[rank][0], replies[rank][1:]
	}
}
