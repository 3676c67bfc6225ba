// Package dense replaces scattered ids with consecutive indices that keep their order.
package dense

import (
	"iter"
	"math/bits"
	"slices"

	"pgem/partition"
)

// Index numbers a set of ids in ascending order.
type Index struct {
	// IDs lists the set: IDs[i] has index i.
	IDs   []partition.Vertex
	count int
	words []word // nil if a bitmap would be larger than the input
}

// word is 64 bits of the set's bitmap, beside the count of those set before it.
type word struct{ bits, before uint64 }

// New indexes the ids in all the lists, which lie below limit. Its memory follows the
// length of the lists, however large limit is.
func New[T partition.ID](limit int64, lists ...[]T) *Index {
	x := NewUnlisted(limit, lists...)
	if x.words != nil {
		x.IDs = slices.AppendSeq(make([]partition.Vertex, 0, x.count), x.All())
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
		return newSorted(total, lists)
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

func newSorted[T partition.ID](total int, lists [][]T) *Index {
	ids := make([]partition.Vertex, 0, total)
	for _, list := range lists {
		for _, id := range list {
			ids = append(ids, partition.Vertex(id))
		}
	}
	slices.Sort(ids)
	ids = slices.Clone(slices.Compact(ids))
	return &Index{IDs: ids, count: len(ids)}
}

// Len is the number of ids in the set.
func (x *Index) Len() int { return x.count }

// All yields the ids in the order of their indices.
func (x *Index) All() iter.Seq[partition.Vertex] {
	return func(yield func(partition.Vertex) bool) {
		if x.words == nil {
			slices.Values(x.IDs)(yield)
		}
		for i, w := range x.words {
			for rest := w.bits; rest != 0; rest &= rest - 1 {
				if !yield(partition.Vertex(i*64 + bits.TrailingZeros64(rest))) {
					return
				}
			}
		}
	}
}

// Batches is All for a loop that is too heavy to share its registers. It yields 64 ids at a time,
// and then the rest.
func (x *Index) Batches() iter.Seq[[]partition.Vertex] {
	if x.words == nil {
		return slices.Chunk(x.IDs, 64)
	}
	return func(yield func([]partition.Vertex) bool) {
		var ids [128]partition.Vertex
		n := 0
		for i, w := range x.words {
			for rest := w.bits; rest != 0; rest &= rest - 1 {
				ids[n&127] = partition.Vertex(i*64 + bits.TrailingZeros64(rest))
				n++
			}
			if n >= 64 {
				if !yield(ids[:64]) {
					return
				}
				n = copy(ids[:], ids[64:n])
			}
		}
		if n > 0 {
			yield(ids[:n])
		}
	}
}

// Find returns the number of ids below id, which is its index, and whether it is in the set.
func (x *Index) Find(id partition.Vertex) (int, bool) {
	if x.words == nil {
		return slices.BinarySearch(x.IDs, id)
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
	for i, id := range ids {
		w := x.words[id/64]
		out[i] = Out(int(w.before) + bits.OnesCount64(w.bits&(1<<(id%64)-1)))
	}
}
