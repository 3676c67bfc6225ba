package initial

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgem/algorithms/internal/multilevel/statetest"
	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

// figure3 assigns the vertices breadth-first from the seeds, by the paper's δ as printed, σ included.
// A label of k is none.
func figure3(g testkit.Graph, k int, labels []label) []label {
	const sigma = 1.5
	rows := make([]map[int]float64, g.Vertices)
	for v := range rows {
		rows[v] = map[int]float64{}
	}
	for _, e := range g.Edges {
		rows[e.U][int(e.V)], rows[e.V][int(e.U)] = float64(e.Weight), float64(e.Weight)
	}
	var queue []int
	for v, l := range labels {
		if int(l) < k {
			queue = append(queue, v)
		}
	}
	seeds, inside, degree := slices.Clone(labels), make([]float64, k), make([]float64, k)
	labels = slices.Repeat([]label{label(k)}, len(labels))
	for i := 0; i < len(queue); i++ {
		v, d, links := queue[i], 0.0, make([]float64, k+1)
		for u := range rows {
			if w := rows[v][u]; w > 0 {
				if d, links[labels[u]] = d+w, links[labels[u]]+w; !slices.Contains(queue, u) {
					queue = append(queue, u)
				}
			}
		}
		best, least := int(seeds[v]), math.Inf(1)
		for c := range k {
			alpha := sigma/d - 2*links[c]/(d*degree[c]) + inside[c]/(degree[c]*degree[c])
			delta := d * degree[c] / (degree[c] + d) * (alpha + sigma/degree[c])
			if int(seeds[v]) == k && links[c] > 0 && delta < least {
				best, least = c, delta
			}
		}
		labels[v], inside[best], degree[best] = label(best), inside[best]+2*links[best], degree[best]+d
	}
	return labels
}

func TestOneRankGrowsAsFigure3InBreadthFirstOrder(t *testing.T) {
	const k = 8
	g := testkit.Social().WithWeights(func(i int) partition.Weight { return partition.Weight(1000 + i*i%997) }) // no ties
	for seed := range uint64(3) {
		p := seeded(comm.Alone(), g, k, seed)
		want := figure3(g, k, statetest.Labels(p))
		if GrowAsynchronously(p, k, DefaultSyncGrowth); !slices.Equal(statetest.Labels(p), want) {
			t.Errorf("seed %d: the blocks are not those of Figure 3", seed)
		}
	}
}

// Block 0 takes all of its seed's neighbours before block 1 takes any, whoever owns the seeds.
func TestEachRankVisitsOneSeedsNeighborsAfterAnother(t *testing.T) {
	const n = 200
	g := testkit.Graph{Vertices: n}
	for v := partition.Vertex(2); v < n; v++ {
		g.Edges = append(g.Edges, testkit.Edge{U: v % 2, V: v, Weight: 1})
	}
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		p := statetest.Assign(statetest.Unassigned(g.Attach(c), 2, statetest.Distributed()), func(v int) int { return min(v, 2) })
		s := newSearch(p)
		frontier := s.frontier()
		s.sortByParent(frontier)
		var parents []partition.Vertex
		for _, v := range frontier {
			parents = append(parents, p.Vertex(v)%2)
		}
		if total := comm.Sum(c, int64(len(parents)))[0]; total != n-2 || !slices.IsSorted(parents) {
			return fmt.Errorf("%d vertices are reached, and this rank's have the parents %v", total, parents)
		}
		return nil
	})
}

// Unbounded, these blocks would take in two or three vertices at a time, hundreds of times.
func TestSlowSyncGrowthIsBounded(t *testing.T) {
	const k, growth = 2, 1.0001
	for name, grow := range map[string]func(*statetest.Partition) []int64{
		"lock step":    func(p *statetest.Partition) []int64 { return Grow(p, growth, 1) },
		"asynchronous": func(p *statetest.Partition) []int64 { return GrowAsynchronously(p, k, growth) },
	} {
		for _, ranks := range []int{1, 3} {
			testkit.Run(t, ranks, func(c comm.Comm) error {
				p := seeded(c, testkit.Social(), k, 0)
				if got := len(grow(p)); got < 32 || got > 64 || p.Blocks.Volume[k] > 0 {
					return fmt.Errorf("%s synchronised %d times, and left a volume of %d", name, got, p.Blocks.Volume[k])
				}
				return p.Validate()
			})
		}
	}
}
