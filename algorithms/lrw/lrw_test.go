package lrw_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgem/algorithms/leiden"
	"pgem/algorithms/lrw"
	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/internal/testkit"
	"pgem/partition"
)

// onRanks returns what rank 0 computes.
func onRanks[T any](t *testing.T, ranks int, body func(comm.Comm) (T, error)) (result T) {
	t.Helper()
	testkit.Run(t, ranks, func(c comm.Comm) error {
		own, err := body(c)
		if c.Rank() == 0 {
			result = own
		}
		return err
	})
	return result
}

func cluster(t *testing.T, whole testkit.Graph, ranks int, o lrw.Options) []partition.Label {
	t.Helper()
	return onRanks(t, ranks, func(c comm.Comm) ([]partition.Label, error) {
		g := whole.Attach(c)
		found, err := lrw.Cluster(g, o)
		labels := partition.Everyone(c, g.Layout, found.Labels)
		if used := slices.Compact(slices.Sorted(slices.Values(labels))); len(used) != found.Clusters || int(used[len(used)-1]) != len(used)-1 {
			return nil, fmt.Errorf("%d clusters with the labels %v: %w", found.Clusters, used, err)
		}
		return labels, err
	})
}

func local(t *testing.T, whole testkit.Graph, ranks int, o lrw.Options, seeds ...partition.Vertex) []lrw.Community {
	t.Helper()
	return onRanks(t, ranks, func(c comm.Comm) ([]lrw.Community, error) { return lrw.Local(whole.Attach(c), seeds, o) })
}

// read returns a file or a spec as one graph, with its true clusters if a spec or a file has them.
func read(t *testing.T, source, truthFile string) (whole testkit.Graph, truth []partition.Label) {
	t.Helper()
	testkit.Run(t, 1, func(c comm.Comm) error {
		input, err := graphio.Read(c, source, graphio.Options{})
		if err != nil {
			return err
		}
		s := input.Slice
		whole.Vertices = s.Vertices()
		for v := range partition.Vertex(s.Vertices()) {
			for arc := s.Offsets[v]; arc < s.Offsets[v+1]; arc++ {
				if v < s.Neighbor(arc) {
					whole.Edges = append(whole.Edges, testkit.Edge{U: v, V: s.Neighbor(arc)})
				}
			}
		}
		if truthFile != "" {
			truth, _, err = input.ReadLabels(c, truthFile)
		} else if graphio.CheckTruth(source) == nil {
			truth, err = input.Truth(c)
		}
		return err
	})
	return whole, truth
}

func agreement(t *testing.T, labels, truth []partition.Label) quality.Agreement {
	t.Helper()
	return onRanks(t, 1, func(c comm.Comm) (quality.Agreement, error) { return quality.Compare(c, labels, truth) })
}

func TestSameResultAtAnyRankCountCacheSizeAndRowOrder(t *testing.T) {
	for name, test := range map[string]struct {
		maxWeight partition.Weight
		options   lrw.Options
	}{
		"every vertex": {0, lrw.Options{MaxSteps: 12}},
		"coarse":       {0, lrw.Options{Stages: lrw.On, Reach: 7, Fringe: 0.1, Xi: 0.04, MaxSteps: 12}},
		"weighted":     {50, lrw.Options{Stages: lrw.Off, Walk: lrw.Loops, Inflation: 1.7, MaxSteps: 12}},
		"paper":        {0, lrw.Options{Preset: lrw.Paper, Stages: lrw.On, MaxSteps: 8}},
	} {
		whole, o := testkit.UniformGraph(2, 200, 380, test.maxWeight), test.options
		wantLabels, wantCommunities := cluster(t, whole, 1, o), local(t, whole, 1, o, 3, 150)
		for i, ranks := range testkit.RankCounts[1:] {
			slices.Reverse(whole.Edges)
			o.CacheBytes = []int64{1, 0, 30_000}[i%3]
			if !slices.Equal(cluster(t, whole, ranks, o), wantLabels) || !reflect.DeepEqual(local(t, whole, ranks, o, 3, 150), wantCommunities) {
				t.Errorf("%s differs at %d ranks with a cache of %d bytes", name, ranks, o.CacheBytes)
			}
		}
	}
}

