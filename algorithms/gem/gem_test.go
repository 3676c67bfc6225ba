package gem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
)

var (
	balancedOptions = Options{Balanced: true, Imbalance: 0.03}
	lockStepModes   = map[string]Options{"fast": {}, "strong": {Preset: Strong}, "balanced": balancedOptions}
	allModes        = map[string]Options{"fast": {}, "strong": {Preset: Strong}, "balanced": balancedOptions, "paper": {Preset: Paper}}
)

func social() sample { return communities(1, 12, 100, 7000).inLockStep() }

func TestTwoTrianglesAreSplitAtTheBridge(t *testing.T) {
	g := cliques(2, 3, true)
	for name, o := range lockStepModes {
		for seed := range uint64(20) {
			o.Seed = seed
			ranks := testkit.RankCounts[int(seed)%len(testkit.RankCounts)]
			if got := g.measure(2, g.cluster(t, ranks, 2, o).Labels).ncut; math.Abs(got-2.0/7) > 1e-12 {
				t.Errorf("%s, seed %d: normalized cut %v, want 2/7", name, seed, got)
			}
		}
	}
}

func TestLabelsDependNeitherOnRanksNorOnEdgeOrder(t *testing.T) {
	graphs := map[string]sample{
		"social":   social().withIsolated(50),
		"weighted": social().withWeights(func(i int) weight { return weight(1 + i%7*1000) }),
		"mesh":     grid(30, 25).inLockStep(),
	}
	for graphName, g := range graphs {
		shuffled := g
		shuffled.Edges = slices.Clone(g.Edges)
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(g.Edges), func(i, j int) {
			shuffled.Edges[i], shuffled.Edges[j] = shuffled.Edges[j], shuffled.Edges[i]
		})
		// At this many ranks, only ghosts get cells.
		many := int(4*int64(len(g.Edges))/g.Vertices) + 2
		for name, o := range lockStepModes {
			t.Run(graphName+"/"+name, func(t *testing.T) {
				want := g.cluster(t, 1, 20, o).Labels
				for _, ranks := range []int{2, 3, many} {
					if !slices.Equal(shuffled.cluster(t, ranks, 20, o).Labels, want) {
						t.Errorf("labels at %d ranks differ from those at one", ranks)
					}
				}
			})
		}
	}
}

func TestSeedChangesTheLabels(t *testing.T) {
	g := social()
	if slices.Equal(g.cluster(t, 1, 20, Options{Seed: 1}).Labels, g.cluster(t, 1, 20, Options{Seed: 2}).Labels) {
		t.Error("two seeds gave the same labels")
	}
}

func requireExactlyK(t *testing.T, labels []label, k int) {
	t.Helper()
	used := slices.Compact(slices.Sorted(slices.Values(labels)))
	if len(used) != k || used[0] != 0 || int(used[k-1]) != k-1 {
		t.Fatalf("%d clusters numbered %d to %d, want %d from 0", len(used), used[0], used[len(used)-1], k)
	}
}

func TestExactlyKClustersOnAwkwardGraphs(t *testing.T) {
	graphs := map[string]sample{
		"one vertex":      sample{}.withIsolated(1),
		"no edges":        sample{}.withIsolated(9),
		"one edge":        star(1).withIsolated(5),
		"star":            star(40),
		"path":            grid(100, 1).inLockStep(),
		"clique":          cliques(1, 12, false),
		"components":      cliques(30, 3, false).withIsolated(20),
		"mostly isolated": cliques(2, 4, true).withIsolated(400).inLockStep(),
	}
	for graphName, g := range graphs {
		n := int(g.Vertices)
		for name, o := range allModes {
			for i, k := range slices.Compact([]int{1, min(2, n), (n + 1) / 2, max(1, n-1), n}) {
				t.Run(fmt.Sprintf("%s/%s/k=%d", graphName, name, k), func(t *testing.T) {
					requireExactlyK(t, g.cluster(t, []int{8, 1, 3, 2, 5}[i], k, o).Labels, k)
				})
			}
		}
	}
}

func TestExactlyKClustersOnRandomGraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range uint64(30) {
		n := 2 + random.IntN(60)
		g := sample{Graph: testkit.UniformGraph(trial, int64(n), random.IntN(min(2*n, n*(n-1)/2)), weight(trial%2*1000))}
		for _, o := range allModes {
			k := 1 + random.IntN(n)
			requireExactlyK(t, g.cluster(t, 1+random.IntN(5), k, o).Labels, k)
		}
	}
}

func TestEveryLabelWidth(t *testing.T) {
	for _, k := range []int{255, 256, 65_535, 65_536} {
		g := cliques(50, 4, true).withIsolated(int64(k))
		requireExactlyK(t, g.cluster(t, 2, k, Options{Rounds: 1}).Labels, k)
	}
}

func TestSkeletonSmallerThanK(t *testing.T) {
	for _, preset := range []Preset{Fast, Paper} {
		requireExactlyK(t, social().cluster(t, 3, 300, Options{Preset: preset, Skeleton: 0.001}).Labels, 300)
	}
}

func TestPaperConvergesAtSeveralRanks(t *testing.T) {
	for _, g := range []sample{social(), grid(30, 30)} {
		testkit.Run(t, 3, func(c comm.Comm) error {
			const rounds = 500
			_, err := Cluster(g.attach(c), 8, Options{Preset: Paper, Rounds: rounds})
			if made := c.Counters().Collectives; made > rounds {
				return fmt.Errorf("%d collectives: it ran to the limit of rounds", made)
			}
			return err
		})
	}
}

