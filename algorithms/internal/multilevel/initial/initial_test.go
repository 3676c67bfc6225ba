package initial

import (
	"fmt"
	"slices"
	"testing"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/multilevel/statetest"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
	"pgem/partition"
)

func seeded(c comm.Comm, g testkit.Graph, k int, seed uint64) *statetest.Partition {
	p := statetest.Unassigned(g.Attach(c), k, statetest.Distributed())
	PlantSeeds(p, DefaultWalkLength, hash.Key(seed))
	return p
}

func TestSynchronisationIntervalsGrow(t *testing.T) {
	for name, grow := range map[string]func(*statetest.Partition) []int64{
		"lock step":    func(p *statetest.Partition) []int64 { return Grow(p, 3, 1) },
		"asynchronous": func(p *statetest.Partition) []int64 { return GrowAsynchronously(p, 8, 3) },
	} {
		testkit.Run(t, 4, func(c comm.Comm) error {
			p := seeded(c, testkit.Social(), 8, 0)
			got := grow(p)
			if got[0] > 16 || got[2] < 2*got[0] || got[4] < 4*got[2] {
				return fmt.Errorf("%s assigned %v vertices between synchronisations", name, got)
			}
			return p.Validate()
		})
	}
}

// So many walks in so few vertices contest nearly every step.
func TestWalksCrossRanksAndEndOnDifferentVertices(t *testing.T) {
	g := testkit.Cliques(3, 60, true)
	want := statetest.Labels(seeded(comm.Alone(), g, 90, 0))
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		labels := statetest.Labels(seeded(c, g, 90, 0))
		seeds := slices.DeleteFunc(slices.Clone(labels), func(l label) bool { return l == 90 })
		if len(seeds) != 90 || len(slices.Compact(slices.Sorted(slices.Values(seeds)))) != 90 || !slices.Equal(labels, want) {
			return fmt.Errorf("want one seed for each of 90 blocks, as on one rank, but got %v", labels)
		}
		return nil
	})
}

// Both walks must step to the triangle's third vertex, and the loser is sent back.
func TestTheLowerWalkWinsAContestedVertex(t *testing.T) {
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		triangle := state.NewLevel(testkit.Cliques(1, 3, false).Attach(c), statetest.Distributed())
		w := newWalker(triangle, 1)
		walks, _ := w.start(0, 2, func(v local) bool { return triangle.Vertex(v) < 2 }, 1)
		ends := slices.Concat(comm.Gather(c, w.walkDown(walks, 1))...)
		at := map[label]partition.Vertex{ends[0].number: ends[0].at, ends[1].number: ends[1].at}
		if at[0] != 2 || at[1] == 2 {
			return fmt.Errorf("the walks ended as %+v", ends)
		}
		return nil
	})
}

// Each round plants one seed here, so each sees the marks of those before.
func TestSeedsOfLaterRoundsAvoidEarlierSeedsNeighbors(t *testing.T) {
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		for seed := range uint64(10) {
			for clique := range slices.Chunk(statetest.Labels(seeded(c, testkit.Cliques(3, 10, false), 3, seed)), 10) {
				if slices.Min(clique) == 3 {
					return fmt.Errorf("seed %d left a clique without a seed", seed)
				}
			}
		}
		return nil
	})
}
