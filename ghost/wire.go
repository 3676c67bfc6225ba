package ghost

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// bytesFor is the width of an index below n on the wire.
func bytesFor(n int64) int { return max(2, (bits.Len64(uint64(max(1, n)-1))+7)/8) }

// An update travels as a record without padding: its value, and then 2 to 4 bytes of index.
func recordBytes[T any](g *Graph) int {
	var value T
	return int(unsafe.Sizeof(value)) + g.indexBytes
}

func valueIn[T any](records []byte, at int) *T { return (*T)(unsafe.Pointer(&records[at])) }

// wireIndex is an index as its first two bytes and its last two. They overlap if it is narrow,
// so that every width takes the same two stores.
type wireIndex struct{ first, last [2]byte }

func (g *Graph) wireIndex(index Cell) (w wireIndex) {
	binary.LittleEndian.PutUint16(w.first[:], uint16(index))
	binary.LittleEndian.PutUint16(w.last[:], uint16(index>>(8*(g.indexBytes-2))))
	return w
}

func putRecord[T any](record []byte, index wireIndex, value T) {
	*valueIn[T](record, 0) = value
	*valueIn[[2]byte](record, int(unsafe.Sizeof(value))) = index.first
	*valueIn[[2]byte](record, len(record)-2) = index.last
}

// recordsAtOnce stay in the cache from one loop over them to the next.
const recordsAtOnce = 512

// cellsOf returns the cells of the first of a rank's records, valid until the next call. Each step has
// a short loop of its own, so that many lookups in the index are under way at once.
func (g *Graph) cellsOf(rank int, records []byte, size int) []Cell {
	g.decoded = mem.Resize(g.decoded, min(recordsAtOnce, len(records)/size))
	cells, width := g.decoded, g.indexBytes
	for i := range cells {
		index := records[(i+1)*size-width : (i+1)*size]
		cells[i] = Cell(binary.LittleEndian.Uint16(index)) | Cell(binary.LittleEndian.Uint16(index[width-2:]))<<(8*(width-2)&31)
	}
	t := g.cells
	if t == nil {
		return cells
	}
	g.decodedIDs = mem.Resize(g.decodedIDs, len(cells))
	ids, theirs := g.decodedIDs, g.Of(rank)
	for i, local := range cells {
		ids[i] = uint64(theirs.Vertex(partition.Local(local)))
	}
	if dense.Translate(t.index, cells, ids); t.inside > 0 {
		for i, entry := range cells {
			cells[i] = t.cellOf(entry)
		}
	}
	return cells
}
