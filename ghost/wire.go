package ghost

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// bytesFor is the width of an index below n on the wire.
func bytesFor(n int64) int { return max(2, (bits.Len64(uint64(max(1, n)-1))+7)/8) }

// An update travels as a record without padding: its value, and then 2 to 4 bytes of index.
func recordBytes[T any](indexBytes int) int {
	var value T
	return int(unsafe.Sizeof(value)) + indexBytes
}

// putRecord writes the index as two halves, which overlap if it is narrow, and so needs no branch.
func putRecord[T any](record []byte, index uint32, value T) {
	*(*T)(unsafe.Pointer(&record[0])) = value
	rest := record[unsafe.Sizeof(value):]
	binary.LittleEndian.PutUint16(rest[len(rest)-2:], uint16(index>>(8*uint(len(rest)-2)&31)))
	binary.LittleEndian.PutUint16(rest, uint16(index))
}

func readRecord[T any](record []byte) (index uint32, value T) {
	rest := record[unsafe.Sizeof(value):]
	high := uint32(binary.LittleEndian.Uint16(rest[len(rest)-2:])) << (8 * uint(len(rest)-2) & 31)
	return high | uint32(binary.LittleEndian.Uint16(rest)), *(*T)(unsafe.Pointer(&record[0]))
}
