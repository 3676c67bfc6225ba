package gem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/testkit"
	"pgem/partition"
)

type (
	weight = partition.Weight
	label  = partition.Label
)

// try lowers the thresholds for a small graph, to test on it what large graphs do.
// Labels, also the initial ones, are those of the whole graph.
func try(whole testkit.Graph, ranks, k int, o Options) (result Result, err error) {
	thresholds := state.DefaultThresholds()
	if len(whole.Edges) < 20_000 {
		thresholds = state.Thresholds{Replication: 300, Admission: 150}
	}
	result.Labels, err = whole.Label(ranks, func(g *ghost.Graph) ([]label, error) {
		o := o
		o.Initial = testkit.Owned(g.Layout, o.Initial)
		own, err := cluster(g, k, o, thresholds)
		if g.Comm().Rank() == 0 {
			result.Warnings = own.Warnings
		}
		return own.Labels, err
	})
	return result, err
}

func mustCluster(tb testing.TB, g testkit.Graph, ranks, k int, o Options) Result {
	tb.Helper()
	result, err := try(g, ranks, k, o)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

var (
	balancedOptions = Options{Balanced: true, Imbalance: 0.03}
	lockStepModes   = map[string]Options{"fast": {}, "strong": {Preset: Strong}, "balanced": balancedOptions}
	allModes        = map[string]Options{"fast": {}, "strong": {Preset: Strong}, "balanced": balancedOptions, "paper": {Preset: Paper}}
)

func TestTwoTrianglesAreSplitAtTheBridge(t *testing.T) {
	g := testkit.Cliques(2, 3, true)
	for name, o := range lockStepModes {
		for seed := range uint64(20) {
			o.Seed = seed
			ranks := testkit.RankCounts[int(seed)%len(testkit.RankCounts)]
			if got := g.Measure(2, mustCluster(t, g, ranks, 2, o).Labels).NCut; math.Abs(got-2.0/7) > 1e-12 {
				t.Errorf("%s, seed %d: normalized cut %v, want 2/7", name, seed, got)
			}
		}
	}
}

func TestLabelsDependNeitherOnRanksNorOnEdgeOrder(t *testing.T) {
	graphs := map[string]testkit.Graph{
		"social":   testkit.Social().WithIsolated(50),
		"weighted": testkit.Social().WithWeights(func(i int) weight { return weight(1 + i%7*1000) }),
		"mesh":     testkit.Grid(30, 25),
	}
	for graphName, g := range graphs {
		// At this many ranks, only ghosts get cells.
		many := int(4*int64(len(g.Edges))/g.Vertices) + 2
		for name, o := range lockStepModes {
			t.Run(graphName+"/"+name, func(t *testing.T) {
				want := mustCluster(t, g, 1, 20, o).Labels
				for _, ranks := range []int{2, 3, many} {
					if !slices.Equal(mustCluster(t, g.Shuffled(1), ranks, 20, o).Labels, want) {
						t.Errorf("labels at %d ranks differ from those at one", ranks)
					}
				}
			})
		}
	}
}

func TestSeedChangesTheLabels(t *testing.T) {
	g := testkit.Social()
	if slices.Equal(mustCluster(t, g, 1, 20, Options{Seed: 1}).Labels, mustCluster(t, g, 1, 20, Options{Seed: 2}).Labels) {
		t.Error("two seeds gave the same labels")
	}
}

func TestExactlyKClustersOnAwkwardGraphs(t *testing.T) {
	for graphName, g := range testkit.Awkward() {
		n := int(g.Vertices)
		for name, o := range allModes {
			for i, k := range slices.Compact([]int{1, min(2, n), (n + 1) / 2, max(1, n-1), n}) {
				t.Run(fmt.Sprintf("%s/%s/k=%d", graphName, name, k), func(t *testing.T) {
					testkit.RequireExactlyK(t, mustCluster(t, g, []int{8, 1, 3, 2, 5}[i], k, o).Labels, k)
				})
			}
		}
	}
}

func TestExactlyKClustersOnRandomGraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range uint64(30) {
		n := 2 + random.IntN(60)
		g := testkit.UniformGraph(trial, int64(n), random.IntN(min(2*n, n*(n-1)/2)), weight(trial%2*1000))
		for _, o := range allModes {
			k := 1 + random.IntN(n)
			testkit.RequireExactlyK(t, mustCluster(t, g, 1+random.IntN(5), k, o).Labels, k)
		}
	}
}