func TestVolumesStayWithinTheSpread(t *testing.T) {
	for _, g := range []sample{social(), cliques(400, 4, false).inLockStep(), communities(2, 3, 500, 5000).inLockStep()} {
		for _, spread := range []float64{1.2, 4, DefaultSpread} {
			const k = 30
			result := g.cluster(t, 3, k, Options{Spread: spread})
			volume, average := g.measure(k, result.Labels).volume, float64(2*len(g.Edges))/k
			least, most := float64(slices.Min(volume))/average, float64(slices.Max(volume))/average
			if least < 1/spread || most > spread || len(result.Warnings) > 0 {
				t.Errorf("spread %v: volumes are %.3f to %.3f of the average; warnings %q", spread, least, most, result.Warnings)
			}
		}
	}
}

func TestImpossibleSpreadComesCloseAndSaysSo(t *testing.T) {
	g := star(2000)
	result := g.cluster(t, 2, 100, Options{})
	if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "above 10 times the average in 1 of 100") {
		t.Errorf("warnings %q", result.Warnings)
	}
	volume := slices.Sorted(slices.Values(g.measure(100, result.Labels).volume))
	if volume[0] < 4 || volume[98] > 400 || volume[99] > 2040 {
		t.Errorf("volumes %v: want 4 to 400, and little more than the hub's 2000 in its cluster", volume)
	}
}

func TestPlantedCommunitiesAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		g     sample
		k     int
		truth func(v int) int
	}{
		"components": {cliques(25, 8, false), 25, func(v int) int { return v / 8 }},
		"ring":       {cliques(60, 12, true).inLockStep(), 60, func(v int) int { return v / 12 }},
		"social":     {communities(5, 40, 150, 50_000), 40, func(v int) int { return v % 40 }},
	} {
		truth := make([]label, c.g.Vertices)
		for v := range truth {
			truth[v] = label(c.truth(v))
		}
		want := c.g.measure(c.k, truth).ncut
		for seed := range uint64(3) {
			if got := c.g.measure(c.k, c.g.cluster(t, 2, c.k, Options{Seed: seed}).Labels).ncut; got > 1.02*want {
				t.Errorf("%s, seed %d: normalized cut %.4f, but the planted one is %.4f", name, seed, got, want)
			}
		}
	}
}

func TestWeightsDecide(t *testing.T) {
	// In a ladder the rungs are the dearer cut, unless they are light.
	ladder := grid(40, 2)
	g := ladder.withWeights(func(i int) weight {
		if e := ladder.Edges[i]; e.U/40 != e.V/40 {
			return 1
		}
		return 1000
	})
	for name, o := range lockStepModes {
		if got := g.measure(2, g.cluster(t, 2, 2, o).Labels).cut; got != 40 {
			t.Errorf("%s cut a weight of %d, want the 40 light rungs", name, got)
		}
	}
}

func TestScalingTheWeightsKeepsTheQuality(t *testing.T) {
	for name, o := range lockStepModes {
		var ncut []float64
		for _, scale := range []weight{1, 1_000_000_007_000} {
			g := social().withWeights(func(i int) weight { return weight(1+i%5) * scale })
			ncut = append(ncut, g.measure(12, g.cluster(t, 2, 12, o).Labels).ncut)
		}
		if math.Abs(ncut[0]/ncut[1]-1) > 0.02 {
			t.Errorf("%s: normalized cuts %v", name, ncut)
		}
	}
}

func TestInitialPartitionIsNeverMadeWorse(t *testing.T) {
	g, k := social(), 12
	stripes := make([]label, g.Vertices)
	for v := range stripes {
		stripes[v] = label(v / k % k)
	}
	for name, o := range allModes {
		o.Refine, o.Initial = true, stripes
		for pass := range 3 {
			o.Seed++
			labels := g.cluster(t, 3, k, o).Labels
			before, after := g.measure(k, o.Initial), g.measure(k, labels)
			ratio := after.ncut / before.ncut
			if o.Balanced {
				ratio = float64(after.cut) / float64(before.cut)
			}
			if ratio > 1 || pass == 0 && ratio > 0.8 {
				t.Errorf("%s, pass %d: the loss changed by a factor %v", name, pass, ratio)
			}
			o.Initial = labels
		}
	}
}

func TestInitialPartitionIsBroughtWithinBounds(t *testing.T) {
	g, o := social(), balancedOptions
	o.Refine, o.Initial = true, make([]label, g.Vertices)
	if load := g.measure(8, g.cluster(t, 2, 8, o).Labels).load; slices.Max(load) > 155 {
		t.Errorf("sizes %v, want none above 155", load)
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	g := cliques(2, 3, true)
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
		if _, err := g.try(3, c.k, c.o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestStepsInTheOpenEqualThoseOfJudges(t *testing.T) {
	for name, o := range lockStepModes {
		t.Run(name, func(t *testing.T) {
			testkit.Run(t, 3, func(c comm.Comm) error {
				var labels [2][]label
				var collectives [2]int64
				for i, openSize := range []int64{0, math.MaxInt64} {
					r, g := social().inLockStep().newRun(o), social().attach(c)
					r.openSize, collectives[i] = openSize, -c.Counters().Collectives
					result, err := r.cluster(g, 20)
					if err != nil {
						return err
					}
					labels[i], collectives[i] = result.Labels, collectives[i]+c.Counters().Collectives
				}
				if !slices.Equal(labels[0], labels[1]) || collectives[1] >= collectives[0] {
					return fmt.Errorf("the labels differ, or %v collectives are no saving", collectives)
				}
				return nil
			})
		})
	}
}
