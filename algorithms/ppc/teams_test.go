package ppc

import (
	"slices"
	"testing"

	"pgem/algorithms/internal/bisect"
	"pgem/ghost"
	"pgem/internal/testkit"
)

// inTeams takes all but the smallest parts as large.
func inTeams(g *ghost.Graph, o Options) (Result, error) {
	return cluster(g, o, bisect.Rules{SerialWork: 700, MemberWork: 400})
}

func TestSameResultAtAnyRankCountAndRowOrder(t *testing.T) {
	for i, o := range []Options{
		{Starts: 2}, {Starts: 1, Partitioning: Forward}, {Starts: 1, Partitioning: Backward, Clusters: 30},
		{Starts: 1, Refine: true}, {Starts: 1, Refine: true, Clusters: 7, Balanced: true},
	} {
		for _, maxWeight := range []weight{0, 1 << 40} {
			g := testkit.CaveGraph(uint64(i), 8, 20, maxWeight)
			if found := testkit.TopDownAtEachRankCount(t, inTeams, g, o); !o.Refine {
				testkit.CheckHierarchy(t, g, found.Tree, found.Labels)
			}
		}
	}
}

func TestTeamsFindTheCaves(t *testing.T) {
	for _, rule := range []Partitioning{Forward, Backward, Revised} {
		labels := testkit.TopDown(t, inTeams, 2, testkit.Cliques(8, 20, true), Options{Partitioning: rule, Starts: 1}).Labels
		if testkit.RequireExactlyK(t, labels, 8); len(slices.Compact(labels)) != 8 {
			t.Errorf("%s parts a cave", rule)
		}
	}
}

func TestTeamsMakeExactlyKClusters(t *testing.T) {
	for _, g := range []testkit.Graph{{Vertices: 300}, testkit.Cliques(1, 50, false), testkit.Cliques(2, 4, true).WithIsolated(300)} {
		for _, balanced := range []bool{false, true} {
			testkit.RequireExactlyK(t, testkit.TopDown(t, inTeams, 3, g, Options{Clusters: 9, Balanced: balanced, Starts: 1}).Labels, 9)
		}
	}
}