// The graph is large enough for its first levels to be distributed.
func TestSharedWalksGiveTheSameResultAtAnyRankCount(t *testing.T) {
	for _, maxWeight := range []partition.Weight{0, 50} {
		whole := testkit.UniformGraph(5, 6000, 11_000, maxWeight)
		want := cluster(t, whole, 1, lrw.Options{Seed: 3})
		testkit.RequireConnected(t, whole, want)
		for ranks, cache := range map[int]int64{2: 0, 3: 100_000, 11: 0} {
			if slices.Reverse(whole.Edges); !slices.Equal(cluster(t, whole, ranks, lrw.Options{Seed: 3, CacheBytes: cache}), want) {
				t.Errorf("weights up to %d: %d ranks with a cache of %d bytes differ", maxWeight, ranks, cache)
			}
		}
	}
}

func modularity(t *testing.T, whole testkit.Graph, labels []partition.Label) float64 {
	t.Helper()
	return onRanks(t, 1, func(c comm.Comm) (quality.Scores, error) { return quality.Score(whole.Attach(c), labels) }).Modularity
}

// Hubs draw every walk, a mesh lets any patch hold its own, and a random graph has only noise.
func TestModularityIsMostOfLeidens(t *testing.T) {
	const side = 80
	mesh := testkit.Graph{Vertices: side * side}
	for v := range partition.Vertex(side*side - side - 1) {
		mesh.Edges = append(mesh.Edges, testkit.Edge{U: v, V: v + 1}, testkit.Edge{U: v, V: v + side}, testkit.Edge{U: v, V: v + side + 1})
	}
	hubs, _ := read(t, "gen:social,n=8000,m=60000", "")
	for name, whole := range map[string]testkit.Graph{
		"hubs": hubs, "mesh": mesh, "random": testkit.UniformGraph(1, 6000, 48_000, 0), "small and random": testkit.UniformGraph(1, 150, 1500, 0),
	} {
		best := onRanks(t, 1, func(c comm.Comm) (leiden.Result, error) { return leiden.Cluster(whole.Attach(c), leiden.Options{}) })
		if got, want := modularity(t, whole, cluster(t, whole, 2, lrw.Options{})), modularity(t, whole, best.Labels); got < 0.7*want {
			t.Errorf("%s: modularity %.3f, and Leiden's is %.3f", name, got, want)
		}
	}
}

// Modularity would join dozens of cliques; a group only rarely spans two. That holds also where half the ring is light.
func TestARingOfCliquesHasNoResolutionLimit(t *testing.T) {
	const cliques, size = 1200, 5
	for _, weights := range [][2]partition.Weight{{0, 0}, {1, 1000}} {
		whole, want := testkit.Graph{Vertices: cliques * size}, make([]partition.Label, cliques*size)
		for v := range partition.Vertex(whole.Vertices) {
			want[v] = partition.Label(v / size)
			weight := weights[2*v/(cliques*size)]
			for u := v - v%size; u < v; u++ {
				whole.Edges = append(whole.Edges, testkit.Edge{U: u, V: v, Weight: weight})
			}
			if v%size == 0 {
				whole.Edges = append(whole.Edges, testkit.Edge{U: v, V: (v + size + 1) % (cliques * size), Weight: weights[0]})
			}
		}
		if got := cluster(t, whole, 3, lrw.Options{}); agreement(t, got, want).Accuracy < 0.98 {
			t.Errorf("weights %v give %d clusters", weights, slices.Max(got)+1)
		}
	}
}

func TestAHigherInflationGivesMoreClustersOnALargeGraph(t *testing.T) {
	whole, fewer := testkit.UniformGraph(1, 6000, 12_000, 0), partition.Label(0)
	for _, inflation := range []float64{1.3, 2, 4} {
		last := slices.Max(cluster(t, whole, 2, lrw.Options{Inflation: inflation}))
		if last <= fewer {
			t.Errorf("inflation %v gives %d clusters, and a lower one %d", inflation, last+1, fewer+1)
		}
		fewer = last
	}
}

