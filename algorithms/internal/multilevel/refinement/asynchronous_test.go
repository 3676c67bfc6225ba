package refinement

import (
	"fmt"
	"slices"
	"testing"

	"pgem/algorithms/internal/multilevel/statetest"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
)

func scrambled(c comm.Comm, g testkit.Graph, k int) *statetest.Partition {
	return statetest.Assign(statetest.Unassigned(g.Attach(c), k, statetest.Distributed()), func(v int) int {
		return int(hash.Below(hash.Mix(uint64(v)), uint64(k)))
	})
}

// From random blocks most vertices move, and so do their neighbours on other ranks.
func TestSynchronisingByMovesEqualsARecount(t *testing.T) {
	for _, g := range []testkit.Graph{testkit.Social(), testkit.Social().WithWeights(func(i int) weight { return weight(1 + i%7) })} {
		testkit.AtEachRankCount(t, func(c comm.Comm) error {
			byMoves, recounted := scrambled(c, g, 12), scrambled(c, g, 12)
			before := statetest.Labels(byMoves)
			NewMover(byMoves).ImproveAsynchronously(inRandomOrder(byMoves, 1), false)
			NewMover(recounted).ImproveAsynchronously(inRandomOrder(recounted, 1), true)
			if got := statetest.Labels(byMoves); slices.Equal(got, before) || !slices.Equal(got, statetest.Labels(recounted)) {
				return fmt.Errorf("the moves gave %v", got)
			}
			return byMoves.Validate()
		})
	}
}

func TestAsynchronousKMeansStopsAtTheFirstSmallChange(t *testing.T) {
	g := testkit.Grid(100, 100) // which converges slowly
	refined := func(rounds int) float64 {
		p := scrambled(comm.Alone(), g, 20)
		AsynchronousKMeans[uint8]{Rounds: rounds}.Refine(p, 1)
		return p.Blocks.Score().Loss
	}
	before, after := refined(0), refined(1)
	for rounds := 2; before-after > after/1000; rounds++ {
		before, after = after, refined(rounds)
	}
	if unlimited := refined(1000); after == before || unlimited != after {
		t.Errorf("a round took the cut from %v to %v, and k-means ends at %v", before, after, unlimited)
	}
}
