package dense_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"pgem/internal/dense"
	"pgem/partition"
)

// Small limits get a bitmap and large ones a sorted list.
func TestIndexAgreesWithASortedSet(t *testing.T) {
	for seed := range 300 {
		checkIndex[uint32](t, seed, []int64{1, 63, 64, 65, 128, 1000, 5000, 1 << 32})
		checkIndex[uint64](t, seed, []int64{64, 1000, 1<<32 + 5, 1 << 62})
	}
}

func checkIndex[T partition.ID](t *testing.T, seed int, limits []int64) {
	t.Helper()
	limit := limits[seed%len(limits)]
	id := rapid.Map(rapid.Int64Range(0, limit-1), func(x int64) T { return T(x) })
	lists := rapid.SliceOfN(rapid.SliceOfN(id, 0, 200), 0, 4).Example(seed)
	all := slices.Concat(lists...)
	set := map[partition.Vertex]bool{}
	for _, x := range all {
		set[partition.Vertex(x)] = true
	}
	want := slices.Sorted(maps.Keys(set))

	index := dense.New(limit, lists...)
	if !slices.Equal(index.IDs, want) {
		t.Fatalf("limit %d: IDs = %v, want %v", limit, index.IDs, want)
	}
	var listed []partition.Vertex
	for batch := range index.Batches() {
		listed = append(listed, batch...)
	}
	if !slices.Equal(listed, want) {
		t.Fatalf("limit %d: batches of %v, want %v", limit, listed, want)
	}
	for _, x := range append(rapid.SliceOfN(id, 20, 20).Example(seed+1), all...) {
		at, found := index.Find(partition.Vertex(x))
		if wantAt := slices.Index(want, partition.Vertex(x)); found != (wantAt >= 0) || found && at != wantAt {
			t.Fatalf("limit %d: Find(%d) = %d, %v in %v", limit, x, at, found, want)
		}
	}
	inPlace := slices.Clone(all)
	dense.Translate(index, inPlace, inPlace)
	for i, at := range inPlace {
		if want[at] != partition.Vertex(all[i]) {
			t.Fatalf("limit %d: %d became %d in %v", limit, all[i], at, want)
		}
	}
}

// BenchmarkIndex takes the first limit with a bitmap, and the second with a sorted list.
func BenchmarkIndex(b *testing.B) {
	for _, limit := range []int64{1 << 21, 1 << 30} {
		ids, out := make([]uint32, 1<<19), make([]uint32, 1<<19)
		for i := range ids {
			ids[i] = uint32(rand.Int64N(limit))
		}
		index := dense.NewUnlisted(limit, ids)
		b.Run(fmt.Sprint("new/limit=", limit), func(b *testing.B) {
			for b.Loop() {
				dense.New(limit, ids)
			}
		})
		b.Run(fmt.Sprint("translate/limit=", limit), func(b *testing.B) {
			for b.Loop() {
				dense.Translate(index, out, ids)
			}
		})
	}
}
