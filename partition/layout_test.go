package partition_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

// views returns the layout as each rank makes it.
func views(t *testing.T, ranks int, vertices int64) []partition.Layout {
	t.Helper()
	layouts := make([]partition.Layout, ranks)
	testkit.Run(t, ranks, func(c comm.Comm) (err error) {
		layouts[c.Rank()], err = partition.NewLayout(c, vertices)
		return err
	})
	return layouts
}

func TestEveryVertexHasOneOwnerAndSlicesAreEqual(t *testing.T) {
	for _, ranks := range append([]int{128}, testkit.RankCounts...) {
		for _, vertices := range []int64{0, 1, 2, 7, 8, 127, 1000} {
			layouts := views(t, ranks, vertices)
			next := make([]partition.Local, ranks)
			for v := range partition.Vertex(vertices) {
				rank, local := layouts[int(v)%ranks].Locate(v)
				if local != next[rank] || layouts[rank].Vertex(local) != v {
					t.Fatalf("%d ranks, %d vertices: %d is at index %d of rank %d", ranks, vertices, v, local, rank)
				}
				for other, layout := range layouts {
					if got := layout.OwnedBelow(v); got != next[other] {
						t.Fatalf("%d ranks: rank %d counts %d of its vertices below %d, not %d", ranks, other, got, v, next[other])
					}
				}
				next[rank]++
			}
			for rank, layout := range layouts {
				if layout.Owned() != next[rank] || layouts[0].Of(rank) != layout {
					t.Fatalf("%d ranks, %d vertices: rank %d claims %d and was dealt %d", ranks, vertices, rank, layout.Owned(), next[rank])
				}
			}
			if slices.Max(next)-slices.Min(next) > 1 {
				t.Errorf("%d vertices make unequal slices: %v", vertices, next)
			}
		}
	}
}

// Hubs often sit at regular places in a file, which must not put them on one rank.
func TestRegularStridesSpreadOverTheRanks(t *testing.T) {
	const ranks, each = 8, 1000
	layout := views(t, ranks, 1<<30)[0]
	for _, stride := range []partition.Vertex{ranks, 2 * ranks, 1000, 1024, 1 << 16} {
		var counts [ranks]float64
		for i := range partition.Vertex(ranks * each) {
			rank, _ := layout.Locate(i * stride)
			counts[rank]++
		}
		if slices.Max(counts[:]) > each+5*math.Sqrt(each) {
			t.Errorf("stride %d: %v", stride, counts)
		}
	}
}

func TestVerticesPast32Bits(t *testing.T) {
	const vertices = 1<<36 + 11
	layouts := views(t, 37, vertices)
	total := int64(0)
	for _, layout := range layouts {
		total += int64(layout.Owned())
	}
	if total != vertices {
		t.Errorf("the ranks own %d of %d vertices", total, int64(vertices))
	}
	for _, v := range []partition.Vertex{1<<32 - 1, 1 << 32, 1<<35 + 3, vertices - 1} {
		rank, local := layouts[0].Locate(v)
		if local >= layouts[rank].Owned() || layouts[rank].Vertex(local) != v {
			t.Errorf("%d is at index %d of rank %d, which holds %d", v, local, rank, layouts[rank].Vertex(local))
		}
	}
}

func TestSliceTooLargeForLocalIndices(t *testing.T) {
	if _, err := partition.NewLayout(comm.Alone(), 1<<31); !strings.Contains(fmt.Sprint(err), "use more ranks") {
		t.Errorf("got %v", err)
	}
}

func TestNeighborsAtEitherWidth(t *testing.T) {
	var s partition.Slice
	partition.SetNeighbors(&s, []uint64{3, 1 << 40})
	if got := s.Neighbor(1); got != 1<<40 {
		t.Errorf("wide: got %d", got)
	}
	partition.SetNeighbors(&s, []uint32{3, math.MaxUint32})
	if got := s.Neighbor(1); got != math.MaxUint32 {
		t.Errorf("narrow: got %d", got)
	}
}
