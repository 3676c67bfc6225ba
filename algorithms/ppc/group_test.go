package ppc

import (
	"testing"

	"pgem/algorithms/internal/bisect"
	"pgem/algorithms/internal/contraction"
	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

func BenchmarkContract(b *testing.B) {
	const groupSize = 4
	g := testkit.CaveGraph(1, 2000, 50, 0).Attach(comm.Alone())
	b.Run("serial", func(b *testing.B) {
		fine := &level{Part: *bisect.Whole(g), labels: make([]label, g.Vertices())}
		for v := range fine.Size() {
			fine.parents = append(fine.parents, v/groupSize)
		}
		r, coarse, groups := &refiner{}, &level{}, int(fine.parents[fine.Size()-1])+1
		r.coverKeys(groups)
		b.ReportAllocs()
		for b.Loop() {
			r.contract(fine, groups, coarse)
		}
	})
	b.Run("distributed", func(b *testing.B) {
		groups := make([]partition.Vertex, g.Vertices())
		b.ReportAllocs()
		for b.Loop() {
			for v := range groups {
				groups[v] = partition.Vertex(v / groupSize)
			}
			contraction.NewMapping(g, groups).Contract()
		}
	})
}
