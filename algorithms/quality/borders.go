package quality

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/components"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/internal/dense"
	"pgem/partition"
)

const (
	// bandBits is the size of the table that marks pairs of neighbouring parts, unless one row is longer.
	bandBits = 1 << 20
	// Those pairs may be as many as arcs. Then they travel in up to mostRounds rounds, each of about
	// leastPairs or more from a rank.
	mostRounds = 16
	leastPairs = 1 << 20
	// spreadLabels consecutive neighbours of a part go to one rank.
	spreadLabels = 1 << 10
	// runStart marks a label in a list of pairs. The labels up to the next mark are its neighbours.
	runStart = 1 << 31
)

// borders finds the parts' cuts, halos, neighbours and pieces in one pass over the arcs. The table of all pairs
// of parts would be too large, so the pass takes the owned vertices in bands: those of as many
// consecutive slots as have their rows of that table in the cache. Up to 1,024 parts are one band.
type borders[L narrowLabel] struct {
	*parts[L]
	cuts, halos []partition.Weight // by slot: what the owned vertices add
	sizes       []int32            // by slot: the number of owned vertices
	pieces      components.Search[L]

	lastVertex []partition.Local // by slot: the last vertex that was seen beside it
	marks      []uint64          // the band's rows of the table
	neighbors  [][]L             // and the slots that are marked in each
	foreign    []L
	lower      []ghost.Cell
}

// band is a range of slots, and the owned vertices that have them.
type band struct {
	first, end, round int
	vertices          []partition.Local
}

func newBorders[L narrowLabel](p *parts[L]) *borders[L] {
	slots := len(p.labels)
	rows := max(1, min(slots, bandBits/max(1, slots)))
	b := &borders[L]{
		parts: p, cuts: make([]partition.Weight, slots), halos: make([]partition.Weight, slots), sizes: make([]int32, slots),
		pieces:     components.NewSearch(p.g, p.slots),
		lastVertex: slices.Repeat([]partition.Local{-1}, slots), marks: make([]uint64, rows*slots/64+1), neighbors: make([][]L, rows),
	}
	for v := range p.g.Owned() {
		b.sizes[p.slotOf(v)]++
	}
	return b
}

// bands keeps each band within a round. A label has the same round on every rank.
func (b *borders[L]) bands(rounds int) (bands []band) {
	bandOf, free := make([]int32, len(b.labels)), make([]partition.Local, b.g.Owned())
	for slot, label := range b.labels {
		if b.sizes[slot] == 0 {
			continue
		}
		round, last := int(int64(label)*int64(rounds)/b.limit), len(bands)-1
		if last < 0 || bands[last].round != round || slot-bands[last].first >= len(b.neighbors) {
			bands, last = append(bands, band{first: slot, round: round, vertices: free[:0]}), last+1
		}
		bandOf[slot], bands[last].end, free = int32(last), slot+1, free[b.sizes[slot]:]
	}
	for v := range b.g.Owned() {
		vertices := &bands[bandOf[b.slotOf(v)]].vertices
		*vertices = append(*vertices, v)
	}
	return bands
}

// scan does the pass. The greatest of the ranks' results is the most neighbours of any part. Collective.
func (b *borders[L]) scan(leastPairs int64) (mostNeighbors int64) {
	c := b.g.Comm()
	rounds := int(max(1, min(mostRounds, min(2*b.g.Edges()/int64(c.Size()), b.limit*b.limit)/leastPairs)))
	bands, mail := b.bands(rounds), comm.NewMailbox[uint32](c)
	var counted []uint32
	var counts []partition.Weight
	lastRun := slices.Repeat([]int{-1}, c.Size())
	for round := range rounds {
		for ; len(bands) > 0 && bands[0].round == round; bands = bands[1:] {
			b.visit(bands[0])
			b.post(bands[0], mail, lastRun)
		}
		counted, counts = countDistinct(b.limit, mail.Exchange(), counted, counts)
	}
	for _, n := range newLedger(c, b.limit, counted, func(int) bool { return true }).sum(counts) {
		mostNeighbors = max(mostNeighbors, int64(n))
	}
	return mostNeighbors
}

