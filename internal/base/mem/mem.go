// Package mem allocates and reinterprets the large flat arrays that hold a graph.
package mem

import "unsafe"

// HugePage is the size of a huge page in bytes.
const HugePage = 2 << 20

// Make is make([]T, n) for arrays read at random or filled once: where the system
// allows, huge pages spare most of their page faults and TLB misses.
func Make[T any](n int) []T {
	s := make([]T, n)
	PreferHugePages(Cast[byte](s))
	return s
}

// Cast views s as a slice of another type without copying. Neither type may hold
// pointers, and s must be aligned for To.
func Cast[To, From any](s []From) []To {
	var to To
	n := uintptr(len(s)) * unsafe.Sizeof(s[0]) / unsafe.Sizeof(to)
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&s[0])), n)
}

// Resize returns a scratch slice of length n, in s's storage if that is large enough.
// The contents are unspecified.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return Make[T](n + n/8)[:n]
}

// Bit is 1 for true and 0 for false. It compiles to a flag move, so hot loops use it
// in place of a branch that the processor could not predict.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
