package eslrw

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"pgem/algorithms/internal/bisect"
	"pgem/algorithms/knn"
	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/internal/testkit"
	"pgem/partition"
)

func taskOf(g testkit.Graph) *bisect.Task {
	whole := bisect.Whole(g.Attach(comm.Alone()))
	return &bisect.Task{Part: whole, Total: whole.Volume}
}

func walkFrom(start index, g testkit.Graph, o Options, accelerated bool) (values []float64) {
	for _, value := range newWalk(taskOf(g).Part, o, accelerated).run(func(v index) bool { return v == start }, o.Steps) {
		values = append(values, float64(value))
	}
	return values
}

func TestWalkEqualsDenseProductsAndStopsEarly(t *testing.T) {
	const n = 20
	o := Options{Tolerance: 0.01}.withDefaults()
	for _, maxWeight := range []weight{0, 9} {
		g := testkit.UniformGraph(1, n, 60, maxWeight)
		step := mat.NewDense(n, n, nil)
		for _, e := range g.Edges {
			step.Set(int(e.U), int(e.V), float64(max(1, e.Weight)))
			step.Set(int(e.V), int(e.U), float64(max(1, e.Weight)))
		}
		for v := range n {
			row := step.RawRowView(v)
			floats.Scale((1-o.Laziness)/floats.Sum(row), row)
			row[v] = o.Laziness
		}
		want, steps := make([]float64, n), 0
		want[3] = 1
		for change := 1.0; change > o.Tolerance*floats.Max(want); steps++ {
			next := mat.NewVecDense(n, nil)
			next.MulVec(step, mat.NewVecDense(n, want))
			change, want = floats.Distance(want, next.RawVector().Data, math.Inf(1)), next.RawVector().Data
		}
		if got := walkFrom(3, g, o, false); steps >= o.Steps || !floats.EqualApprox(got, want, 1e-6) {
			t.Errorf("got %v, want %v after %d steps", got, want, steps)
		}
	}
}

func path(vertices partition.Vertex) testkit.Graph {
	g := testkit.Graph{Vertices: int64(vertices)}
	for v := range vertices - 1 {
		g.Edges = append(g.Edges, testkit.Edge{U: v, V: v + 1})
	}
	return g
}

// A path is bipartite, on which momentum could blow up. The plain walk's variance on it is (1−α) a step.
func TestAcceleratedWalkSpreadsAsFarAsThePlainOne(t *testing.T) {
	const middle = 300
	for _, laziness := range []float64{0.01, 0.3, 0.8} {
		o := Options{Laziness: laziness, Tolerance: 1e-9}.withDefaults()
		var variance, magnitude float64
		for v, value := range walkFrom(middle, path(2*middle), o, true) {
			variance, magnitude = variance+value*float64((v-middle)*(v-middle)), magnitude+math.Abs(value)
		}
		if ratio := variance / ((1 - laziness) * float64(o.Steps)); ratio < 0.99 || ratio > 1.06 || magnitude > 1.01 {
			t.Errorf("α = %v: %v times the variance, and values of %v in all", laziness, ratio, magnitude)
		}
	}
}

func TestLargeGraphsWayFindsPlantedGroups(t *testing.T) {
	asLarge := func(g *ghost.Graph, o Options) (Result, error) { return cluster(g, o, memberWork, false) }
	for _, groups := range []int{3, 7} {
		labels := testkit.TopDown(t, asLarge, 2, testkit.CaveGraph(1, groups, 1000, 0), Options{}).Labels
		for group := range slices.Chunk(labels[:1000*groups], 1000) {
			usual := slices.Sorted(slices.Values(group))[500]
			count := func(among []partition.Label) int {
				return len(slices.DeleteFunc(slices.Clone(among), func(l partition.Label) bool { return l != usual }))
			}
			if count(group) < 980 || count(labels) > 1020 {
				t.Errorf("of %d groups, one has %d of a cluster of %d", groups, count(group), count(labels))
			}
		}
	}
}

func TestCutsBeyondTheReachOfTheWalk(t *testing.T) {
	if got := testkit.TopDown(t, Cluster, 2, path(5000), Options{}).Tree[0].Split.Sizes; got != [2]int64{2500, 2500} {
		t.Errorf("a long path was first cut into %v", got)
	}
}

func TestCutRules(t *testing.T) {
	// The cuts after one to four vertices gain -.01, .19, .32 and .36.
	values := []float32{100, 50, 30, 20, 19, 18, 17, 16}
	for _, each := range []struct {
		rule       CutRule
		modularity float64
		want       int64
	}{{Gap, 0, 2}, {Gap, 0.25, 3}, {Conductance, 0, 4}, {Conductance, 0.5, 0}} {
		task := taskOf(path(8))
		task.Modularity = each.modularity
		if got := (&splitter{Options: Options{Cut: each.rule, MinGain: 1}, exact: true}).bestCut(task, values); got.First != each.want {
			t.Errorf("%+v: cut after %d vertices", each, got.First)
		}
	}
}

