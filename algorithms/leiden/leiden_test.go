package leiden

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	scoring "pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/internal/testkit"
	"pgem/partition"
)

type label = partition.Label

// paths take a small graph through each way that a level can be solved.
var paths = map[string]thresholds{
	"alone":          {replication: math.MaxInt64, firstClusters: math.MaxInt64},
	"batches":        {firstClusters: math.MaxInt64, complete: 100},
	"first clusters": {replication: 200, complete: 100, numbered: 1000},
}

// run returns the result for all vertices. o.Initial is for all vertices too.
func run(t *testing.T, g testkit.Graph, ranks int, o Options, path thresholds) (whole Result) {
	t.Helper()
	testkit.Run(t, ranks, func(c comm.Comm) error {
		part, o := g.Attach(c), o
		o.Initial = testkit.Owned(part.Layout, o.Initial)
		r, err := cluster(part, o, path)
		if err != nil {
			return err
		}
		r.Labels = partition.Everyone(c, part.Layout, r.Labels)
		for i, level := range r.Levels {
			r.Levels[i].Labels = partition.Everyone(c, part.Layout, level.Labels)
		}
		if c.Rank() == 0 {
			whole = r
		}
		return nil
	})
	return whole
}

func requireConnected(t *testing.T, g testkit.Graph, l Level) {
	t.Helper()
	testkit.RequireExactlyK(t, l.Labels, int(l.Clusters))
	testkit.RequireConnected(t, g, l.Labels)
}

func ring(n int) testkit.Graph {
	g := testkit.Grid(n, 1)
	g.Edges = append(g.Edges, testkit.Edge{U: 0, V: vertex(n - 1)})
	return g
}

func TestSameLabelsAtAnyRankCountAndLayout(t *testing.T) {
	weighted := testkit.CaveGraph(3, 30, 20, 9)
	for name, c := range map[string]struct {
		g testkit.Graph
		o Options
	}{
		"sparse":   {testkit.UniformGraph(1, 3000, 4000, 0), Options{Levels: true}},
		"dense":    {testkit.Communities(2, 80, 12, 9000), Options{}},
		"hubs":     {testkit.Communities(3, 6, 100, 9000).Attached(testkit.Star(3000), 50), Options{}},
		"heavy":    {testkit.UniformGraph(5, 10000, 10000, 1<<40), Options{Resolution: 20}},
		"grid":     {testkit.Grid(40, 30), Options{Objective: CPM, Iterations: 2}},
		"weighted": {weighted, Options{Resolution: 3, Refine: true, Initial: weighted.Labels(func(v int) int { return v % 7 * 1e8 })}},
	} {
		t.Run(name, func(t *testing.T) {
			want := run(t, c.g, 1, c.o, paths["first clusters"])
			requireConnected(t, c.g, want.Level)
			for i, ranks := range []int{2, 2, 3, 5, 8} {
				g := c.g.Shuffled(uint64(i))
				g.InRanges = i%2 == 1
				path := paths["first clusters"]
				path.complete = []int64{0, math.MaxInt64, 100}[i%3]
				if !reflect.DeepEqual(run(t, g, ranks, c.o, path), want) {
					t.Errorf("another result at %d ranks, in ranges: %v", ranks, g.InRanges)
				}
			}
		})
	}
}

// Every vertex of these graphs has tied choices, on which simultaneous moves can swap for ever.
func TestTiesReachTheOptimum(t *testing.T) {
	for name, c := range map[string]struct {
		g    testkit.Graph
		best float64
	}{
		"ring":    {ring(4900), 1 - 2./70},                      // 70 arcs of 70
		"grid":    {testkit.Grid(32, 32), 1 - 192./1984 - .063}, // 16 squares
		"cliques": {testkit.Cliques(10, 12, true), 660./669 - .1},
		"pairs":   {testkit.Cliques(200, 2, false), 1 - 1./200},
	} {
		for path, thresholds := range paths {
			r := run(t, c.g, 3, Options{}, thresholds)
			if got := c.g.GonumModularity()(r.Labels); got < .985*c.best {
				t.Errorf("%s, %s: modularity %.4f, where %.4f can be had", name, path, got, c.best)
			}
			requireConnected(t, c.g, r.Level)
		}
	}
	for path, thresholds := range paths {
		for seed := range uint64(5) {
			if r := run(t, testkit.Cliques(1, 40, false), 2, Options{Seed: seed}, thresholds); r.Clusters != 1 {
				t.Errorf("%s: a clique is %d communities", path, r.Clusters)
			}
		}
	}
}

