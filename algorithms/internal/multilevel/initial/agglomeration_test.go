package initial

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/multilevel/statetest"
	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

// agglomerate treats each size consecutive vertices as one, and returns the labels of them all.
func agglomerate(c comm.Comm, g testkit.Graph, size, k int, limit state.Limit) ([]label, error) {
	p := statetest.Contracted(g.Attach(c), partition.Vertex(size), k, limit)
	Agglomeration[uint8]{Large: GrownSeeds[uint8]{3, 3}, Packing: true}.Partition(p, 1)
	coarse := statetest.Labels(p)
	return g.Labels(func(v int) int { return int(coarse[v/size]) }), p.Validate()
}

func TestAgglomerationFindsPlantedBlocksAtAnyRankCount(t *testing.T) {
	g := testkit.Cliques(30, 8, true)
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		labels, err := agglomerate(c, g.Shuffled(uint64(c.Size())), 1, 30, state.NonEmpty())
		if !slices.Equal(labels, g.Labels(func(v int) int { return v / 8 })) {
			return fmt.Errorf("got %v", labels)
		}
		return err
	})
}

// No one of the tight fringes is heavy enough for a block, and they do not touch.
func TestUnderloadedFringesShareABlock(t *testing.T) {
	g := testkit.Cliques(1, 40, false).Attached(testkit.Cliques(6, 5, false), 6)
	labels, err := agglomerate(comm.Alone(), g, 5, 2, state.Limit{Least: 120, Most: 2000})
	if cut := g.Measure(2, labels).Cut; err != nil || cut != 6 {
		t.Errorf("cut %d edges, want the 6 that hold the fringes: %v", cut, err)
	}
}

func TestAPathIsCutIntoStretches(t *testing.T) {
	g := testkit.Grid(1000, 1).WithWeights(func(i int) weight { return weight(100 + i*i%17) })
	for _, least := range []weight{1000, 2000, 4000} {
		labels, err := agglomerate(comm.Alone(), g, 1, 20, state.Limit{Least: least, Most: 100_000})
		if stretches := len(slices.Compact(labels)); err != nil || stretches != 20 {
			t.Errorf("%d stretches in 20 blocks of at least %d: %v", stretches, least, err)
		}
	}
}

func TestQueueAgreesWithASearch(t *testing.T) {
	const absent = -1
	random, queue, gains := rand.New(rand.NewPCG(1, 1)), newMergerQueue(50), slices.Repeat([]float64{absent}, 50)
	for range 3000 {
		if c := node(random.IntN(50)); gains[c] != absent && random.IntN(2) == 0 {
			queue.remove(c)
			gains[c] = absent
		} else {
			gains[c] = float64(random.IntN(10))
			queue.set(c, gains[c])
		}
		if most := slices.Max(gains); most != absent && queue.top() != (queued{most, node(slices.Index(gains, most))}) {
			t.Fatalf("%+v is on top of %v", queue.top(), gains)
		}
	}
}