func TestSkeletonSmallerThanK(t *testing.T) {
	for _, preset := range []Preset{Fast, Paper} {
		testkit.RequireExactlyK(t, mustCluster(t, testkit.Social(), 3, 300, Options{Preset: preset, Skeleton: 0.001}).Labels, 300)
	}
}

func TestPaperConvergesAtSeveralRanks(t *testing.T) {
	for _, g := range []testkit.Graph{testkit.Social(), testkit.Grid(30, 30)} {
		testkit.Run(t, 3, func(c comm.Comm) error {
			const rounds = 500
			_, err := Cluster(g.Attach(c), 8, Options{Preset: Paper, Rounds: rounds})
			if made := c.Counters().Collectives; made > rounds {
				return fmt.Errorf("%d collectives: it ran to the limit of rounds", made)
			}
			return err
		})
	}
}

func TestVolumesStayWithinTheSpread(t *testing.T) {
	for _, g := range []testkit.Graph{testkit.Social(), testkit.Cliques(400, 4, false), testkit.Communities(2, 3, 500, 5000)} {
		for _, spread := range []float64{1.2, 4, DefaultSpread} {
			const k = 30
			result := mustCluster(t, g, 3, k, Options{Spread: spread})
			volume, average := g.Measure(k, result.Labels).Volume, float64(2*len(g.Edges))/k
			least, most := float64(slices.Min(volume))/average, float64(slices.Max(volume))/average
			if least < 1/spread || most > spread || len(result.Warnings) > 0 {
				t.Errorf("spread %v: volumes are %.3f to %.3f of the average; warnings %q", spread, least, most, result.Warnings)
			}
		}
	}
}

func TestImpossibleSpreadComesCloseAndSaysSo(t *testing.T) {
	g := testkit.Star(2000)
	result := mustCluster(t, g, 2, 100, Options{})
	if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "above 10 times the average in 1 of 100") {
		t.Errorf("warnings %q", result.Warnings)
	}
	volume := slices.Sorted(slices.Values(g.Measure(100, result.Labels).Volume))
	if volume[0] < 4 || volume[98] > 400 || volume[99] > 2040 {
		t.Errorf("volumes %v: want 4 to 400, and little more than the hub's 2000 in its cluster", volume)
	}
}

func TestPlantedCommunitiesAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		g     testkit.Graph
		k     int
		truth func(v int) int
	}{
		"components": {testkit.Cliques(25, 8, false), 25, func(v int) int { return v / 8 }},
		"ring":       {testkit.Cliques(60, 12, true), 60, func(v int) int { return v / 12 }},
		"social":     {testkit.Communities(5, 40, 150, 50_000), 40, func(v int) int { return v % 40 }},
	} {
		want := c.g.Measure(c.k, c.g.Labels(c.truth)).NCut
		for seed := range uint64(3) {
			if got := c.g.Measure(c.k, mustCluster(t, c.g, 2, c.k, Options{Seed: seed}).Labels).NCut; got > 1.02*want {
				t.Errorf("%s, seed %d: normalized cut %.4f, but the planted one is %.4f", name, seed, got, want)
			}
		}
	}
}

