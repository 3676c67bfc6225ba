// Package pages keeps the memory that a process holds close to the memory that it needs,
// while large arrays grow and shrink. Element types must hold no pointers.
package pages

import (
	"strings"
	"unsafe"

	"pgem/internal/base/mem"
)

// Untouched returns an empty slice whose capacity takes no memory until it is filled.
//
// make would clear, and so touch, the whole array if any part of it had been used before.
// strings.Builder is the one allocator in the standard library that clears nothing.
func Untouched[T any](capacity int) []T {
	var element T
	size := capacity * int(unsafe.Sizeof(element))
	if size < mem.HugePage {
		return make([]T, 0, capacity)
	}
	var storage strings.Builder
	storage.Grow(size)
	storage.WriteByte(0)
	b := unsafe.Slice(unsafe.StringData(storage.String()), size)
	if size >= 2*mem.HugePage { // one touch would make most of a smaller array resident
		mem.PreferHugePages(b)
	}
	return mem.Cast[T](b)[:0]
}

// Release hands the pages of s back to the system at once, and leaves its content undefined.
// The collector would keep them until long after the peak.
func Release[T any](s []T) { mem.DropPages(mem.Cast[byte](s[:cap(s)])) }

// ReleaseAll releases each of the lists.
func ReleaseAll[T any](lists [][]T) {
	for _, list := range lists {
		Release(list)
	}
}

// Reserve makes room for more elements in s, and for the expected length if that is greater.
func Reserve[T any](s []T, more int, expected int64) []T {
	need := len(s) + more
	if need <= cap(s) {
		return s
	}
	if expected < int64(need) {
		expected = int64(need + need/4)
	}
	larger := Untouched[T](int(expected))
	// Released as it is copied, so that the two are never both resident.
	const step = 1 << 20
	for at := 0; at < len(s); at += step {
		end := min(at+step, len(s))
		larger = append(larger, s[at:end]...)
		Release(s[at:end:end])
	}
	return larger
}
