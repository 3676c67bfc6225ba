package lrw

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

// transitionMatrix is AD⁻¹ for the Averaged walk, and (I+A)(I+D)⁻¹ for Loops.
func transitionMatrix(whole testkit.Graph, walk Walk) *mat.Dense {
	n := int(whole.Vertices)
	p, arcs := mat.NewDense(n, n, nil), make([]float64, n)
	for _, e := range whole.Edges {
		for _, arc := range [][2]int{{int(e.U), int(e.V)}, {int(e.V), int(e.U)}} {
			p.Set(arc[0], arc[1], float64(max(1, e.Weight)))
			arcs[arc[1]]++
		}
	}
	for v := range n {
		column := mat.Col(nil, v, p)
		if arcs[v] == 0 {
			column[v] = 1
		} else if walk == Loops {
			column[v] = floats.Sum(column) / arcs[v]
		}
		floats.Scale(1/floats.Sum(column), column)
		p.SetCol(v, column)
	}
	return p
}

// denseWalk is Algorithm 1, line by line.
func denseWalk(p *mat.Dense, seed int, o Options) []float64 {
	x := make([]float64, p.RawMatrix().Rows)
	x[seed] = 1
	for range o.MaxSteps {
		var product mat.VecDense
		product.MulVec(p, mat.NewVecDense(len(x), x))
		next := product.RawVector().Data
		for v := range next {
			if next[v] < o.Epsilon {
				next[v] = 0
			}
			next[v] = math.Pow(next[v], o.Inflation)
		}
		floats.Scale(1/floats.Sum(next), next)
		if o.Walk == Averaged {
			floats.Add(next, x)
			floats.Scale(0.5, next)
		}
		moved := floats.Distance(x, next, 2)
		if x = next; moved < o.Xi {
			break
		}
	}
	return x
}

// wantDenseWalks compares the walks from all vertices, which rank 0 hands to the others.
func wantDenseWalks(t *testing.T, whole testkit.Graph, ranks int, sparse, dense Options, tolerance float64) {
	t.Helper()
	p := transitionMatrix(whole, dense.Walk)
	testkit.Run(t, ranks, func(c comm.Comm) (err error) {
		var seeds []partition.Vertex
		for v := partition.Vertex(0); c.Rank() == 0 && int64(v) < whole.Vertices; v++ {
			seeds = append(seeds, v)
		}
		var walks int64
		g := whole.Attach(c)
		newExplorer(g, g, sparse).explore(seeds, func(o outcome) {
			got := make([]float64, whole.Vertices)
			for _, v := range o.vector {
				got[v.vertex] = float64(v.mass) / certain
			}
			if walks++; !floats.EqualApprox(got, denseWalk(p, int(o.seed), dense), tolerance) || got[o.attractor.vertex] != floats.Max(got) {
				err = fmt.Errorf("%+v from %d:\n%.6f, want\n%.6f", sparse, o.seed, got, denseWalk(p, int(o.seed), dense))
			}
		}, func(int64) {})
		if walks = comm.Sum(c, walks)[0]; walks != whole.Vertices {
			return fmt.Errorf("%d walks from %d seeds", walks, whole.Vertices)
		}
		return err
	})
}

func TestSparseWalkEqualsDenseWalk(t *testing.T) {
	for _, maxWeight := range []partition.Weight{0, 1000} {
		whole := testkit.UniformGraph(3, 60, 130, maxWeight)
		whole.Vertices++ // an isolated one
		for _, walk := range []Walk{Loops, Averaged} {
			for i, inflation := range []float64{2, 1.2, 2.5} {
				o := Options{Preset: Paper, Walk: walk, Inflation: inflation, MaxSteps: 25, CacheBytes: 1 << 12}.or(Defaults(Paper))
				wantDenseWalks(t, whole, 1+2*i, o, o, 1e-4)
			}
		}
	}
}

func TestPaperPrunesBeforeItInflates(t *testing.T) {
	o := Options{Preset: Paper, Epsilon: 0.0123, MaxSteps: 6}.or(Defaults(Paper))
	wantDenseWalks(t, testkit.UniformGraph(4, 60, 200, 9), 2, o, o, 1e-5)
}

// With a large exponent, the walk on a star swings between the centre and the leaves.
func TestAWalkThatOscillatesEnds(t *testing.T) {
	star := testkit.Graph{Vertices: 9}
	for leaf := range partition.Vertex(8) {
		star.Edges = append(star.Edges, testkit.Edge{U: 8, V: leaf})
	}
	o := Options{Preset: Paper, Inflation: 8, MaxSteps: 50}.or(Defaults(Paper))
	longer := o
	longer.MaxSteps++
	if p := transitionMatrix(star, Loops); floats.Distance(denseWalk(p, 8, o), denseWalk(p, 8, longer), 2) < 0.5 {
		t.Fatal("the walk does not oscillate")
	}
	wantDenseWalks(t, star, 2, o, o, 1e-5)
}

// Each leaf's walk could spread the centre, which would cost the square of the star's size.
func TestWalksOnAStarCostAlikeAtAnySize(t *testing.T) {
	for _, leaves := range []partition.Vertex{1000, 4000, 8000, 9000} {
		star, seeds := testkit.Graph{Vertices: int64(leaves) + 1}, make([]partition.Vertex, leaves)
		for leaf := range leaves {
			star.Edges, seeds[leaf] = append(star.Edges, testkit.Edge{U: leaves, V: leaf}), leaf
		}
		testkit.Run(t, 1, func(c comm.Comm) error {
			g, entries := star.Attach(c), 0
			newExplorer(g, g, Options{Epsilon: 1e-6, MaxSteps: 3}.or(Defaults(Fast))).explore(seeds, func(o outcome) { entries += len(o.vector) }, func(int64) {})
			if entries > 3*leastHubArcs*leastHubArcs {
				return fmt.Errorf("the vectors from %d leaves have %d entries", leaves, entries)
			}
			return nil
		})
	}
}

func TestQueuesAreSharedEvenly(t *testing.T) {
	lengths := []int64{0, 31, 2, 17, 0}
	testkit.Run(t, len(lengths), func(c comm.Comm) error {
		e, loads := explorer{comm: c}, make([]load, len(lengths))
		for rank, length := range lengths {
			loads[rank].queued = length
		}
		for range lengths[c.Rank()] {
			e.queue = append(e.queue, partition.Vertex(len(e.queue)))
		}
		e.shareQueues(loads, 50)
		var sum partition.Vertex
		for _, seed := range e.queue {
			sum += seed
		}
		if sum = comm.Sum(c, sum)[0]; len(e.queue) != 10 || sum != 31*30/2+1+17*16/2 {
			return fmt.Errorf("%d seeds here, and their sum over the ranks is %d", len(e.queue), sum)
		}
		return nil
	})
}

func BenchmarkWalk(b *testing.B) {
	whole := testkit.UniformGraph(1, 20_000, 200_000, 0)
	testkit.Run(b, 1, func(c comm.Comm) error {
		g := whole.Attach(c)
		e := newExplorer(g, g, Options{}.or(defaultsFor(Fast, g.Vertices(), g.Edges())))
		e.finish = func(outcome) {}
		for seed := partition.Vertex(0); b.Loop(); seed++ {
			e.run(pending{seed: seed % 20_000})
		}
		return nil
	})
}
