package ppc

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"pgem/algorithms/internal/bisect"
	"pgem/comm"
	"pgem/internal/testkit"
)

// exactPageRank returns α(I − (1−α)P)⁻¹, whose row u is the PageRank from u.
func exactPageRank(t *testing.T, g testkit.Graph, jump float64) (pageRank *mat.Dense, degrees []float64) {
	n := int(g.Vertices)
	system, degrees := mat.NewDense(n, n, nil), make([]float64, n)
	for _, e := range g.Edges {
		degrees[e.U] += float64(max(1, e.Weight))
		degrees[e.V] += float64(max(1, e.Weight))
	}
	for _, e := range g.Edges {
		system.Set(int(e.U), int(e.V), -(1-jump)*float64(max(1, e.Weight))/degrees[e.U])
		system.Set(int(e.V), int(e.U), -(1-jump)*float64(max(1, e.Weight))/degrees[e.V])
	}
	for v := range n {
		system.Set(v, v, 1)
	}
	pageRank = &mat.Dense{}
	if err := pageRank.Inverse(system); err != nil {
		t.Fatal(err)
	}
	pageRank.Scale(jump, pageRank)
	return pageRank, degrees
}

func taskOf(g testkit.Graph) *bisect.Task {
	whole := bisect.Whole(g.Attach(comm.Alone()))
	return &bisect.Task{Part: whole, Key: 1, Total: whole.Volume}
}

// worstError takes each vertex alone into a side, and compares the scores with their definition.
func worstError(t *testing.T, g testkit.Graph, o Options) (worst float64) {
	exact, degrees := exactPageRank(t, g, o.Jump)
	task, w := taskOf(g), newWalks(o.withDefaults(0))
	w.run(task)
	var s sweep
	for u := range int(g.Vertices) {
		s.reset(task.Part, 0)
		s.take(task.Part, w, index(u))
		for v, vertexScore := range s.scores {
			estimate, want := o.Jump*float64(vertexScore.score), exact.At(v, u)
			if o.Partitioning == Forward {
				estimate, want = estimate*degrees[v], exact.At(u, v)
			}
			if v != u {
				worst = max(worst, math.Abs(estimate-want))
			}
		}
	}
	return worst
}

func TestEstimatesConvergeToExactPageRank(t *testing.T) {
	for _, maxWeight := range []weight{0, 9} {
		g := testkit.UniformGraph(3, 16, 40, maxWeight)
		for _, o := range []Options{
			{Partitioning: Forward, Jump: 0.7}, {Partitioning: Backward, Jump: 0.7}, {Partitioning: Backward, Jump: 0.3},
		} {
			for _, o.MinWalks = range []int{50, 2500, 125_000} {
				if worst := worstError(t, g, o); worst > 1/math.Sqrt(float64(o.MinWalks)) {
					t.Errorf("weights to %d, %+v: an estimate is off by %v", maxWeight, o, worst)
				}
			}
		}
	}
}

func TestSweepAndRearrangementKnowTheirGains(t *testing.T) {
	for _, maxWeight := range []weight{0, 1 << 45} {
		g := testkit.CaveGraph(4, 2, 1030, maxWeight) // large enough for batches
		task, w, modularity := taskOf(g), newWalks(Options{}.withDefaults(0)), g.GonumModularity()
		recount := func(cut bisect.Cut) float64 {
			labels := make([]label, g.Vertices)
			for v, side := range cut.Second {
				labels[v] = label(side)
			}
			return modularity(labels)
		}
		w.run(task)
		cut, swept := new(sweep).run(task, w, 1, leastSides{1, 1})
		if want := recount(cut); math.Abs(swept-want) > 1e-10 {
			t.Errorf("the sweep claims %v, gonum finds %v", swept, want)
		}
		cut, rearranged := new(rearranger).run(task, cut)
		if want := recount(cut); math.Abs(rearranged-want) > 1e-10 || rearranged <= swept {
			t.Errorf("after a sweep of %v, the rearrangement claims %v, gonum finds %v", swept, rearranged, want)
		}
	}
}

func BenchmarkSplit(b *testing.B) {
	task, o := taskOf(testkit.CaveGraph(1, 2000, 50, 0)), Options{Starts: 1}.withDefaults(0)
	s := &splitter{Options: o, walks: newWalks(o)}
	for b.Loop() {
		s.split(task)
	}
}
