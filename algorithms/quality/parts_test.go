package quality

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
	"pgem/partition"
)

func sizeOf(v partition.Vertex) partition.Weight   { return partition.Weight(v % 4) }
func weightOf(v partition.Vertex) partition.Weight { return partition.Weight(1 + v%7) }

// partsByDefinition holds every set in a map.
func partsByDefinition(g testkit.Graph, labels []partition.Label, targets []float64) (s PartScores) {
	weights, halos, neighbors := map[partition.Label]partition.Weight{}, map[partition.Label]partition.Weight{}, map[partition.Label]int64{}
	inHalo, adjacent, inside := map[[2]int64]bool{}, map[[2]partition.Label]bool{}, map[partition.Vertex][]partition.Vertex{}
	for _, e := range g.Edges {
		for _, arc := range [][2]partition.Vertex{{e.U, e.V}, {e.V, e.U}} {
			if from, to := labels[arc[0]], labels[arc[1]]; from == to {
				inside[arc[0]] = append(inside[arc[0]], arc[1])
			} else {
				inHalo[[2]int64{int64(arc[0]), int64(to)}], adjacent[[2]partition.Label{from, to}] = true, true
			}
		}
	}
	for pair := range inHalo {
		size, part := sizeOf(partition.Vertex(pair[0])), partition.Label(pair[1])
		halos[part] += size
		s.LargestHalo, s.CommunicationVolume = max(s.LargestHalo, halos[part]), s.CommunicationVolume+float64(size)
	}
	for pair := range adjacent {
		neighbors[pair[0]]++
		s.MostNeighbors = max(s.MostNeighbors, neighbors[pair[0]])
	}
	reached, total := map[partition.Vertex]bool{}, 0.0
	for v := range partition.Vertex(g.Vertices) {
		weights[labels[v]] += weightOf(v)
		if total += float64(weightOf(v)); !reached[v] {
			s.Pieces++
		}
		for queue := []partition.Vertex{v}; len(queue) > 0; queue = queue[1:] {
			if !reached[queue[0]] {
				reached[queue[0]], queue = true, append(queue, inside[queue[0]]...)
			}
		}
	}
	load := Load{Lightest: math.MaxInt64, LeastShare: math.Inf(1), Imbalance: -1}
	for _, part := range slices.Sorted(maps.Keys(weights)) {
		w, target := weights[part], total/float64(len(weights))
		if targets != nil {
			target = total * targets[part]
		}
		load.Lightest, load.Heaviest, load.LeastShare = min(load.Lightest, w), max(load.Heaviest, w), min(load.LeastShare, float64(w)/target)
		if excess := float64(w)/target - 1; excess > load.Imbalance {
			load.Imbalance, load.Fullest = excess, part
		}
	}
	s.Loads = []Load{load}
	return s
}

func checkParts(t *testing.T, name string, whole testkit.Graph, labels []partition.Label, targets []float64, rankCounts ...int) {
	t.Helper()
	describe := func(s PartScores) string {
		l := s.Loads[0]
		s.Loads = nil
		return fmt.Sprintf("%+v, weights %d to %d, shares %.7f to %.7f in %d", s, l.Lightest, l.Heaviest, l.LeastShare, 1+l.Imbalance, l.Fullest)
	}
	want := describe(partsByDefinition(whole, labels, targets))
	for _, ranks := range rankCounts {
		whole.InRanges = ranks == 5
		testkit.Run(t, ranks, func(c comm.Comm) error {
			slice := whole.Slice(c)
			slice.VertexSizes = make([]partition.Weight, slice.Owned())
			for v := range slice.Owned() {
				slice.VertexSizes[v] = sizeOf(slice.Vertex(v))
			}
			g, err := ghost.Attach(c, slice)
			if err != nil {
				return err
			}
			got, err := Assess(g, testkit.Owned(g.Layout, labels), Weighting{func(v partition.Local) partition.Weight { return weightOf(g.Vertex(v)) }, targets})
			if err == nil && describe(got.Parts) != want {
				err = fmt.Errorf("%s: got %s, want %s", name, describe(got.Parts), want)
			}
			return err
		})
	}
}

func TestPartScoresFollowTheirDefinitions(t *testing.T) {
	graphs := testkit.Awkward()
	graphs["grid"], graphs["social"] = testkit.Grid(30, 20), testkit.Social()
	for name, g := range graphs {
		for i, label := range []func(int) int{
			func(int) int { return 3 },
			func(v int) int { return v / 45 },
			func(v int) int { return int(hash.Mix(uint64(v)) % 400) },
			func(v int) int { return math.MaxInt32 - v/2*70001 },
		} {
			checkParts(t, fmt.Sprint(name, ", labels ", i), g, g.Labels(label), nil, 1, 2, 5, 8)
		}
	}
	grid := graphs["grid"]
	checkParts(t, "targets", grid, grid.Labels(func(v int) int { return v / 200 }), []float64{0.5, 0.125, 0.375}, 1, 3)
}

func TestPairsOfPartsTravelInRounds(t *testing.T) {
	whole := testkit.Communities(2, 30, 100, 9000)
	labels := whole.Labels(func(v int) int { return int(hash.Mix(uint64(v)) % 2500) })
	want := partsByDefinition(whole, labels, nil).MostNeighbors
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		g := whole.Attach(c)
		if got := comm.Max(c, newBorders(newParts[uint16](g, testkit.Owned(g.Layout, labels), 2500)).scan(500))[0]; got != want {
			return fmt.Errorf("got %d neighbours, want %d", got, want)
		}
		return nil
	})
}

func TestAPartAtItsLimitHasExactlyTheImbalance(t *testing.T) {
	whole := testkit.Grid(200, 1)
	one := Weighting{Of: func(partition.Local) partition.Weight { return 1 }}
	labels := whole.Labels(func(v int) int { return v / 103 })
	if got, err := Assess(whole.Attach(comm.Alone()), labels, one); err != nil || got.Parts.Loads[0] != (Load{97, 103, 0.97, 0.03, 0}) {
		t.Errorf("got %+v, %v", got, err)
	}
	one.Targets = []float64{1}
	if _, err := Assess(whole.Attach(comm.Alone()), labels, one); err == nil {
		t.Error("two parts were scored against one target")
	}
}