// The size that vertices pass on misses those that join at the same time.
func TestLargeClustersShowInTheirBuckets(t *testing.T) {
	const vertices, size, joining = 100_000, 10, 5000
	var sizes largeSizes
	for v := range vertex(vertices) {
		sizes.add(pack(v, size), size)
	}
	for v := range vertex(joining) {
		sizes.move(pack(v+1, size), pack(0, size), size)
	}
	if moves, got := sizes.applyChanges(), sizes.estimate(pack(0, size)); moves != joining || got < .95*size*joining || got > size*joining {
		t.Errorf("%d moves make a size of %v", moves, got)
	}
	overrated := 0
	for v := range vertex(vertices) {
		if sizes.estimate(pack(v, size)) > 2*size {
			overrated++
		}
	}
	if overrated > vertices/1000 {
		t.Errorf("%d small clusters look large", overrated)
	}
}

func TestAwkwardGraphs(t *testing.T) {
	for name, g := range testkit.Awkward() {
		for _, o := range []Options{{Levels: true}, {Objective: CPM}, {Objective: CPM, Resolution: 1e300}} {
			t.Run(fmt.Sprint(name, o.Objective), func(t *testing.T) { requireConnected(t, g, run(t, g, 3, o, paths["first clusters"]).Level) })
		}
	}
}

func TestCPMHasNoResolutionLimit(t *testing.T) {
	g := testkit.Cliques(100, 5, true)
	for path, thresholds := range paths {
		clusters := func(o Options) int64 { return run(t, g, 2, o, thresholds).Clusters }
		if merged := clusters(Options{}); merged > 50 {
			t.Errorf("%s: modularity leaves %d communities, though it gains by joining cliques", path, merged)
		}
		for want, o := range map[int64]Options{
			100: {Objective: CPM, Resolution: .5}, 500: {Objective: CPM, Resolution: 1.01}, 1: {Objective: CPM, Resolution: 1e-9},
		} {
			if got := clusters(o); got != want {
				t.Errorf("%s: %d communities at resolution %v, want %d", path, got, o.Resolution, want)
			}
		}
		if got := clusters(Options{Resolution: 10}); got != 100 {
			t.Errorf("%s: %d communities at resolution 10", path, got)
		}
	}
}

// All leaves of a batch gain by joining the hub, but the best community has only 1/γ of them.
func TestHubTakesItsShareOfLeaves(t *testing.T) {
	const leaves = 2000
	for path, thresholds := range paths {
		for _, best := range []float64{20, 200} {
			r := run(t, testkit.Star(leaves), 2, Options{Objective: CPM, Resolution: 1 / best}, thresholds)
			if joined := float64(leaves + 1 - r.Clusters); joined < .7*best || joined > 1.3*best {
				t.Errorf("%s: %v leaves are with the hub, not %v", path, joined, best)
			}
		}
	}
}

func TestWeightsDecideButNotTheirUnit(t *testing.T) {
	g := testkit.Cliques(1, 24, false)
	inGroup := func(edge int) weight { return weight(1 + 20*(1-min(1, (g.Edges[edge].V-g.Edges[edge].U+24)%3))) }
	social := testkit.Social()
	for path, thresholds := range paths {
		if r := run(t, g.WithWeights(inGroup), 2, Options{}, thresholds); !slices.Equal(r.Labels, g.Labels(func(v int) int { return v % 3 })) {
			t.Errorf("%s: labels %v", path, r.Labels)
		}
		scaled := social.WithWeights(func(int) weight { return 1 << 30 })
		if !reflect.DeepEqual(run(t, social, 2, Options{}, thresholds), run(t, scaled, 2, Options{}, thresholds)) {
			t.Errorf("%s: equal weights change the labels", path)
		}
	}
}

