package comm

import (
	"encoding/binary"
	"math"

	"pgem/internal/base/mem"
)

// grid routes the short messages of an exchange along the sender's row and then down the
// receiver's column, so that a rank has about 2√P partners rather than P (as in dKaMinPar, arXiv
// 2303.01417). Of a long message only the length goes that way, and the rest follows directly.
// So each sender chooses for each message by itself, and nobody has to discover who sends.
//
// Each round counts as a collective: two, and a third if any rank has a long message.
type grid struct {
	columns          int
	row, column      Partners
	out              [][]byte // a bundle for each column, and then for each row
	in               []byte
	bundles, pending [][]byte // by rank: what a round brought, and what the caller sends
}

// A bundle is a byte that says whether a long message is known of, and then letters. A letter
// has a rank and a length as varints, and then its data unless it is long. The rank is the
// receiver in the first round, and the sender in the second.
type letter struct {
	rank, length int
	data         []byte
}

func (l letter) appendTo(bundle []byte) []byte {
	bundle = binary.AppendUvarint(binary.AppendUvarint(bundle, uint64(l.rank)), uint64(l.length))
	if l.length > mostRouted {
		return bundle
	}
	return append(bundle, l.data...)
}

func newGrid(rank, size int) *grid {
	columns := int(math.Ceil(math.Sqrt(float64(size))))
	g := &grid{columns: columns, out: make([][]byte, columns), bundles: make([][]byte, size), pending: make([][]byte, size)}
	g.row, g.column = Partners{known: true, most: 2 * columns}, Partners{known: true, most: columns}
	for column := range columns {
		if relay := g.relay(rank, column); relay != rank {
			g.row.to = append(g.row.to, relay)
		}
	}
	for other := range size {
		if other != rank && g.relay(other, rank%columns) == rank {
			g.row.from = append(g.row.from, other)
		}
		if other != rank && other%columns == rank%columns {
			g.column.to = append(g.column.to, other)
		}
	}
	g.column.from = g.column.to
	return g
}

// relay returns the rank that takes a sender's letters for a column. Where the last row has a
// gap, each of its ranks borrows another row.
func (g *grid) relay(sender, column int) int {
	row := sender / g.columns
	if row*g.columns+column >= len(g.bundles) {
		row = sender % g.columns % row
	}
	return row*g.columns + column
}

func (g *grid) exchange(c Comm, sums []int64, room allocator) {
	m := c.base()
	g.pending, m.rawOut = m.rawOut, g.pending
	defer clear(g.pending)

	long, direct := false, Partners{known: true}
	g.emptyBundles()
	for to, data := range g.pending {
		if len(data) > 0 {
			g.out[to%g.columns] = letter{to, len(data), data}.appendTo(g.out[to%g.columns])
		}
		if len(data) > mostRouted {
			long, direct.to = true, append(direct.to, to)
		}
	}
	long = g.round(c, g.row, long, sums, func(column int) int { return g.relay(m.rank, column) })

	g.emptyBundles()
	g.read(func(from int, l letter) {
		row := l.rank / g.columns
		g.out[row] = letter{from, l.length, l.data}.appendTo(g.out[row])
	})
	long = g.round(c, g.column, long, nil, func(row int) int { return row*g.columns + m.rank%g.columns })

	clear(m.sizesIn)
	g.read(func(_ int, l letter) { m.sizesIn[l.rank] = int64(l.length) })
	buffers := room(m.sizesIn)
	g.read(func(_ int, l letter) {
		if l.length > mostRouted {
			direct.from = append(direct.from, l.rank)
		} else {
			copy(buffers[l.rank], l.data)
			buffers[l.rank] = nil
		}
	})
	if long {
		for _, to := range direct.to {
			m.rawOut[to] = g.pending[to]
		}
		exchangeDirectly(c, direct, nil, func([]int64) [][]byte { return buffers })
	}
}

func (g *grid) emptyBundles() {
	for i := range g.out {
		g.out[i] = append(g.out[i][:0], 0)
	}
}

// round sends out[i] to the rank to(i), if there is one. It reports whether this rank or one that it
// heard from knows of a long message; after two rounds that covers all ranks.
func (g *grid) round(c Comm, with Partners, long bool, sums []int64, to func(i int) int) bool {
	m := c.base()
	for i, bundle := range g.out {
		if rank := to(i); rank < m.size {
			bundle[0], m.rawOut[rank] = byte(mem.Bit(long)), bundle
		}
	}
	own := m.rawOut[m.rank]
	m.rawOut[m.rank] = nil
	exchangeDirectly(c, with, sums, func(bytes []int64) [][]byte {
		total := len(own)
		for _, from := range with.from {
			total += int(bytes[from])
		}
		g.in = mem.Resize(g.in, total)
		clear(g.bundles)
		g.bundles[m.rank] = g.in[:copy(g.in, own)]
		rest := g.in[len(own):]
		for _, from := range with.from {
			g.bundles[from], m.rawIn[from], rest = rest[:bytes[from]], rest[:bytes[from]], rest[bytes[from]:]
		}
		return m.rawIn
	})
	for _, from := range with.from {
		long = long || g.bundles[from][0] != 0
	}
	return long
}

// read visits the letters of the last round, each with the rank that brought it.
func (g *grid) read(visit func(from int, l letter)) {
	for from, bundle := range g.bundles {
		for at := 1; at < len(bundle); {
			rank, n := binary.Uvarint(bundle[at:])
			length, k := binary.Uvarint(bundle[at+n:])
			start := at + n + k
			at = start + int(length)*mem.Bit(length <= mostRouted)
			visit(from, letter{int(rank), int(length), bundle[start:at]})
		}
	}
}