func (b *borders[L]) visit(band band) {
	g, sizes, halos, lastVertex, marks := b.g, b.g.VertexSizes(), b.halos, b.lastVertex, b.marks
	for i, v := range band.vertices {
		if i+prefetch.Ahead < len(band.vertices) {
			prefetch.Start(g.Neighbors(band.vertices[i+prefetch.Ahead]))
		}
		size, cells, row := partition.Weight(1), g.Neighbors(v), int(b.slotOf(v))-band.first
		if sizes != nil {
			size = sizes[v]
		}
		if len(cells) > len(b.lower) {
			b.foreign, b.lower = make([]L, 2*len(cells)), make([]ghost.Cell, 2*len(cells))
		}
		foreign, lower := splitRow(b.foreign, b.lower, cells, b.slots, g.Cell(v))
		b.pieces.Add(v, b.lower[:lower])
		cut := partition.Weight(foreign)
		if g.Weighted() && foreign > 0 {
			cut = b.cutAt(v)
		}
		b.cuts[band.first+row] += cut
		for _, other := range b.foreign[:foreign] {
			halos[other] += size * partition.Weight(mem.Bit(lastVertex[other] != v))
			lastVertex[other] = v
			if at := uint(row*len(halos) + int(other)); marks[at/64]>>(at%64)&1 == 0 {
				marks[at/64] |= 1 << (at % 64)
				b.neighbors[row] = append(b.neighbors[row], other)
			}
		}
	}
}

// splitRow lists the slots that differ from self's, and the cells below self that have its slot. It has no
// branch, so that its cache misses overlap.
//
//go:noinline
func splitRow[L narrowLabel](foreign []L, lower, cells []ghost.Cell, slots []L, self ghost.Cell) (foreigners, lowers int) {
	own := slots[self]
	for _, cell := range cells {
		slot := slots[cell]
		foreign[foreigners], lower[lowers] = slot, cell
		differs := mem.Bit(slot != own)
		foreigners += differs
		lowers += mem.Bit(cell < self) &^ differs
	}
	return foreigners, lowers
}

// post queues a band's pairs, and clears them. Both labels choose the rank, which spreads the neighbours
// of a part that has very many. lastRun has the slot whose run each rank's list ends with.
func (b *borders[L]) post(band band, mail *comm.Mailbox[uint32], lastRun []int) {
	for slot := band.first; slot < band.end; slot++ {
		row, label := slot-band.first, b.labels[slot]
		for _, other := range b.neighbors[row] {
			rank := int((label + b.labels[other]/spreadLabels) % uint32(len(lastRun)))
			if lastRun[rank] != slot {
				lastRun[rank] = slot
				mail.Put(rank, label|runStart)
			}
			mail.Put(rank, b.labels[other])
			b.marks[(row*len(b.labels)+int(other))/64] = 0
		}
		b.neighbors[row] = b.neighbors[row][:0]
	}
}

// countDistinct appends each label that starts a run in the lists, and how many distinct labels its runs
// hold. It overwrites the lists.
func countDistinct(limit int64, lists [][]uint32, labels []uint32, counts []partition.Weight) ([]uint32, []partition.Weight) {
	var runs [][]uint32
	for _, list := range lists {
		for at := len(list) - 1; at >= 0; at-- {
			if list[at]&runStart != 0 {
				list[at] &^= runStart
				runs, list = append(runs, list[at:]), list[:at]
			}
		}
	}
	slices.SortFunc(runs, func(a, b []uint32) int { return cmp.Compare(a[0], b[0]) })
	index := dense.NewUnlisted(limit, lists...)
	lastSeen := make([]int32, index.Len())
	for i, run := range runs {
		if i == 0 || run[0] != runs[i-1][0] {
			labels, counts = append(labels, run[0]), append(counts, 0)
		}
		dense.Translate(index, run[1:], run[1:])
		for _, at := range run[1:] {
			counts[len(counts)-1] += partition.Weight(mem.Bit(lastSeen[at] != int32(len(labels))))
			lastSeen[at] = int32(len(labels))
		}
	}
	return labels, counts
}
