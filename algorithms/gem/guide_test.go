package gem

import (
	"slices"
	"testing"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/multilevel/statetest"
	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

func TestFastTakesMoreCyclesOnlyWhereItsFirstResultIsInDoubt(t *testing.T) {
	hubs := testkit.Communities(1, 12, 100, 15_000)
	for name, c := range map[string]struct {
		g      testkit.Graph
		k      int
		o      Options
		cycles bool
	}{
		"communities with hubs":                    {hubs, 12, Options{}, false},
		"more blocks than communities":             {hubs, 14, Options{}, true},
		"a mesh":                                   {testkit.Grid(40, 40), 12, Options{}, true},
		"communities that the skeleton cannot see": {hubs.Attached(testkit.Cliques(150, 6, true), 1), 12, Options{Skeleton: 0.1}, true},
	} {
		var phases []string
		c.o.OnPhase = func(phase string) { phases = append(phases, phase) }
		mustCluster(t, c.g, 1, c.k, c.o)
		if want := []string{"skeleton", "seed", "grow", "k-means", "propagate", "refine"}; !slices.Equal(phases[:len(want)], want) || slices.Contains(phases, "regroup") != c.cycles {
			t.Errorf("%s: phases %q", name, phases)
		}
	}
}

func TestTheRemainsOfAPoorSeedAreDegenerate(t *testing.T) {
	g := testkit.Cliques(8, 10, true)
	p := statetest.Unassigned(g.Attach(comm.Alone()), 8, state.DefaultThresholds())
	if hasDegenerateBlocks(&statetest.Assign(p, func(v int) int { return v / 10 }).Blocks) {
		t.Error("a block for each clique is degenerate")
	}
	if !hasDegenerateBlocks(&statetest.Assign(p, func(v int) int { return max(v/10, min(v, 1)) }).Blocks) {
		t.Error("a block of one vertex is not degenerate")
	}
}

func TestATreeIsCutBetweenItsSubtrees(t *testing.T) {
	g := testkit.Tree(50_000, 2)
	if cut := g.Measure(16, mustCluster(t, g, 3, 16, Options{}).Labels).Cut; cut > 20 {
		t.Errorf("cut %d edges, where 15 would do", cut)
	}
}

func TestStrongIsNeverWorseThanFast(t *testing.T) {
	better := 0
	for _, g := range []testkit.Graph{testkit.Social(), testkit.Grid(40, 30), testkit.Tree(3000, 9).Attached(testkit.Star(500), 40), testkit.UniformGraph(1, 2000, 3000, 9)} {
		for seed := range uint64(3) {
			fast := g.Measure(20, mustCluster(t, g, 1, 20, Options{Seed: seed}).Labels).NCut
			strong := g.Measure(20, mustCluster(t, g, 1, 20, Options{Seed: seed, Preset: Strong}).Labels).NCut
			if strong > fast {
				t.Errorf("%d edges, seed %d: strong has %v, and fast %v", len(g.Edges), seed, strong, fast)
			} else if strong < fast {
				better++
			}
		}
	}
	if better < 6 {
		t.Errorf("strong was better in only %d of 12 runs", better)
	}
}

// On either side of a complete bipartite graph, all vertices would rather be with the other.
func TestLockStepDoesNotEndOnASwap(t *testing.T) {
	g := testkit.Graph{Vertices: 1100}
	for pair := range partition.Vertex(100 * 1000) {
		g.Edges = append(g.Edges, testkit.Edge{U: pair % 100, V: 100 + pair/100})
	}
	if ncut := g.Measure(2, mustCluster(t, g, 2, 2, Options{Seed: 1}).Labels).NCut; ncut > 1.06 {
		t.Errorf("normalized cut %.3f, and random labels have 1", ncut)
	}
}
