package graphio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sort"

	"pgem/graphio/internal/build"
	"pgem/graphio/internal/input"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// parhipFile is one rank's access to a file. Like bufio.Scanner, it keeps its first error.
type parhipFile struct {
	parhipHeader
	content        io.ReaderAt
	readers, chunk int64

	buffer []byte
	err    error
}

// pieceElements keeps what is read in cache until it is converted.
const pieceElements = 1 << 15

// appendSection appends elements from to to of a section, converted, and returns the bitwise
// or of them all, which shows any that the conversion cut short.
func appendSection[T partition.ID | int | float64](p *parhipFile, dst []T, s section, from, to int64) (longer []T, bits uint64) {
	for ; from < to && s.width > 0; from += pieceElements {
		count := int(min(pieceElements, to-from))
		p.buffer = mem.Resize(p.buffer, count*int(s.width))
		if err := input.ReadAt(p.content, p.buffer, s.start+from*s.width); err != nil && p.err == nil {
			p.err = err
		}
		dst = slices.Grow(dst, count)[:len(dst)+count]
		out, raw := dst[len(dst)-count:], p.buffer
		if s.width == 4 {
			for i := range out {
				x := binary.LittleEndian.Uint32(raw[4*i : 4*i+4])
				out[i], bits = T(x), bits|uint64(x)
			}
			continue
		}
		for i := range out {
			x := binary.LittleEndian.Uint64(raw[8*i : 8*i+8])
			out[i], bits = T(x), bits|x
		}
	}
	return dst, bits
}

// checkOffsets checks a range of offsets, which may reach past the last.
func (p *parhipFile) checkOffsets(from, to int64) error {
	var offsets []uint64
	start, end := uint64(p.neighbors.start), uint64(p.neighbors.end())
	for to = min(to, p.offsets.count); from < to && p.err == nil; from += pieceElements {
		offsets, _ = appendSection(p, offsets[:0], p.offsets, from, min(from+pieceElements+1, p.offsets.count))
		for i, at := range offsets {
			v := from + int64(i)
			if p.err == nil && (at < start || at > end || (at-start)%uint64(p.neighbors.width) != 0 ||
				i > 0 && at < offsets[i-1] || v == 0 && at != start || v == p.vertices && at != end) {
				return fmt.Errorf("byte %d: the offset of vertex %d is %d, but offsets must rise from %d to %d in steps of %d",
					p.offsets.start+v*p.offsets.width, v, at, start, end, p.neighbors.width)
			}
		}
	}
	return p.err
}

// firstOfChunk cuts the rows so that each chunk has as many bytes of offsets and neighbours.
func (p *parhipFile) firstOfChunk(chunk int64) int64 {
	var offset []uint64
	return int64(sort.Search(int(p.vertices), func(v int) bool {
		offset, _ = appendSection(p, offset[:0], p.offsets, int64(v), int64(v)+1)
		return int64(offset[0])-p.neighbors.start+int64(v)*p.offsets.width >= chunk*p.chunk
	}))
}

func readParHIPChunk[T partition.ID](p *parhipFile, chunk int64, b *build.Batch[T]) (first int64, err error) {
	first, last := p.firstOfChunk(chunk), p.firstOfChunk(chunk+1)
	if b.Ends, _ = appendSection(p, b.Ends, p.offsets, first, last+1); p.err != nil {
		return 0, p.err
	}
	start := b.Ends[0]
	from := (int64(start) - p.neighbors.start) / p.neighbors.width
	to := (int64(b.Ends[last-first]) - p.neighbors.start) / p.neighbors.width
	for i, at := range b.Ends[1:] {
		b.Ends[i] = (at - start) / int(p.neighbors.width)
	}
	b.Ends = b.Ends[:last-first]
	var idBits, weightBits, vertexBits uint64
	b.Neighbors, idBits = appendSection(p, mem.Resize(b.Neighbors, int(to-from))[:0], p.neighbors, from, to)
	b.Weights, weightBits = appendSection(p, b.Weights, p.edgeWeights, from, to)
	b.VertexWeights, vertexBits = appendSection(p, b.VertexWeights, p.vertexWeights, first, last)
	var highest T
	for _, id := range b.Neighbors {
		highest = max(highest, id)
	}
	if p.err == nil && (uint64(T(idBits)) != idBits || uint64(highest) >= uint64(p.vertices) ||
		p.edgeWeights.negative(weightBits) || p.vertexWeights.negative(vertexBits)) {
		return 0, p.firstFault(first, from, b.Ends)
	}
	return first, p.err
}

func (s section) negative(element uint64) bool { return s.width > 0 && element>>(8*s.width-1) != 0 }

// firstFault reads rows again, one at a time, to name the first that is wrong.
func (p *parhipFile) firstFault(first, firstArc int64, ends []int) error {
	var row []uint64
	from := firstArc
	for i, end := range ends {
		v, to := first+int64(i), firstArc+int64(end)
		row, _ = appendSection(p, row[:0], p.neighbors, from, to)
		for k, id := range row {
			if id >= uint64(p.vertices) {
				return fmt.Errorf("byte %d: neighbour %d of vertex %d is out of range: the header numbers the vertices from 0 to %d",
					p.neighbors.start+(from+int64(k))*p.neighbors.width, id, v, p.vertices-1)
			}
		}
		if _, bits := appendSection(p, row[:0], p.edgeWeights, from, to); p.edgeWeights.negative(bits) {
			return fmt.Errorf("an edge of vertex %d has a negative weight; --unweighted ignores weights", v)
		}
		if _, bits := appendSection(p, row[:0], p.vertexWeights, v, v+1); p.vertexWeights.negative(bits) {
			return fmt.Errorf("vertex %d has a negative weight", v)
		}
		from = to
	}
	return errors.New("the file changed while it was read")
}
