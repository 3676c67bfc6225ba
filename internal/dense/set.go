package dense

import (
	"iter"
	"math/bits"

	"pgem/internal/base/mem"
)

// bitmap is a set of indices. It stays in the cache where an array of values would not, so
// a loop that wants the values of a few indices asks it first.
type bitmap []uint64

// filter returns the indices that are in s, in buffer's storage if that is large enough.
func filter[I ~uint32](buffer, indices []I, s bitmap) []I {
	buffer = mem.Resize(buffer, len(indices))
	n := uint64(0)
	for _, i := range indices {
		buffer[n] = i
		n += s[i/64] >> (i % 64) & 1
	}
	return buffer[:n]
}

// Packed holds the values of an array that are present, side by side, so that they fit the cache.
type Packed[T any] struct {
	Values []T
	set    bitmap
	before []uint32 // for each word of set, the bits set in earlier ones
}

// PackPairs packs an array of the given length that is never built. It reads pairs twice.
func PackPairs[I ~uint32, T any](length int, pairs iter.Seq2[I, T]) Packed[T] {
	set := make(bitmap, length/64+1)
	for i := range pairs {
		set[i/64] |= 1 << (i % 64)
	}
	p := newPacked[T](set)
	for i, value := range pairs {
		p.Values[place(set, p.before, i)] = value
	}
	return p
}

// PackSorted packs an array of the given length, whose present values are at hand in order of
// their indices. It does not copy them.
func PackSorted[T any](length int, values []T, index func(T) uint32) Packed[T] {
	set := make(bitmap, length/64+1)
	for _, value := range values {
		i := index(value)
		set[i/64] |= 1 << (i % 64)
	}
	before, _ := set.counts()
	return Packed[T]{values, set, before}
}

// Map returns p with other values at the same indices.
func Map[T, U any](p *Packed[T], convert func(T) U) Packed[U] {
	values := make([]U, len(p.Values))
	for i, value := range p.Values {
		values[i] = convert(value)
	}
	return Packed[U]{values, p.set, p.before}
}

// Has reports whether there is a value at an index.
func (p *Packed[T]) Has(i uint32) bool { return p.set[i/64]>>(i%64)&1 != 0 }

// At returns the value at an index, or zero if there is none.
func (p *Packed[T]) At(i uint32) (value T) {
	if p.Has(i) {
		value = p.Values[place(p.set, p.before, i)]
	}
	return value
}

func newPacked[T any](set bitmap) Packed[T] {
	before, count := set.counts()
	return Packed[T]{make([]T, count), set, before}
}

// counts returns the bits set before each word, and in all.
func (s bitmap) counts() (before []uint32, total int) {
	before = make([]uint32, len(s))
	for i, word := range s {
		before[i] = uint32(total)
		total += bits.OnesCount64(word)
	}
	return before, total
}

func place[I ~uint32](set bitmap, before []uint32, i I) I {
	return I(before[i/64]) + I(bits.OnesCount64(set[i/64]&(1<<(i%64)-1)))
}

// Places returns where in p.Values the values at the given indices are, leaving out those that
// have none. It uses buffer's storage if that is large enough.
func Places[I ~uint32, T any](buffer, indices []I, p *Packed[T]) []I {
	buffer = filter(buffer, indices, p.set)
	set, before := p.set, p.before
	for n, i := range buffer {
		buffer[n] = place(set, before, i)
	}
	return buffer
}
