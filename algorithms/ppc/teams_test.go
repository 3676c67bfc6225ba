package ppc

import (
	"testing"

	"pgem/ghost"
	"pgem/internal/testkit"
)

func TestSameResultAtAnyRankCountAndRowOrder(t *testing.T) {
	inTeams := func(g *ghost.Graph, o Options) (Result, error) { return cluster(g, o, 1) }
	for i, o := range []Options{
		{Starts: 5}, {Starts: 1, Partitioning: Forward}, {Starts: 2, Partitioning: Backward, Clusters: 30},
		{Starts: 1, Refine: true}, {Starts: 3, Refine: true, Clusters: 7, Balanced: true},
	} {
		for _, maxWeight := range []weight{0, 1 << 40} {
			g := testkit.CaveGraph(uint64(i), 12, 20, maxWeight)
			if found := testkit.TopDownAtEachRankCount(t, inTeams, g, o); !o.Refine {
				testkit.CheckHierarchy(t, g, found.Tree, found.Labels)
			}
		}
	}
}