func TestAwkwardGraphs(t *testing.T) {
	whole := testkit.Graph{Vertices: 74}
	want := make([]partition.Label, whole.Vertices)
	for v := range partition.Vertex(70) {
		if v < 30 { // a clique
			for u := range v {
				whole.Edges = append(whole.Edges, testkit.Edge{U: u, V: v})
			}
		} else if want[v] = 1; v > 30 { // a star
			whole.Edges = append(whole.Edges, testkit.Edge{U: 30, V: v})
		}
	}
	whole.Edges = append(whole.Edges, testkit.Edge{U: 70, V: 71})
	copy(want[70:], []partition.Label{2, 2, 3, 4})
	for _, o := range []lrw.Options{{}, {Stages: lrw.On}, {Reach: 35}, {Preset: lrw.Paper}, {Inflation: 16}, {Inflation: 1.001}} {
		if got := cluster(t, whole, 3, o); !slices.Equal(got, want) {
			t.Errorf("%+v gives %v", o, got)
		}
	}
	if got := cluster(t, testkit.Graph{Vertices: 6000}, 3, lrw.Options{}); slices.Max(got) != 5999 {
		t.Errorf("6000 vertices with no edge give %d clusters", slices.Max(got)+1)
	}
	if got := cluster(t, testkit.Graph{Vertices: 1}, 4, lrw.Options{Epsilon: 0.99}); len(got) != 1 {
		t.Errorf("one vertex gives %v", got)
	}
}

func TestNoClusterIsInPieces(t *testing.T) {
	g := testkit.UniformGraph(3, 300, 600, 0)
	for _, o := range []lrw.Options{{}, {Stages: lrw.On}, {Preset: lrw.Paper}} {
		testkit.RequireConnected(t, g, cluster(t, g, 3, o))
	}
}

// A complete graph has no clusters but those in its weights.
func TestWeightsCount(t *testing.T) {
	whole, want := testkit.Graph{Vertices: 24}, make([]partition.Label, 24)
	for v := range partition.Vertex(24) {
		want[v] = partition.Label(v % 3)
		for u := range v {
			whole.Edges = append(whole.Edges, testkit.Edge{U: u, V: v, Weight: []partition.Weight{20, 1, 1}[(v-u)%3]})
		}
	}
	if got := cluster(t, whole, 2, lrw.Options{}); agreement(t, got, want).Accuracy != 1 {
		t.Errorf("got %v", got)
	}
	got := local(t, whole, 3, lrw.Options{}, 4)[0]
	if !slices.Equal(got.Members, []partition.Vertex{1, 4, 7, 10, 13, 16, 19, 22}) || math.Abs(got.Conductance-16.0/156) > 1e-15 {
		t.Errorf("got %+v", got)
	}
}

func TestPublishedTables(t *testing.T) {
	karate, split := read(t, testkit.Shared(t, "data/small/karate.edges"), testkit.Shared(t, "data/small/karate.truth"))
	if got := cluster(t, karate, 2, lrw.Options{Seed: 1}); slices.Max(got) != 1 || agreement(t, got, split).Accuracy < 32.5/34 {
		t.Errorf("karate gives %v", got)
	}
	for file, want := range map[string]struct {
		inflation, conductance float64
		least, most            int
	}{
		"ego-facebook.edges": {2, 0.077, 10, 10}, "dolphins.edges": {2, 0.347, 2, 8}, "jazz.graph": {2, 0.364, 2, 8},
		"polblogs.edges": {2, 0.427, 6, 22}, "infectious.edges": {1.2, 0.175, 3, 10},
	} {
		whole, _ := read(t, testkit.Shared(t, "data/small/"+file), "")
		labels := cluster(t, whole, 2, lrw.Options{Seed: 1, Inflation: want.inflation})
		got := onRanks(t, 1, func(c comm.Comm) (quality.Scores, error) { return quality.Score(whole.Attach(c), labels) })
		if got.Clusters < want.least || got.Clusters > want.most || got.MeanConductance > want.conductance {
			t.Errorf("%s gives %d clusters of mean conductance %.3f", file, got.Clusters, got.MeanConductance)
		}
	}
}

func TestPlantedClustersAreFound(t *testing.T) {
	var nmi float64
	for seed := range 20 {
		whole, truth := read(t, fmt.Sprint("gen:planted,n=128,clusters=4,degree=16,q=1.86,seed=", seed+1), "")
		nmi += agreement(t, cluster(t, whole, 1, lrw.Options{Seed: 1}), truth).NMI / 20
	}
	if nmi < 0.98 {
		t.Errorf("mean NMI %.3f", nmi)
	}
}

