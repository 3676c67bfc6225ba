package gem

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/admission"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// fillEmpty gives each empty cluster one vertex, a light one from a cluster that has others.
// The floor prevents this need, unless there are too few vertices with edges to go round.
func (c *clustering[L]) fillEmpty() {
	for {
		sizes := make([]weight, c.k)
		for v := range c.Owned() {
			sizes[c.labelOf(v)]++
		}
		var empty []L
		for l, size := range comm.Sum(c.Comm(), sizes...) {
			if size == 0 {
				empty = append(empty, L(l))
			}
		}
		if len(empty) == 0 {
			return
		}
		for i, donor := range c.findDonors(sizes, len(empty)) {
			if owner, v := c.Locate(donor.vertex); owner == c.Comm().Rank() {
				c.changes.Set(v, empty[i])
			}
		}
		c.changes.Flush(c.labels)
		c.recount()
	}
}

type donor struct {
	vertex partition.Vertex
	mass   weight
}

// findDonors returns on every rank up to count vertices, lightest first, that can all leave
// their clusters without emptying one. It looks at a sample that is nearly sure to be enough.
func (c *clustering[L]) findDonors(sizes []weight, count int) []donor {
	var crowd weight
	for _, size := range sizes {
		crowd += max(0, size-1)
	}
	key, sample, ranks := c.nextKey(), float64(4*count+1000)/float64(crowd), c.Comm().Size()
	judge := admission.NewJudge(c.Comm(), c.k/ranks+1)
	var asked, donors []donor
	for v := range c.Owned() {
		if l, h := int(c.labelOf(v)), key.Of(c.id(v)); sizes[l] > 1 && hash.Unit(h) < sample {
			judge.File(l%ranks, admission.Claim{Pool: admission.Pool(l / ranks), Priority: -float32(c.mass[v]), Tie: h, Weight: 1})
			asked = append(asked, donor{partition.Vertex(c.id(v)), c.mass[v]})
		}
	}
	allButOne := func(p admission.Pool) admission.Limit {
		return admission.AtMost(sizes[int(p)*ranks+c.Comm().Rank()] - 1)
	}
	for i, granted := range judge.Decide(allButOne, nil) {
		if granted {
			donors = append(donors, asked[i])
		}
	}
	donors = slices.Concat(comm.Gather(c.Comm(), donors)...)
	slices.SortFunc(donors, func(a, b donor) int { return cmp.Or(cmp.Compare(a.mass, b.mass), cmp.Compare(a.vertex, b.vertex)) })
	return donors[:min(count, len(donors))]
}