func TestInitial(t *testing.T) {
	g := testkit.UniformGraph(4, 400, 1200, 0)
	modularity := g.GonumModularity()
	for path, thresholds := range paths {
		good := run(t, g, 2, Options{Iterations: 20}, thresholds).Labels
		if plain := run(t, g, 2, Options{Iterations: 1}, thresholds).Labels; modularity(plain) >= modularity(good) {
			t.Errorf("%s: more iterations gain nothing", path)
		}
		if again := run(t, g, 3, Options{Seed: 9, Refine: true, Initial: good}, thresholds); modularity(again.Labels) < modularity(good) {
			t.Errorf("%s: modularity fell from %v to %v", path, modularity(good), modularity(again.Labels))
		}
		if opened := run(t, g, 3, Options{Refine: true, Initial: make([]label, 400)}, thresholds); modularity(opened.Labels) < .9*modularity(good) {
			t.Errorf("%s: modularity %v from one community", path, modularity(opened.Labels))
		}
		for _, k := range []int{2, 150} {
			initial := g.Labels(func(v int) int { return v % k })
			kept := run(t, g, 3, Options{Refine: true, Initial: initial, KeepCount: true}, thresholds)
			if testkit.RequireExactlyK(t, kept.Labels, k); modularity(kept.Labels) < modularity(initial)+.1 {
				t.Errorf("%s: modularity %v with %d communities", path, modularity(kept.Labels), k)
			}
		}
	}
}

func TestLevelsAreNestedAndConnected(t *testing.T) {
	g := testkit.Grid(30, 30)
	r := run(t, g, 3, Options{Levels: true}, paths["batches"])
	if len(r.Levels) < 3 || !reflect.DeepEqual(r.Levels[len(r.Levels)-1], run(t, g, 3, Options{}, paths["batches"]).Level) {
		t.Fatalf("%d levels, which should end in the communities", len(r.Levels))
	}
	for i, fine := range r.Levels[:len(r.Levels)-1] {
		requireConnected(t, g, fine)
		coarse, parent := r.Levels[i+1], map[label]label{}
		for v, l := range fine.Labels {
			if known, found := parent[l]; found && known != coarse.Labels[v] || coarse.Clusters >= fine.Clusters {
				t.Fatalf("level %d is no refinement of the next", i)
			}
			parent[l] = coarse.Labels[v]
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, o := range []Options{
		{Objective: "surprise"}, {Resolution: -1}, {Resolution: math.NaN()}, {Resolution: 1e7}, {Iterations: -1}, {KeepCount: true},
		{Refine: true}, {Refine: true, Initial: []label{0, -1}},
	} {
		_, err := testkit.Grid(2, 2).Label(2, func(g *ghost.Graph) ([]label, error) {
			r, err := Cluster(g, o)
			return r.Labels, err
		})
		if err == nil {
			t.Errorf("%+v passed", o)
		}
	}
}

// The figures are the known optimum for the small graphs, and else igraph's Leiden in the mean of eight seeds.
func TestModularityOnRealGraphs(t *testing.T) {
	for name, peer := range map[string]float64{
		"small/karate.edges": .4198, "small/football.edges": .6046, "social/deezer-hr.txt.gz": .7422, "social/slashdot.txt.gz": .3547,
	} {
		path := testkit.Shared(t, "data/"+name)
		testkit.Run(t, 2, func(c comm.Comm) error {
			g, r, err := clusterSource(c, path)
			if err != nil {
				return err
			}
			scores, err := scoring.Score(g, r.Labels)
			if scores.Modularity < .997*peer {
				t.Errorf("%s: modularity %.4f, against %.4f", name, scores.Modularity, peer)
			}
			return err
		})
	}
}

func clusterSource(c comm.Comm, source string) (*ghost.Graph, Result, error) {
	input, err := graphio.Read(c, source, graphio.Options{})
	if err != nil {
		return nil, Result{}, err
	}
	g, err := ghost.Attach(c, input.Slice)
	if err != nil {
		return nil, Result{}, err
	}
	r, err := Cluster(g, Options{})
	return g, r, err
}

func BenchmarkCluster(b *testing.B) {
	g := testkit.Communities(1, 2000, 100, 2_000_000).Attach(comm.Alone())
	for b.Loop() {
		if _, err := Cluster(g, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
