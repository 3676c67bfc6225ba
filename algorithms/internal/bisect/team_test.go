package bisect

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
	"pgem/partition"
)

func taskOf(c comm.Comm, g testkit.Graph) *Task {
	whole := Whole(g.Attach(c))
	return &Task{Part: whole, Total: whole.Volume}
}

func everyones[T any](p *Part, own []T) []T { return slices.Concat(comm.Gather(p.Team(), own)...) }

func labelsOf(p *Part, cut Cut) (labels []partition.Label) {
	for _, side := range everyones(p, cut.Second) {
		labels = append(labels, partition.Label(side))
	}
	return labels
}

func count(g testkit.Graph, inside func(partition.Vertex) bool) (p Prefix) {
	for v := range partition.Vertex(g.Vertices) {
		if inside(v) {
			p.Size++
		}
	}
	for _, e := range g.Edges {
		switch w := max(1, e.Weight); {
		case inside(e.U) && inside(e.V):
			p.Volume += 2 * w
		case inside(e.U) || inside(e.V):
			p.Volume, p.Cut = p.Volume+w, p.Cut+w
		}
	}
	p.Inner = p.Volume
	return p
}

func TestSweepEqualsCounting(t *testing.T) {
	const tiers = 7
	tierOf := func(v partition.Vertex) Tier { return Tier(hash.Below(hash.Key(1).Of(uint64(v)), tiers+1)) }
	for _, maxWeight := range []partition.Weight{0, 1 << 40} {
		g, want := testkit.CaveGraph(1, 3, 20, maxWeight), make([]Prefix, tiers)
		for last := range Tier(tiers) {
			want[last] = count(g, func(v partition.Vertex) bool { return tierOf(v) <= last })
		}
		testkit.AtEachRankCount(t, func(c comm.Comm) error {
			p := Whole(g.Attach(c))
			r := NewRanking(p)
			r.Count = tiers
			for v, vertex := range p.Vertices {
				if tier := tierOf(partition.Vertex(vertex)); tier < tiers {
					r.Tiers[v] = tier
				}
			}
			if got := r.Sweep(p); !slices.Equal(got, want) {
				return fmt.Errorf("got %v, want %v", got, want)
			}
			return nil
		})
	}
}

// With P the step of a walk, the scores solve x = P·side + onward·P·x.
func TestScoresEstimatePageRank(t *testing.T) {
	const n, side, onward = 30, 5, 0.5
	for _, maxWeight := range []partition.Weight{0, 9} {
		g, step := testkit.UniformGraph(1, n, 120, maxWeight), mat.NewDense(n, n, nil)
		for _, e := range g.Edges {
			step.Set(int(e.U), int(e.V), float64(max(1, e.Weight)))
			step.Set(int(e.V), int(e.U), float64(max(1, e.Weight)))
		}
		var system mat.Dense
		var first, want mat.VecDense
		degrees := mat.DenseCopyOf(step)
		step.Apply(func(v, _ int, w float64) float64 { return w / mat.Sum(degrees.RowView(v)) }, step)
		first.MulVec(step, mat.NewVecDense(n, append(slices.Repeat([]float64{1}, side), make([]float64, n-side)...)))
		system.Scale(-onward, step)
		system.Add(&system, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
		if err := want.SolveVec(&system, &first); err != nil {
			t.Fatal(err)
		}
		testkit.Run(t, 3, func(c comm.Comm) error {
			task := taskOf(c, g)
			r := NewRanking(task.Part)
			for v, vertex := range task.Vertices {
				if vertex < side {
					r.Tiers[v] = 0
				}
			}
			grower := newGrower(task, r, Attraction{Onward: onward, Walks: func(int) int { return mostWalks }}, 1)
			for range 30 {
				grower.spread(1)
			}
			for v, s := range everyones(task.Part, grower.scores) {
				if math.Abs(float64(s.value)/want.AtVec(v)-1) > 0.1 {
					return fmt.Errorf("vertex %d has %v, want %v", v, s.value, want.AtVec(v))
				}
			}
			return nil
		})
	}
}

func TestGrowthEndsInFewRoundsOnAwkwardGraphs(t *testing.T) {
	const n = 60_000
	path, star := testkit.Graph{Vertices: n}, testkit.Graph{Vertices: n}
	for v := range partition.Vertex(n - 1) {
		path.Edges, star.Edges = append(path.Edges, testkit.Edge{U: v, V: v + 1}), append(star.Edges, testkit.Edge{U: v, V: n - 1})
	}
	for name, g := range map[string]testkit.Graph{"path": path, "star": star, "triangles": testkit.Cliques(n/3, 3, false)} {
		task := taskOf(comm.Alone(), g)
		r := NewRanking(task.Part)
		Grow(task, r, Attraction{}, 1)
		nearHalf := func(p Prefix) bool { return 8*p.Size > 3*n && 8*p.Size < 5*n }
		if r.Count > 2*patience || !slices.ContainsFunc(r.Sweep(task.Part), nearHalf) {
			t.Errorf("%s: %d rounds, or none that ends near the middle", name, r.Count)
		}
	}
}

func TestRearrangeReturnsStrayVerticesAndFragments(t *testing.T) {
	// A triangle hangs from the first of two large cliques by one edge.
	const size = 20
	g := testkit.Cliques(2, size, true)
	g.Vertices += 3
	g.Edges = append(g.Edges, []testkit.Edge{{U: 3, V: 2 * size}, {U: 2 * size, V: 2*size + 1}, {U: 2 * size, V: 2*size + 2}, {U: 2*size + 1, V: 2*size + 2}}...)
	want := slices.Concat(make([]partition.Label, size), slices.Repeat([]partition.Label{1}, size), make([]partition.Label, 3))
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		task := taskOf(c, g)
		cut := Cut{make([]uint8, task.Rows()), size}
		for v, vertex := range task.Vertices {
			if vertex == 5 || vertex >= size && vertex != size+5 {
				cut.Second[v] = 1
			}
		}
		cut, gain := Rearrange(task, cut)
		if got := labelsOf(task.Part, cut); !slices.Equal(got, want) || cut.First != size+3 || math.Abs(gain-g.GonumModularity()(want)) > 1e-12 {
			return fmt.Errorf("got %v, with %d first and a gain of %v", got, cut.First, gain)
		}
		return nil
	})
}

func TestComponentsAreHalvedWhole(t *testing.T) {
	for _, g := range []testkit.Graph{testkit.Cliques(200, 3, false).WithIsolated(50), testkit.Cliques(6, 5, false), {Vertices: 40}} {
		testkit.AtEachRankCount(t, func(c comm.Comm) error {
			p := Whole(g.Attach(c))
			cut, volume := FindComponents(p).Cut()
			labels := labelsOf(p, cut)
			parted := slices.ContainsFunc(g.Edges, func(e testkit.Edge) bool { return labels[e.U] != labels[e.V] })
			if parted || 2*volume != p.Volume || cut.First == 0 || cut.First > p.Size/2 {
				return fmt.Errorf("got %v, with %d of a volume of %d", labels, volume, p.Volume)
			}
			return nil
		})
	}
}
