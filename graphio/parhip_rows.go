package graphio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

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
	// firsts holds the first vertex of each chunk, and last the number of vertices.
	firsts []int64

	buffer []byte
	err    error
}

// blockElements is how many elements one read takes. They stay in cache until they are converted.
func (s section) blockElements() int64 { return input.BlockBytes / s.width }

// appendSection appends elements from to to of a section, converted, and returns the bitwise
// or of them all, which shows any that the conversion cut short.
func appendSection[T partition.ID | int | float64](p *parhipFile, dst []T, s section, from, to int64) (longer []T, bits uint64) {
	for ; from < to && s.width > 0; from += s.blockElements() {
		count := int(min(s.blockElements(), to-from))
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

// cutChunks checks one reader's share of the offsets, and returns the vertices in it that start a
// chunk. All chunks have about as many bytes of offsets and neighbours, and a hub leaves some empty.
func (p *parhipFile) cutChunks(reader int64) (firsts []int64, err error) {
	var offsets []uint64
	start, end := uint64(p.neighbors.start), uint64(p.neighbors.end())
	share := p.vertices/p.readers + 1
	// Each block starts with the last offset of the one before.
	for from, to := reader*share, min((reader+1)*share, p.vertices); from < to; from += int64(len(offsets)) - 1 {
		if offsets, _ = appendSection(p, offsets[:0], p.offsets, from, min(from+p.offsets.blockElements(), to+1)); p.err != nil {
			return nil, p.err
		}
		var next int64 // where the next chunk starts
		for i, at := range offsets {
			v := from + int64(i)
			if at < start || at > end || (at-start)%uint64(p.neighbors.width) != 0 ||
				i > 0 && at < offsets[i-1] || v == 0 && at != start || v == p.vertices && at != end {
				return nil, fmt.Errorf("byte %d: the offset of vertex %d is %d, but offsets must rise from %d to %d in steps of %d",
					p.offsets.start+v*p.offsets.width, v, at, start, end, p.neighbors.width)
			}
			bytesBefore := int64(at-start) + v*p.offsets.width
			if i == 0 {
				next = (bytesBefore/p.chunk + 1) * p.chunk
			}
			for ; next <= bytesBefore; next += p.chunk {
				firsts = append(firsts, v)
			}
		}
	}
	return firsts, nil
}

func readParHIPChunk[T partition.ID](p *parhipFile, chunk int64, b *build.Batch[T]) (first int64, err error) {
	first, last := p.firsts[chunk], p.firsts[chunk+1]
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
		return 0, p.firstFault(first, from, to, b.Ends)
	}
	return first, p.err
}

func (s section) negative(element uint64) bool { return s.width > 0 && element>>(8*s.width-1) != 0 }

// firstFault reads a chunk's arcs again, at their full width, to name the first row that is wrong.
func (p *parhipFile) firstFault(first, from, to int64, ends []int) error {
	neighbors, _ := appendSection[uint64](p, nil, p.neighbors, from, to)
	weights, _ := appendSection[uint64](p, nil, p.edgeWeights, from, to)
	vertexWeights, _ := appendSection[uint64](p, nil, p.vertexWeights, first, first+int64(len(ends)))
	start := 0
	for i, end := range ends {
		v := first + int64(i)
		if k := slices.IndexFunc(neighbors[start:end], func(id uint64) bool { return id >= uint64(p.vertices) }); k >= 0 {
			return fmt.Errorf("byte %d: neighbour %d of vertex %d is out of range: the header numbers the vertices from 0 to %d",
				p.neighbors.start+(from+int64(start+k))*p.neighbors.width, neighbors[start+k], v, p.vertices-1)
		}
		if weights != nil && slices.ContainsFunc(weights[start:end], p.edgeWeights.negative) {
			return fmt.Errorf("an edge of vertex %d has a negative weight; --unweighted ignores weights", v)
		}
		if vertexWeights != nil && p.vertexWeights.negative(vertexWeights[i]) {
			return fmt.Errorf("vertex %d has a negative weight", v)
		}
		start = end
	}
	return errors.New("the file changed while it was read")
}
