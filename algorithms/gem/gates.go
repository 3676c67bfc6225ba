package gem

import (
	"slices"

	"pgem/algorithms/internal/admission"
	"pgem/comm"
)

// gate is the way into or out of a cluster.
type gate int

func entrance(l label) gate { return gate(2 * l) }
func exit(l label) gate     { return gate(2*l + 1) }

func (g gate) cluster() label { return label(g / 2) }

// gatekeeper decides which moves get through. Each cluster's gates are kept by one of its ranks.
type gatekeeper struct {
	rank, ranks gate
	judge       *admission.Judge
	through     []bool
	claimants   []int32 // the move that each claim is for
}

func newGatekeeper(c comm.Comm, k int) *gatekeeper {
	return &gatekeeper{rank: gate(c.Rank()), ranks: gate(c.Size()), judge: admission.NewJudge(c, 2*(k/c.Size()+1))}
}

// crossing is a move as the gates see it. Its claim has no pool yet.
type crossing struct {
	from, to label
	claim    admission.Claim
}

// decide reports which of n moves get through each of their two gates that is guarded. The
// answer is valid until the next call. Collective.
func (k *gatekeeper) decide(n int, move func(i int) crossing, guarded func(gate) bool, limit func(gate) admission.Limit) []bool {
	k.through, k.claimants = slices.Grow(k.through[:0], n), slices.Grow(k.claimants[:0], 2*n)
	k.judge.Expect(2 * n)
	for i := range n {
		m := move(i)
		for _, g := range [2]gate{exit(m.from), entrance(m.to)} {
			if cluster := g / 2; guarded(g) {
				m.claim.Pool = admission.Pool(cluster/k.ranks*2 + g%2)
				k.judge.File(int(cluster%k.ranks), m.claim)
				k.claimants = append(k.claimants, int32(i))
			}
		}
		k.through = append(k.through, true)
	}
	for i, granted := range k.judge.Decide(func(p admission.Pool) admission.Limit { return limit((gate(p/2)*k.ranks+k.rank)*2 + gate(p%2)) }, nil) {
		k.through[k.claimants[i]] = k.through[k.claimants[i]] && granted
	}
	return k.through
}

// keep removes the moves that did not get through.
func keep(moves []move, through []bool) []move {
	kept := moves[:0]
	for i, m := range moves {
		if through[i] {
			kept = append(kept, m)
		}
	}
	return kept
}
