package partition_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

func TestRangesOwnWhatTheirBoundsSay(t *testing.T) {
	for _, bounds := range [][]partition.Vertex{
		{0, 0}, {0, 9}, {0, 0, 0}, {0, 0, 5}, {0, 5, 5}, {0, 1, 2, 3}, {0, 0, 0, 7, 7, 8, 30, 30}, {0, 3, 3, 3, 4, 9, 20, 21, 40},
	} {
		ranks := len(bounds) - 1
		layouts := make([]partition.Layout, ranks)
		testkit.Run(t, ranks, func(c comm.Comm) error {
			l, err := partition.NewRanges(c, slices.Clone(bounds))
			if err != nil {
				return err
			}
			layouts[c.Rank()] = l
			var own []partition.Vertex
			for v := range l.Owned() {
				own = append(own, l.Vertex(v))
			}
			for v, got := range partition.Everyone(c, l, own) {
				if got != partition.Vertex(v) {
					return fmt.Errorf("%v: Everyone has %d in place of %d", bounds, got, v)
				}
			}
			return nil
		})
		for rank, l := range layouts {
			if !l.Contiguous() || layouts[ranks-1].Of(rank) != l || l.Vertices() != int64(bounds[ranks]) {
				t.Errorf("%v: the views of rank %d differ", bounds, rank)
			}
			wantOwners(t, l, rank, bounds)
		}
	}
}

func wantOwners(t *testing.T, l partition.Layout, rank int, bounds []partition.Vertex) {
	t.Helper()
	below := partition.Local(0)
	for v := range bounds[len(bounds)-1] {
		if got := l.OwnedBelow(v); got != below {
			t.Errorf("%v: rank %d counts %d below %d", bounds, rank, got, v)
		}
		owner, local := l.Locate(v)
		if v >= bounds[owner+1] || local < 0 || bounds[owner]+partition.Vertex(local) != v {
			t.Errorf("%v: %d is at index %d of rank %d", bounds, v, local, owner)
		}
		if owner == rank {
			below++
		}
	}
}

func TestLayoutsDifferByKindAndBounds(t *testing.T) {
	c := rankOf{comm.Alone(), 3}
	scattered, _ := partition.NewLayout(c, 9)
	even, _ := partition.NewRanges(c, []partition.Vertex{0, 3, 6, 9})
	uneven, _ := partition.NewRanges(c, []partition.Vertex{0, 3, 7, 9})
	if scattered.Contiguous() || scattered == even || even == uneven {
		t.Error("unlike layouts compare equal")
	}
	if resized, _ := uneven.Resized(9); resized != even {
		t.Error("resized ranges are not even")
	}
	smaller, _ := partition.NewLayout(c, 4)
	if resized, _ := scattered.Resized(4); resized != smaller {
		t.Error("a resized scattered layout is not NewLayout's")
	}
}

func TestRangesPast32Bits(t *testing.T) {
	empty, _ := partition.NewRanges(rankOf{comm.Alone(), 64}, make([]partition.Vertex, 65))
	l, err := empty.Resized(1 << 36)
	if err != nil {
		t.Fatal(err)
	}
	const v = 37<<30 + 5
	if rank, local := l.Locate(v); rank != 37 || local != 5 || l.Of(37).Vertex(5) != v {
		t.Errorf("at index %d of rank %d", local, rank)
	}
}

func TestBadBounds(t *testing.T) {
	for want, bounds := range map[string][]partition.Vertex{
		"need 3 bounds":  {0, 4},
		"start at 0":     {1, 2, 3},
		"never fall":     {0, 5, 4},
		"use more ranks": {0, 1, 1 << 32},
	} {
		if _, err := partition.NewRanges(rankOf{comm.Alone(), 2}, bounds); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v: got %v", bounds, err)
		}
	}
}
