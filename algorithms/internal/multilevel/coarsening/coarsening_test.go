package coarsening

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/multilevel/statetest"
	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

func TestSkeletonHoldsTheHighestDegrees(t *testing.T) {
	g := testkit.Social()
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		whole := state.NewLevel(g.Attach(c), statetest.Distributed())
		skeleton, m := Skeleton{Share: 0.2}.Extract(whole, CountDegrees(whole), 4, 1)
		in := make([]bool, whole.Owned())
		contraction.Project(m, func(local) bool { return true }, func(v local, yes bool) { in[v] = yes })
		in = partition.Everyone(c, whole.Layout, in)
		lowestIn, highestOut := weight(math.MaxInt64), weight(0)
		for v, degree := range partition.Everyone(c, whole.Layout, whole.Volume) {
			if in[v] {
				lowestIn = min(lowestIn, degree)
			} else {
				highestOut = max(highestOut, degree)
			}
		}
		induced := slices.DeleteFunc(slices.Clone(g.Edges), func(e testkit.Edge) bool { return !in[e.U] || !in[e.V] })
		if n := skeleton.Vertices(); lowestIn < highestOut || n < 225 || n > 255 || skeleton.Edges() != int64(len(induced)) {
			return fmt.Errorf("%d vertices from degree %d, others up to %d; %d edges of %d", n, lowestIn, highestOut, skeleton.Edges(), len(induced))
		}
		return nil
	})
}

func TestClustersAreLimitedAndInsideBlocksWhoeverHoldsTheirWeights(t *testing.T) {
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		const limit = 100
		var found [][]partition.Vertex
		for _, thresholds := range []state.Thresholds{statetest.Distributed(), state.DefaultThresholds()} {
			p := statetest.Assign(statetest.Unassigned(testkit.Social().Attach(c), 3, thresholds), func(v int) int { return v % 4 })
			leaders := partition.Everyone(c, p.Layout, findClusters(p, limit, false, 1))
			weights, members := make([]weight, len(leaders)), make([]int, len(leaders))
			for v, w := range partition.Everyone(c, p.Layout, p.Weight[0]) {
				leader := leaders[v]
				weights[leader] += w
				if members[leader]++; v%4 != int(leader%4) || members[leader] > 1 && weights[leader] > limit {
					return fmt.Errorf("vertex %d is in a cluster of another block, or one of weight %d", v, weights[leader])
				}
			}
			if clusters := len(slices.DeleteFunc(members, func(n int) bool { return n == 0 })); clusters > len(leaders)/2 {
				return fmt.Errorf("%d clusters of %d vertices", clusters, len(leaders))
			}
			found = append(found, leaders)
		}
		if !slices.Equal(found[0], found[1]) {
			return fmt.Errorf("the clusters differ")
		}
		return nil
	})
}

func TestContractionKeepsTheSumsOfEveryWeight(t *testing.T) {
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		lv := state.NewLevel(testkit.Social().WithIsolated(9).Attach(c), statetest.Distributed())
		lv.Weight = append(lv.Weight, slices.Repeat([]weight{3}, int(lv.Owned())))
		p := state.NewPartition[uint8](lv, state.Goal{Limits: state.EqualLimits(4, state.NonEmpty(), state.NonEmpty())})
		coarse, _ := Clustering[uint8]{Share: 1, Growth: 16}.Coarsen(statetest.Assign(p, func(v int) int { return v % 4 }), 1)
		if err := coarse.Validate(); err != nil {
			return err
		}
		return coarse.Replicate().Validate()
	})
}
