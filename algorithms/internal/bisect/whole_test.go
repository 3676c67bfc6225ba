package bisect

import (
	"testing"

	"pgem/algorithms/internal/contraction"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/testkit"
)

func BenchmarkWhole(b *testing.B) {
	whole := testkit.CaveGraph(1, 2000, 50, 0)
	for name, gather := range map[string]func(*ghost.Graph){
		"on one rank":  func(g *ghost.Graph) { Whole(g) },
		"on all ranks": func(g *ghost.Graph) { contraction.Replicate(g) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			testkit.Run(b, 8, func(c comm.Comm) error {
				g := whole.Attach(c)
				if comm.Sum[int64](c, 0); c.Rank() == 0 {
					b.ResetTimer()
				}
				comm.Sum[int64](c, 0)
				for range b.N {
					gather(g)
				}
				return nil
			})
		})
	}
}