func TestWeightsDecide(t *testing.T) {
	// In a ladder the rungs are the dearer cut, unless they are light.
	ladder := testkit.Grid(40, 2)
	g := ladder.WithWeights(func(i int) weight {
		if e := ladder.Edges[i]; e.U/40 != e.V/40 {
			return 1
		}
		return 1000
	})
	for name, o := range lockStepModes {
		if got := g.Measure(2, mustCluster(t, g, 2, 2, o).Labels).Cut; got != 40 {
			t.Errorf("%s cut a weight of %d, want the 40 light rungs", name, got)
		}
	}
}

func TestScalingTheWeightsKeepsTheQuality(t *testing.T) {
	for name, o := range lockStepModes {
		var ncut []float64
		for _, scale := range []weight{1, 1_000_000_007_000} {
			g := testkit.Social().WithWeights(func(i int) weight { return weight(1+i%5) * scale })
			ncut = append(ncut, g.Measure(12, mustCluster(t, g, 2, 12, o).Labels).NCut)
		}
		if math.Abs(ncut[0]/ncut[1]-1) > 0.02 {
			t.Errorf("%s: normalized cuts %v", name, ncut)
		}
	}
}

func TestInitialPartitionIsNeverMadeWorse(t *testing.T) {
	g, k := testkit.Social(), 12
	stripes := g.Labels(func(v int) int { return v / k % k })
	for name, o := range allModes {
		o.Refine, o.Initial = true, stripes
		for pass := range 3 {
			o.Seed++
			labels := mustCluster(t, g, 3, k, o).Labels
			before, after := g.Measure(k, o.Initial), g.Measure(k, labels)
			ratio := after.NCut / before.NCut
			if o.Balanced {
				ratio = float64(after.Cut) / float64(before.Cut)
			}
			if ratio > 1 || pass == 0 && ratio > 0.8 {
				t.Errorf("%s, pass %d: the loss changed by a factor %v", name, pass, ratio)
			}
			o.Initial = labels
		}
	}
}

func TestInitialPartitionIsBroughtWithinBounds(t *testing.T) {
	g, o := testkit.Social(), balancedOptions
	o.Refine, o.Initial = true, make([]label, g.Vertices)
	if load := g.Measure(8, mustCluster(t, g, 2, 8, o).Labels).Load; slices.Max(load) > 155 {
		t.Errorf("sizes %v, want none above 155", load)
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	g := testkit.Cliques(2, 3, true)
	for want, c := range map[string]struct {
		k int
		o Options
	}{
		"7 non-empty clusters of 6 vertices": {7, Options{}},
		"must be from 1":                     {0, Options{}},
		"unknown preset":                     {2, Options{Preset: "quick"}},
		"spread must be above 1":             {2, Options{Spread: 0.5}},
		"share of the vertices":              {2, Options{Skeleton: math.NaN()}},
		"different bounds":                   {2, Options{Balanced: true, Spread: 3}},
		"label outside 0 to 1":               {2, Options{Refine: true, Initial: []label{0, 0, 0, 1, 1, 2}}},
	} {
		if _, err := try(g, 3, c.k, c.o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

// On either side of each limit, the labels must be those that the widest storage gives.
func TestEveryLabelWidth(t *testing.T) {
	for _, k := range []int{255, 256, 65_535, 65_536} {
		g, o := testkit.Cliques(k+50, 2, false), Options{Rounds: 1}
		got, err := Cluster(g.Attach(comm.Alone()), k, o)
		want, wideErr := newMethod[uint32](o.withDefaults()).run(state.NewLevel(g.Attach(comm.Alone()), state.DefaultThresholds()), k)
		if err != nil || wideErr != nil || !slices.Equal(got.Labels, want.Labels) {
			t.Errorf("k=%d: the labels differ from those of 32 bits: %v, %v", k, err, wideErr)
		}
		testkit.RequireExactlyK(t, got.Labels, k)
	}
}

func BenchmarkCluster(b *testing.B) {
	g := testkit.Communities(1, 100, 1000, 2_000_000).Attach(comm.Alone())
	for b.Loop() {
		if _, err := Cluster(g, 100, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
