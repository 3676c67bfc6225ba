// Package prefetch asks the processor for memory that a loop will soon read. Unlike a load,
// a prefetch holds up no other instruction, so more cache misses overlap.
package prefetch

import "unsafe"

// Ahead is how many rows before its use a row should be asked for.
const Ahead = 6

// cached is the size of a table that stays close to the processor without help.
const cached = 1 << 20

// Start fetches the first cache lines of s, after which the hardware takes over.
func Start[T any](s []T) { lines(unsafe.Pointer(unsafe.SliceData(s))) }

// Each fetches table[i] for every index i, if the table is large.
func Each[T any, I ~uint32](table []T, indices []I) {
	if size := unsafe.Sizeof(table[0]); uintptr(len(table))*size > cached {
		entries(unsafe.Pointer(unsafe.SliceData(table)), size, unsafe.Pointer(unsafe.SliceData(indices)), len(indices))
	}
}
