package refinement

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/admission"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// FillEmptyBlocks gives each empty block one vertex, a light one from a block that has others. A
// least weight prevents this need, unless too few vertices have any weight. Every vertex must be
// assigned. Collective.
func FillEmptyBlocks[B state.Block](p *state.Partition[B], key hash.Key) {
	for round := 0; slices.Contains(p.Blocks.Weight[0][:p.None], 0); round++ {
		sizes := make([]weight, p.None)
		for v := range p.Owned() {
			sizes[p.BlockOf(v)]++
		}
		var empty []B
		for b, size := range comm.Sum(p.Comm(), sizes...) {
			if size == 0 {
				empty = append(empty, B(b))
			}
		}
		if len(empty) == 0 {
			return
		}
		for i, donor := range findDonors(p, sizes, len(empty), key.Step(round)) {
			if cell, known := p.Find(donor.vertex); known {
				p.Labels[cell] = empty[i]
			}
		}
		p.Recount()
	}
}

type donor struct {
	vertex partition.Vertex
	weight weight
}

// findDonors returns on every rank up to count vertices, lightest first, that can all leave
// their blocks without emptying one. It looks at a sample that is nearly sure to be enough.
func findDonors[B state.Block](p *state.Partition[B], sizes []weight, count int, key hash.Key) []donor {
	var spare weight
	for _, size := range sizes {
		spare += max(0, size-1)
	}
	sample, ranks := float64(4*count+1000)/float64(spare), p.Comm().Size()
	judge := admission.NewJudge(p.Comm(), len(sizes)/ranks+1)
	var asked, donors []donor
	for v, w := range p.Weight[0] {
		if b, h := int(p.BlockOf(local(v))), p.Hash(key, local(v)); sizes[b] > 1 && hash.Unit(h) < sample {
			judge.File(b%ranks, admission.Claim{Pool: admission.Pool(b / ranks), Priority: -float32(w), Tie: h, Weight: 1})
			asked = append(asked, donor{p.Vertex(local(v)), w})
		}
	}
	allButOne := func(pool admission.Pool) admission.Limit {
		return admission.AtMost(sizes[int(pool)*ranks+p.Comm().Rank()] - 1)
	}
	for i, granted := range judge.Decide(allButOne, nil) {
		if granted {
			donors = append(donors, asked[i])
		}
	}
	donors = slices.Concat(comm.Gather(p.Comm(), donors)...)
	slices.SortFunc(donors, func(a, b donor) int {
		return cmp.Or(cmp.Compare(a.weight, b.weight), cmp.Compare(a.vertex, b.vertex))
	})
	return donors[:min(count, len(donors))]
}
