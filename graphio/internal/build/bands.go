package build

import (
	"math/bits"
	"slices"

	"pgem/comm"
	"pgem/internal/base/pages"
	"pgem/partition"
)

const (
	maxBands = 48
	// binBits is the resolution at which bands are cut.
	binBits = 12
	// sampleShare is the part of each block from which the cuts are chosen.
	sampleShare = 16
)

// bands cuts the vertices into consecutive ranges with about as many arcs each.
type bands struct {
	shift uint
	ofBin [1 << binBits]uint8
	ends  []partition.Vertex
	arcs  int64 // about how many there are in all
}

func (b *bands) of(v uint64) int { return int(b.ofBin[v>>(b.shift&63)%(1<<binBits)]) }

// newBands is collective.
func newBands(c comm.Comm, vertices, minEdges int64, blocks []block, toVertices func([]uint64)) *bands {
	b := &bands{shift: uint(max(0, bits.Len64(uint64(vertices))-binBits))}
	counts := make([]int64, vertices>>b.shift+1)
	var keys []uint64
	for _, block := range blocks {
		keys = block.keys(keys, (block.edges()+sampleShare-1)/sampleShare)
		toVertices(keys)
		for _, v := range keys {
			counts[v>>b.shift]++
		}
	}
	var total, sum int64
	for _, count := range comm.Sum(c, counts...) {
		total += count
	}
	b.arcs = total * sampleShare
	wanted := min(maxBands, 1+b.arcs/2/int64(c.Size())/minEdges)
	for bin, count := range counts {
		b.ofBin[bin] = uint8(len(b.ends))
		sum += count
		if done := int64(len(b.ends)) + 1; done < wanted && sum*wanted >= total*done {
			b.ends = append(b.ends, partition.Vertex(min(vertices, int64(bin+1)<<b.shift)))
		}
	}
	b.ends = append(b.ends, partition.Vertex(vertices))
	return b
}

// shelves keeps a list of elements for each band, in pages that pass from band to band.
type shelves[T any] struct {
	open     [maxBands][]T
	full     [maxBands][][]T
	spare    [][]T
	pageSize int
}

// turnPage must come before an append to an open page that is full. The callers do both
// themselves, as the compiler would not inline a method that did.
func (s *shelves[T]) turnPage(band int) {
	if s.open[band] != nil {
		s.full[band] = append(s.full[band], s.open[band])
	}
	if last := len(s.spare) - 1; last >= 0 {
		s.open[band], s.spare = s.spare[last], s.spare[:last]
	} else {
		s.open[band] = make([]T, 0, s.pageSize)
	}
}

func (s *shelves[T]) count(band int) int { return len(s.full[band])*s.pageSize + len(s.open[band]) }

// take removes a band's pages. Each goes to recycle once it is read.
func (s *shelves[T]) take(band int) [][]T {
	taken := slices.Concat(s.full[band], s.open[band:band+1])
	s.full[band], s.open[band] = nil, nil
	return taken
}

// recycle makes pages of storage that is no longer needed, which spares the page faults of
// new ones.
func (s *shelves[T]) recycle(storage []T) {
	storage = storage[:cap(storage)]
	for ; len(storage) >= s.pageSize && len(s.spare) < maxBands; storage = storage[s.pageSize:] {
		s.spare = append(s.spare, storage[:0:s.pageSize])
	}
	pages.Release(storage)
}
