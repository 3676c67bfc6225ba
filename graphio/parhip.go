package graphio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/graphio/internal/ids"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// A ParHIP file holds three 64-bit numbers (version, vertices, arcs), the file position of
// each row and of their end, the rows, the vertex weights and the edge weights, all
// little-endian. KaHIP writes version 3. KaGen and KaMinPar read the version as these bits.
const (
	parhipNoEdgeWeights = 1 << iota
	parhipNoVertexWeights
	parhipNarrowOffsets
	parhipNarrowIDs
	parhipNarrowVertexWeights
	parhipNarrowEdgeWeights
	parhipVersions

	parhipHeaderBytes = 24
)

// section is an array in a file.
type section struct {
	start, count int64
	width        int64 // of an element in bytes; 0 if the file leaves the array out
}

func (s section) end() int64 { return s.start + s.count*s.width }

type parhipHeader struct {
	vertices                                       int64
	offsets, neighbors, vertexWeights, edgeWeights section
}

func readParHIPHeader(head []byte) (h parhipHeader, err error) {
	if len(head) < parhipHeaderBytes {
		return h, errors.New("the file is truncated: it ends inside the ParHIP header")
	}
	version, vertices, arcs := binary.LittleEndian.Uint64(head), binary.LittleEndian.Uint64(head[8:]), binary.LittleEndian.Uint64(head[16:])
	switch {
	case version >= parhipVersions:
		return h, fmt.Errorf("this is no ParHIP file: its version would be %d", version)
	case vertices == 0:
		return h, errNoVertices
	case max(vertices, arcs) > maxCount:
		return h, errors.New("the header's counts are beyond any graph")
	}
	width := func(absent, narrow uint64) int64 {
		return int64(mem.Bit(version&absent == 0) * (8 - 4*mem.Bit(version&narrow != 0)))
	}
	h.vertices = int64(vertices)
	h.offsets = section{parhipHeaderBytes, h.vertices + 1, width(0, parhipNarrowOffsets)}
	h.neighbors = section{h.offsets.end(), int64(arcs), width(0, parhipNarrowIDs)}
	h.vertexWeights = section{h.neighbors.end(), h.vertices, width(parhipNoVertexWeights, parhipNarrowVertexWeights)}
	h.edgeWeights = section{h.vertexWeights.end(), int64(arcs), width(parhipNoEdgeWeights, parhipNarrowEdgeWeights)}
	return h, nil
}

// looksLikeParHIP checks that the first row starts where the header implies.
func looksLikeParHIP(head []byte) bool {
	h, err := readParHIPHeader(head)
	return err == nil && len(head) >= parhipHeaderBytes+8 &&
		binary.LittleEndian.Uint32(head[parhipHeaderBytes:]) == uint32(h.neighbors.start)
}

func (r *reading) parhip() (build.Result, error) {
	h, err := readParHIPHeader(r.file.Head)
	if err != nil {
		return build.Result{}, r.file.Errorf(0, "%w", err)
	}
	want := h.edgeWeights.end()
	if size, known := r.file.Size(); !known || size == want { // before a stream is copied to disk
		err = r.checkSize(Size{Vertices: h.vertices, Edges: h.neighbors.count / 2, Weighted: h.edgeWeights.width > 0 && !r.Unweighted})
		if err != nil {
			return build.Result{}, err
		}
	}
	content, size, readers, err := r.file.Seekable(want + 1)
	switch {
	case err != nil:
		return build.Result{}, err
	case size < want:
		return build.Result{}, r.file.Errorf(0, "the file is truncated: %d vertices and %d arcs take %d bytes, but it has %d",
			h.vertices, h.neighbors.count, want, size)
	case size > want:
		return build.Result{}, r.file.Errorf(0, "the file is longer than the %d bytes that %d vertices and %d arcs take",
			want, h.vertices, h.neighbors.count)
	}
	p := &parhipFile{parhipHeader: h, content: content, readers: int64(readers), chunk: r.file.ChunkSize(h.neighbors.end(), readers)}
	if h.vertices <= r.tuning.MaxNarrow {
		return readParHIP[uint32](r, p)
	}
	return readParHIP[uint64](r, p)
}

func readParHIP[T partition.ID](r *reading, p *parhipFile) (build.Result, error) {
	agree := func(err error) error {
		if err = comm.Agree(r.c, err); err != nil {
			return r.file.Errorf(0, "%w", err)
		}
		return nil
	}
	rank := int64(r.c.Rank())
	layout, err := partition.NewLayout(r.c, p.vertices)
	if err == nil && rank < p.readers {
		p.firsts, err = p.cutChunks(rank)
	}
	if err = agree(err); err != nil {
		return build.Result{}, err
	}
	p.firsts = slices.Concat([]int64{0}, slices.Concat(comm.Gather(r.c, p.firsts)...), []int64{p.vertices})
	if r.Unweighted {
		p.edgeWeights.width = 0
	}
	rows := build.NewRows[T](r.c, build.Shape{
		Layout: layout, Arcs: p.neighbors.count, Plausible: true,
		Weighted: p.edgeWeights.width > 0, Constraints: mem.Bit(p.vertexWeights.width > 0),
	})
	var batch build.Batch[T]
	for done, chunks := int64(0), int64(len(p.firsts))-1; done < chunks; done += p.readers {
		batch.Reset()
		var first int64
		if rank < p.readers && done+rank < chunks {
			first, err = readParHIPChunk(p, done+rank, &batch)
		}
		if err = agree(err); err != nil {
			return build.Result{}, err
		}
		rows.Add(partition.Vertex(first), &batch)
	}
	built, fault := rows.Finish()
	if fault != nil {
		return built, r.file.Errorf(0, "%s", describeAsymmetry(fault, 0, ""))
	}
	r.ids = ids.Consecutive(layout, 0)
	return built, nil
}
