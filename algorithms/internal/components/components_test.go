package components

import (
	"fmt"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
	"pgem/partition"
)

// flood finds the pieces by a search from each vertex that none has reached.
func flood(g testkit.Graph, labels []partition.Label) []partition.Vertex {
	rows := make([][]partition.Vertex, g.Vertices)
	for _, e := range g.Edges {
		if labels[e.U] == labels[e.V] {
			rows[e.U], rows[e.V] = append(rows[e.U], e.V), append(rows[e.V], e.U)
		}
	}
	least := slices.Repeat([]partition.Vertex{-1}, len(rows))
	for start := range partition.Vertex(g.Vertices) {
		for queue := []partition.Vertex{start}; len(queue) > 0; queue = queue[1:] {
			if v := queue[0]; least[v] < 0 {
				least[v], queue = start, append(queue, rows[v]...)
			}
		}
	}
	return least
}

func TestPiecesAreThoseOfASearch(t *testing.T) {
	graphs := testkit.Awkward()
	graphs["grid"], graphs["chain"], graphs["social"] = testkit.Grid(40, 30), testkit.Grid(900, 1), testkit.Social()
	graphs["dense"] = testkit.Communities(1, 40, 10, 4000) // which FindNamed searches
	// That search misses the end of the tail, and the triangle.
	graphs["tailed"] = testkit.Communities(1, 4, 300, 12000).Attached(testkit.Grid(12, 1), 1).Attached(testkit.Cliques(1, 3, false), 0)
	for name, whole := range graphs {
		for i, label := range []func(int) int{
			func(int) int { return 0 },
			func(v int) int { return v / 70 % 3 },
			func(v int) int { return int(hash.Mix(uint64(v)) % 5 / 3) },
			func(v int) int { return int(hash.Mix(uint64(v)) % 9) },
		} {
			labels := whole.Labels(label)
			want, names := flood(whole, labels), make([]partition.Vertex, len(labels))
			for v, l := range labels {
				names[v] = partition.Vertex(slices.Index(labels, l))
			}
			for _, ranks := range []int{1, 2, 3, 8} {
				for _, whole.InRanges = range []bool{false, true} {
					testkit.Run(t, ranks, func(c comm.Comm) error {
						g := whole.Attach(c)
						cells := ghost.Spread(g, testkit.Owned(g.Layout, labels))
						named := FindNamed(g, testkit.Owned(g.Layout, names))
						for way, got := range [][]partition.Vertex{
							Find(g, cells), named, findNamed[uint64](g, testkit.Owned(g.Layout, names)),
							joinRanks[uint32](g, searchAll(g, cells).sets, 20), joinRanks[uint64](g, searchAll(g, cells).sets, 0),
						} {
							if !slices.Equal(got, testkit.Owned(g.Layout, want)) {
								return fmt.Errorf("%s, labels %d, ranges %t, way %d: wrong pieces", name, i, whole.InRanges, way)
							}
						}
						return nil
					})
				}
			}
		}
	}
}

func TestDiameterCostsFewCollectives(t *testing.T) {
	for name, whole := range map[string]testkit.Graph{"chain": testkit.Grid(90000, 1), "grid": testkit.Grid(300, 300)} {
		testkit.Run(t, 8, func(c comm.Comm) error {
			g := whole.Attach(c)
			before := c.Counters().Collectives
			least := joinRanks[uint32](g, searchAll(g, make([]bool, g.Cells())).sets, 1000)
			if used := c.Counters().Collectives - before; slices.Max(least) != 0 || used > 40 {
				return fmt.Errorf("%s: a piece starts at %d, after %d collectives", name, slices.Max(least), used)
			}
			return nil
		})
	}
}
