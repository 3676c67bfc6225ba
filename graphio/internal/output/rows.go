package output

import (
	"encoding/binary"
	"math"
	"slices"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/internal/base/mem"
	"pgem/internal/base/pages"
	"pgem/partition"
)

// Format appends the text of an owned vertex.
type Format func(dst []byte, v partition.Local) []byte

// relayedBlocks bounds a round of an output that rank 0 writes for all.
const relayedBlocks = 8

// Rows writes a text for each vertex, in the order of the vertices. Collective.
func (w *Writer) Rows(layout partition.Layout, format Format) {
	w.EditedRows(layout, format, func([]byte) {})
}

// EditedRows is Rows with a last change to the texts. In each round every rank calls edit on some
// consecutive rows, and those of ranks 0, 1, 2, ... follow one another. Collective.
func (w *Writer) EditedRows(layout partition.Layout, format Format, edit func(rows []byte)) {
	w.share()
	inOrder := layout.Contiguous() || w.c.Size() == 1
	budget := w.blocks.size
	switch {
	case !w.shared && !inOrder:
		budget = min(budget, relayedBlocks*budget/w.c.Size())
	case w.shared && inOrder && w.c.Size() > 1:
		// A range has its place in the file only once those before it are formatted. In
		// smaller rounds the ranks would take turns.
		budget = math.MaxInt
	}
	mail, owned, all := comm.NewMailbox[byte](w.c), layout.Owned(), partition.Vertex(layout.Vertices())
	var pending, row, piece []byte
	var formatted partition.Local
	for next := partition.Vertex(0); next < all; {
		for ; formatted < owned && len(pending) <= budget; formatted++ {
			row = format(row[:0], formatted)
			if need := len(pending) + len(row) + binary.MaxVarintLen64; need > cap(pending) {
				// The rows so far tell how long the rest will be.
				likely := float64(need) * min(8, float64(owned)/float64(formatted+1))
				pending = pages.Reserve(pending, need-len(pending), int64(1.1*min(likely, float64(budget))))
			}
			if inOrder {
				pending = append(pending, row...)
			} else {
				pending = ids.Pack(pending, row)
			}
		}
		// The round ends at the first vertex that its owner has not reached.
		end := all
		if w.err != nil {
			end = -1
		} else if formatted < owned {
			end = layout.Vertex(formatted)
		}
		if end = comm.Min(w.c, end)[0]; end < 0 {
			return
		}
		switch {
		case !inOrder:
			piece, pending = interleave(w.c, layout, mail, piece, pending, next, end)
		case layout.OwnedBelow(end) == formatted:
			piece, pending = pending, pending[:0]
		default: // the round ends before this rank's range
			piece = nil
		}
		edit(piece)
		w.PutEach(piece)
		next = end
	}
}

// interleave gives each rank an equal part of the vertices from first to end, and returns their
// rows in piece's storage. pending holds this rank's packed rows from first on, and is returned without
// those that were sent. Collective.
func interleave(c comm.Comm, layout partition.Layout, mail *comm.Mailbox[byte], piece, pending []byte, first, end partition.Vertex) (rows, rest []byte) {
	cut := func(rank int) partition.Vertex {
		return first + (end-first)*partition.Vertex(rank)/partition.Vertex(c.Size())
	}
	rest = pending
	for rank := range mail.Out {
		start := rest
		for range layout.OwnedBelow(cut(rank+1)) - layout.OwnedBelow(cut(rank)) {
			_, rest = ids.Cut(rest)
		}
		mail.Out[rank] = start[:len(start)-len(rest)]
	}
	unread, bytes := slices.Clone(mail.Exchange()), 0
	for _, list := range unread {
		bytes += len(list)
	}
	piece = mem.Resize(piece, bytes)[:0]
	for v, last := cut(c.Rank()), cut(c.Rank()+1); v < last; v++ {
		rank, _ := layout.Locate(v)
		var row []byte
		row, unread[rank] = ids.Cut(unread[rank])
		piece = append(piece, row...)
	}
	return piece, pending[:copy(pending, rest)]
}