func TestSharedWalksFindTheClustersOfALargeGraph(t *testing.T) {
	whole, truth := read(t, "gen:lfr,n=10500,mu=0.2,min-degree=8,max-degree=40,min-size=15,max-size=60", "")
	var shares []float64
	labels := onRanks(t, 2, func(c comm.Comm) ([]partition.Label, error) {
		g, o := whole.Attach(c), lrw.Options{}
		if c.Rank() == 0 {
			o.OnProgress = func(share float64) { shares = append(shares, share) }
		}
		found, err := lrw.Cluster(g, o)
		return partition.Everyone(c, g.Layout, found.Labels), err
	})
	if got := agreement(t, labels, truth); got.NMI < 0.98 || !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
		t.Errorf("got %+v, with the progress %.2f", got, shares)
	}
}

func TestLocalFindsTheTrueCluster(t *testing.T) {
	whole, truth := read(t, "gen:lfr,n=600,mu=0.2,min-degree=10,max-degree=30,min-size=20,max-size=50", "")
	for seed, got := range local(t, whole, 3, lrw.Options{}, 0, 1, 2, 3) {
		var want []partition.Vertex
		for v, label := range truth {
			if label == truth[seed] {
				want = append(want, partition.Vertex(v))
			}
		}
		if !slices.Equal(got.Members, want) {
			t.Errorf("around %d: got %v, want %v", seed, got.Members, want)
		}
	}
}

// The same ring of triangles is searched, however long it is.
func TestLocalTrafficFollowsTheNeighbourhood(t *testing.T) {
	traffic := func(triangles partition.Vertex) int64 {
		whole := testkit.Graph{Vertices: int64(3 * triangles)}
		for v := range 3 * triangles {
			if whole.Edges = append(whole.Edges, testkit.Edge{U: v, V: (v + 1) % (3 * triangles)}); v%3 == 0 {
				whole.Edges = append(whole.Edges, testkit.Edge{U: v, V: v + 2})
			}
		}
		return onRanks(t, 4, func(c comm.Comm) (int64, error) {
			g := whole.Attach(c)
			before := c.Counters().BytesSent
			_, err := lrw.Local(g, []partition.Vertex{150}, lrw.Options{})
			return comm.Sum(c, c.Counters().BytesSent-before)[0], err
		})
	}
	if small, large := traffic(100), traffic(30_000); large > 2*small {
		t.Errorf("%d bytes in a small graph, %d in a large one", small, large)
	}
}

func TestBadOptionsAndSeedsAreRefused(t *testing.T) {
	for cause, o := range map[string]lrw.Options{
		"preset": {Preset: "slow"}, "walk": {Walk: "run"}, "inflation": {Inflation: 1}, "epsilon": {Epsilon: 1},
		"xi": {Xi: math.NaN()}, "tau": {Tau: 1}, "eta": {Eta: -0.1}, "steps": {MaxSteps: -1}, "reach": {Reach: -1},
		"every arc": {Preset: lrw.Paper, Fringe: 0.1}, "cache": {CacheBytes: -1}, "majority": {Majority: "yes"}, "stages": {Stages: "1"},
	} {
		if err := o.Check(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v: got %v, want %q", o, err, cause)
		}
	}
	testkit.Run(t, 2, func(c comm.Comm) error {
		if _, err := lrw.Local(testkit.Graph{Vertices: 3}.Attach(c), []partition.Vertex{3}, lrw.Options{}); err == nil {
			return errors.New("a seed outside the graph was accepted")
		}
		return nil
	})
}

func ExampleCluster() {
	err := comm.Run(4, func(c comm.Comm) error {
		input, err := graphio.Read(c, "gen:planted,n=128,clusters=4,degree=16,q=4", graphio.Options{})
		if err != nil {
			return err
		}
		g, err := ghost.Attach(c, input.Slice)
		if err != nil {
			return err
		}
		found, err := lrw.Cluster(g, lrw.Options{})
		if c.Rank() == 0 {
			fmt.Println(found.Clusters, "clusters")
		}
		return err
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output: 4 clusters
}