// A cut into halves would go through the middle one of an odd number of groups.
func TestFindsTheGroupsOfCompleteGraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, groups := range []partition.Vertex{2, 3, 4, 5, 7} {
		for _, size := range []partition.Vertex{4, 9} {
			g := testkit.Graph{Vertices: int64(groups * size)}
			for v := range groups * size {
				for u := range v {
					g.Edges = append(g.Edges, testkit.Edge{U: u, V: v, Weight: 25 + weight(random.IntN(10))})
					if u%groups == v%groups {
						g.Edges[len(g.Edges)-1].Weight += 40
					}
				}
			}
			labels := testkit.TopDown(t, Cluster, 2, g, Options{}).Labels
			testkit.RequireExactlyK(t, labels, int(groups))
			if !slices.Equal(labels[groups:], labels[:len(labels)-int(groups)]) {
				t.Errorf("%d groups of %d: labels %v", groups, size, labels)
			}
		}
	}
}

func TestSameResultAtAnyRankCountAndRowOrder(t *testing.T) {
	for i, o := range []Options{{Steps: 30}, {Steps: 30}, {Cut: Gap, SingleWalk: true}, {Cut: Gap, MinGain: 1e-9, Steps: 4}} {
		inTeams := func(g *ghost.Graph, o Options) (Result, error) { return cluster(g, o, 1, i%2 == 0) }
		for _, maxWeight := range []weight{0, 1 << 40} {
			g := testkit.CaveGraph(uint64(i), 9, 20, maxWeight)
			found := testkit.TopDownAtEachRankCount(t, inTeams, g, o)
			testkit.CheckHierarchy(t, g, found.Tree, found.Labels)
		}
	}
}

func TestSmallComponentsDoNotStallIt(t *testing.T) {
	// The hub of this star has the highest degree of all.
	g := testkit.CaveGraph(5, 6, 20, 0)
	hub := partition.Vertex(g.Vertices)
	for g.Vertices++; g.Vertices < int64(hub)+30; g.Vertices++ {
		g.Edges = append(g.Edges, testkit.Edge{U: hub, V: partition.Vertex(g.Vertices)})
	}
	for _, rule := range []CutRule{Gap, Conductance} {
		labels := testkit.TopDown(t, Cluster, 2, g, Options{Cut: rule}).Labels
		for cave := range slices.Chunk(labels[:120], 20) {
			others := slices.DeleteFunc(slices.Clone(labels), func(l partition.Label) bool { return l == cave[0] })
			if slices.Min(cave) != slices.Max(cave) || len(others) != len(labels)-20 {
				t.Fatalf("%s: labels %v", rule, labels)
			}
		}
	}
}

func TestGraphsThatCannotBeSplit(t *testing.T) {
	for _, g := range []testkit.Graph{{Vertices: 1}, testkit.UniformGraph(1, 8, 28, 0)} {
		if got := testkit.TopDown(t, Cluster, 3, g, Options{}); len(got.Tree) != 1 || slices.Max(got.Labels) != 0 {
			t.Errorf("%d vertices gave %v", g.Vertices, got.Labels)
		}
	}
}

func TestEveryComponentIsParted(t *testing.T) {
	g := testkit.Cliques(40, 3, false).WithIsolated(1000)
	got := testkit.TopDown(t, Cluster, 3, g, Options{})
	testkit.RequireExactlyK(t, got.Labels, 1040)
	testkit.RequireConnected(t, g, got.Labels)
}

func TestNoClusterIsInPieces(t *testing.T) {
	g := testkit.UniformGraph(3, 300, 450, 0)
	testkit.RequireConnected(t, g, testkit.TopDown(t, Cluster, 2, g, Options{}).Labels)
}

func TestBadOptions(t *testing.T) {
	for _, o := range []Options{{Cut: "middle"}, {MinGain: -1}, {MinGain: math.NaN()}, {Laziness: 1}, {Tolerance: 2}, {Steps: -1}} {
		if o.Check() == nil {
			t.Errorf("%+v passed", o)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestModularityOfSmallGraphs(t *testing.T) {
	for name, least := range map[string]float64{"karate": .39, "dolphins": .47, "football": .54, "polblogs": .42} {
		path := testkit.Shared(t, "data/small/"+name+".edges")
		testkit.Run(t, 2, func(c comm.Comm) error {
			g := must(ghost.Attach(c, must(graphio.Read(c, path, graphio.Options{})).Slice))
			if got := must(quality.Score(g, must(Cluster(g, Options{})).Labels)).Modularity; got < least {
				t.Errorf("%s: modularity %.4f, below %v", name, got, least)
			}
			return nil
		})
	}
}

func TestFindsHandwrittenDigits(t *testing.T) {
	for _, set := range []struct {
		name, label string
		least       float64
	}{{"pendigits-test.csv", "17", .80}, {"usps.txt.gz", "1", .74}} {
		path := testkit.Shared(t, "data/points/"+set.name)
		testkit.Run(t, 2, func(c comm.Comm) error {
			p := must(graphio.ReadPoints(c, path, graphio.PointOptions{LabelColumn: set.label}))
			points := knn.Points{Layout: p.Layout, Dimension: p.Dimension, Coordinates: p.Coordinates}
			g := must(ghost.Attach(c, must(knn.Graph(c, points, knn.Options{}))))
			if got := must(quality.Compare(c, must(Cluster(g, Options{})).Labels, p.Classes)).NMI; got < set.least {
				t.Errorf("%s: NMI %.4f, below %v", set.name, got, set.least)
			}
			return nil
		})
	}
}

func BenchmarkWalk(b *testing.B) {
	w := newWalk(taskOf(testkit.CaveGraph(1, 2000, 50, 0)).Part, Options{}.withDefaults(), false)
	for b.Loop() {
		w.run(func(v index) bool { return v == 0 }, w.Steps)
	}
}
