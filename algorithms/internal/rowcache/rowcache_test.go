package rowcache

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/testkit"
	"pgem/partition"
)

type arcs map[partition.Vertex]partition.Weight

func (c *Cache) arcsOf(row Row) arcs {
	found := arcs{}
	for i, slot := range c.Neighbors(row) {
		if found[c.Vertex(slot)] = 0; c.g.Weighted() {
			weights, _ := c.Weights(row)
			found[c.Vertex(slot)] = weights[i]
		}
	}
	return found
}

func testRows(t *testing.T, maxWeight partition.Weight, wide bool) {
	const vertices, longest, limit = 3000, 5, 20_000
	whole, want := testkit.UniformGraph(1, vertices, 4000, maxWeight), make([]arcs, vertices)
	for v := range want {
		want[v] = arcs{}
	}
	for _, e := range whole.Edges {
		want[e.U][e.V], want[e.V][e.U] = e.Weight, e.Weight
	}
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		g := whole.Attach(c)
		cache, random := New(g, g, limit, longest), rand.New(rand.NewPCG(uint64(c.Rank()), 0))
		if wide {
			cache.wordsPerArc = 2
		}
		for range 30 {
			cache.MakeRoom()
			var asked []partition.Vertex
			for len(asked) < 300 && !cache.FetchIsFull() {
				asked = append(asked, partition.Vertex(random.IntN(vertices)))
				cache.Want(asked[len(asked)-1])
			}
			if cache.Fetch(); cache.bytes > limit*5/4 {
				return fmt.Errorf("the cache holds %d bytes", cache.bytes)
			}
			for _, v := range asked {
				row := cache.Row(cache.Slot(v))
				if !row.Held() || int(row.Arcs) != len(want[v]) || row.Arcs <= longest && !maps.Equal(cache.arcsOf(row), want[v]) {
					return fmt.Errorf("vertex %d has the row %+v with %v, want %v", v, row, cache.arcsOf(row), want[v])
				}
			}
		}
		return nil
	})
}

func TestRowsComeWholeAndTheCacheKeepsItsSize(t *testing.T) {
	testRows(t, 0, false)
	testRows(t, 1<<40, false)
}

func TestPreloadBringsEveryRowIfTheyFit(t *testing.T) {
	whole := testkit.UniformGraph(1, 300, 900, 9)
	testkit.Run(t, 3, func(c comm.Comm) error {
		g := whole.Attach(c)
		for limit, want := range []int{int(g.Owned()), 300} {
			cache, held := New(g, g, int64(1000+limit<<20), 100), 0
			cache.Preload()
			for v := range partition.Vertex(300) {
				held += mem.Bit(cache.Row(cache.Slot(v)).Held())
			}
			if held != want {
				return fmt.Errorf("a cache of %d bytes holds %d rows, want %d", cache.limit, held, want)
			}
		}
		return nil
	})
}

func TestRowsWithWideVertices(t *testing.T) {
	testRows(t, 9, true)
}
