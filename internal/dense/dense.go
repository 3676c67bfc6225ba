// Package dense replaces scattered ids with consecutive indices that keep their order.
package dense

import (
	"iter"
	"math/bits"
	"slices"
	"unsafe"

	"pgem/internal/base/mem"
	"pgem/partition"
)

// Index numbers a set of ids in ascending order.
type Index struct {
	// IDs lists the set: IDs[i] has index i.
	IDs   []partition.Vertex
	count int
	words []word // nil if a bitmap would be larger than the input

	// Without a bitmap, the ids with the same leading bits start at buckets[id>>shift].
	buckets []int
	shift   int
}

// word is 64 bits of the set's bitmap, beside the count of those set before it.
type word struct{ bits, before uint64 }

// New indexes the ids in all the lists, which lie below limit. Its memory follows the
// length of the lists, however large limit is.
func New[T partition.ID](limit int64, lists ...[]T) *Index {
	x := NewUnlisted(limit, lists...)
	if x.words != nil {
		x.IDs = listBits(make([]partition.Vertex, x.count), x.words, 0)
	}
	return x
}

// NewUnlisted is New for a caller that does not read IDs, which take most of the memory.
func NewUnlisted[T partition.ID](limit int64, lists ...[]T) *Index {
	total := 0
	for _, list := range lists {
		total += len(list)
	}
	if limit/64 > int64(total) {
		return newSorted(limit, total, lists)
	}
	words := make([]word, limit/64+1)
	for _, list := range lists {
		for _, id := range list {
			words[id/64].bits |= 1 << (id % 64)
		}
	}
	count := 0
	for i := range words {
		words[i].before = uint64(count)
		count += bits.OnesCount64(words[i].bits)
	}
	return &Index{count: count, words: words}
}

// idsPerBucket, if they are spread evenly, take a cache line or two.
const idsPerBucket = 8

// newSorted sorts by leading bits and then within each bucket, which takes linear time for ids that
// are spread evenly.
func newSorted[T partition.ID](limit int64, total int, lists [][]T) *Index {
	shift := bits.Len64(uint64(limit) / uint64(total/idsPerBucket+1))
	ids, buckets := make([]partition.Vertex, total), make([]int, limit>>shift+2)
	for _, list := range lists {
		for _, id := range list {
			buckets[uint64(id)>>shift]++
		}
	}
	for b := range buckets[1:] {
		buckets[b+1] += buckets[b]
	}
	for _, list := range lists {
		for _, id := range list {
			start := &buckets[uint64(id)>>shift]
			*start--
			ids[*start] = partition.Vertex(id)
		}
	}
	count := 0
	for b := range buckets[1:] {
		bucket := ids[buckets[b]:buckets[b+1]]
		slices.Sort(bucket)
		buckets[b], count = count, count+copy(ids[count:], slices.Compact(bucket))
	}
	buckets[len(buckets)-1] = count
	return &Index{IDs: slices.Clone(ids[:count]), count: count, buckets: buckets, shift: shift}
}

// Len is the number of ids in the set.
func (x *Index) Len() int { return x.count }

// Batches yields the ids in the order of their indices, some hundreds at a time. A caller's loop
// over a batch runs several times as fast as it would inside the loop over the bits, where each
// bit scan waits for the work on the id before.
func (x *Index) Batches() iter.Seq[[]partition.Vertex] {
	return func(yield func([]partition.Vertex) bool) {
		if x.words == nil {
			yield(x.IDs)
			return
		}
		const wordsAtOnce = 16
		ids := make([]partition.Vertex, min(x.count, 64*wordsAtOnce))
		for first := 0; first < len(x.words); first += wordsAtOnce {
			if !yield(listBits(ids, x.words[first:min(first+wordsAtOnce, len(x.words))], 64*first)) {
				return
			}
		}
	}
}

//go:noinline
func listBits(ids []partition.Vertex, words []word, first int) []partition.Vertex {
	n := 0
	for i, w := range words {
		for rest := w.bits; rest != 0; rest &= rest - 1 {
			ids[n] = partition.Vertex(first + i*64 + bits.TrailingZeros64(rest))
			n++
		}
	}
	return ids[:n]
}

// Find returns the number of ids below id, which is its index, and whether it is in the set.
func (x *Index) Find(id partition.Vertex) (int, bool) {
	if x.words == nil {
		bucket := x.buckets[id>>x.shift:]
		i, found := slices.BinarySearch(x.IDs[bucket[0]:bucket[1]], id)
		return bucket[0] + i, found
	}
	w, bit := x.words[uint64(id)/64], uint64(1)<<(uint64(id)%64)
	return int(w.before) + bits.OnesCount64(w.bits&(bit-1)), w.bits&bit != 0
}

// Translate writes the index of each id to out, which may share its storage.
func Translate[Out ~uint32 | ~uint64, T partition.ID](x *Index, out []Out, ids []T) {
	if x.words == nil {
		for i, id := range ids {
			at, _ := x.Find(partition.Vertex(id))
			out[i] = Out(at)
		}
		return
	}
	words := x.words
	if unsafe.Sizeof(out[0]) == 4 && unsafe.Sizeof(ids[0]) == 4 && translateNarrow(words, mem.Cast[uint32](out), mem.Cast[uint32](ids)) {
		return
	}
	for i, id := range ids {
		w := words[id/64]
		out[i] = Out(int(w.before) + bits.OnesCount64(w.bits&(1<<(id%64)-1)))
	}
}
