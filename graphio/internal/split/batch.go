package split

import (
	"slices"

	"pgem/ghost"
	"pgem/internal/dense"
	"pgem/partition"
)

// batch is some consecutive parts, whose files are written at once. It has a list of each kind for each file.
type batch struct {
	*splitter
	first, files int
	vertices     []partition.Local // the owned ones, by file
	indices      []int64           // of those vertices in their parts

	// arcs has an entry for each of vertices, with room for its arcs.
	arcs lists
	// halo's entries are positions. haloCells runs parallel to its keys, and haloIndex finds a position in a file's span.
	halo      lists
	haloCells []ghost.Cell
	haloIndex []*dense.Index
	// sends' entries are the receiving part times the sender's size, plus the index of the vertex.
	sends lists
}

// newBatch is collective.
func (s *splitter) newBatch(first, end int) *batch {
	b := &batch{splitter: s, first: first, files: end - first, vertices: s.members[s.firstMember[first]:s.firstMember[end]]}
	degrees := make([]int64, 0, len(b.vertices))
	b.indices, b.arcs.keys = make([]int64, 0, len(b.vertices)), make([]uint64, 0, len(b.vertices))
	for part := first; part < end; part++ {
		b.arcs.begin(s.size(part))
		for _, v := range s.membersOf(part) {
			index := int64(s.addresses[s.Graph.Cell(v)].index)
			b.arcs.add(index)
			b.indices, degrees = append(b.indices, index), append(degrees, int64(len(s.Graph.Neighbors(v))))
		}
		b.addBorder(part)
	}
	b.arcs.merge(s.c, degrees)
	b.halo.merge(s.c, nil)
	b.sends.merge(s.c, nil)
	return b
}

// addBorder starts a part's halo and send lists with what the owned vertices know of them.
func (b *batch) addBorder(part int) {
	var cells []ghost.Cell
	var sends []uint64
	for _, v := range b.membersOf(part) {
		index := int64(b.addresses[b.Graph.Cell(v)].index)
		for _, cell := range b.Graph.Neighbors(v) {
			other := b.addresses[cell].part
			if int(other) == part {
				continue
			}
			if word, bit := &b.seenCells[cell/64], uint64(1)<<(cell%64); *word&bit == 0 {
				*word, cells = *word|bit, append(cells, cell)
			}
			if b.lastBeside[other] != v {
				b.lastBeside[other], sends = v, append(sends, uint64(int64(other)*b.size(part)+index))
			}
		}
	}
	positions := make([]uint64, len(cells))
	for i, cell := range cells {
		positions[i], b.seenCells[cell/64] = uint64(b.position(b.addresses[cell])), 0
	}
	index, start := dense.NewUnlisted(b.Graph.Vertices(), positions), len(b.haloCells)
	b.haloIndex, b.haloCells = append(b.haloIndex, index), append(b.haloCells, cells...)
	for i, position := range positions {
		at, _ := index.Find(partition.Vertex(position))
		b.haloCells[start+at] = cells[i]
	}
	b.halo.addAll(b.Graph.Vertices(), index)
	limit := int64(b.Parts) * b.size(part)
	b.sends.addAll(limit, dense.NewUnlisted(limit, sends))
}

// addAll makes a list of the ids in an index.
func (l *lists) addAll(limit int64, index *dense.Index) {
	l.begin(limit)
	l.keys = slices.Grow(l.keys, index.Len())
	for entries := range index.Batches() {
		for _, entry := range entries {
			l.add(int64(entry))
		}
	}
}

// writer is the rank that writes a file.
func (b *batch) writer(file int) int { return b.folder.Writers[(b.first+file)%len(b.folder.Writers)] }

// localRow returns a vertex's neighbours in ascending local numbers. Those are the high halves of the result,
// and the low halves are their places in the graph's row.
func (b *batch) localRow(dst []uint64, file int, v partition.Local) []uint64 {
	part, index := b.first+file, b.haloIndex[file]
	owned, places := b.size(part), b.halo.places[b.halo.starts[file]:]
	for i, cell := range b.Graph.Neighbors(v) {
		a := b.addresses[cell]
		local := int64(a.index)
		if int(a.part) != part {
			at, _ := index.Find(partition.Vertex(b.position(a)))
			local = owned + places[at]
		}
		dst = append(dst, uint64(local)<<32|uint64(i))
	}
	slices.Sort(dst)
	return dst
}
