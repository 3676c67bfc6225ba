package ghost

import (
	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Channel carries one kind of value from owners to their mirrors. Only what was set
// travels, in one exchange for each flush.
type Channel[T any] struct {
	g       *Graph
	pending []Update[T] // with each vertex's Local in place of its cell

	// What Receive returned last.
	lists       [][]Update[T]
	own, others []Update[T]
}

// Update is a new value for a cell.
type Update[T any] struct {
	Cell  Cell
	Value T
}

// NewChannel returns a channel over g's cells. T must not hold pointers.
func NewChannel[T any](g *Graph) *Channel[T] { return &Channel[T]{g: g} }

// Set queues a value for v's own cell and for all its mirrors.
func (ch *Channel[T]) Set(v partition.Local, value T) {
	ch.pending = append(ch.pending, Update[T]{Cell(v), value})
}

// Receive delivers what all ranks have set, this one included. The lists are valid until
// the next delivery. Collective.
func (ch *Channel[T]) Receive() [][]Update[T] { return ch.ReceiveAndSum(nil) }

// ReceiveAndSum is Receive, during which each of sums is replaced with its sum over all ranks.
// Collective.
func (ch *Channel[T]) ReceiveAndSum(sums []int64) [][]Update[T] {
	g, size, total := ch.g, recordBytes[T](ch.g.indexBytes), 0
	received := ch.exchange(sums)
	for _, records := range received {
		total += len(records)
	}
	ch.others, ch.lists = mem.Resize(ch.others, total/size), ch.lists[:0]
	rest := ch.others
	for rank, records := range received {
		n := len(records) / size
		decode(g, rank, records, rest[:n])
		ch.lists, rest = append(ch.lists, rest[:n:n]), rest[n:]
	}
	for i, u := range ch.pending {
		ch.pending[i].Cell = g.own[u.Cell]
	}
	ch.own, ch.pending = ch.pending, ch.own[:0]
	ch.lists[g.comm.Rank()] = ch.own
	return ch.lists
}

// Flush delivers what all ranks have set into cells. Collective.
func (ch *Channel[T]) Flush(cells []T) { ch.FlushAndSum(cells, nil) }

// FlushAndSum is Flush, during which each of sums is replaced with its sum over all ranks. Collective.
func (ch *Channel[T]) FlushAndSum(cells []T, sums []int64) {
	const batch = 256 // updates that stay in the cache between their two loops
	g, size := ch.g, recordBytes[T](ch.g.indexBytes)
	var buffer [batch]Update[T]
	for rank, records := range ch.exchange(sums) {
		for len(records) > 0 {
			updates := buffer[:min(batch, len(records)/size)]
			decode(g, rank, records, updates)
			for _, u := range updates {
				cells[u.Cell] = u.Value
			}
			records = records[len(updates)*size:]
		}
	}
	for _, u := range ch.pending {
		cells[g.own[u.Cell]] = u.Value
	}
	ch.pending = ch.pending[:0]
}

// exchange returns the records that each other rank has for this one.
func (ch *Channel[T]) exchange(sums []int64) [][]byte {
	g, c, size := ch.g, ch.g.comm, recordBytes[T](ch.g.indexBytes)
	if g.Complete() {
		send := comm.SendBuffer[byte](c, size*len(ch.pending)*min(1, c.Size()-1))
		for i, u := range ch.pending[:len(send)/size] {
			putRecord(send[i*size:][:size], uint32(g.own[u.Cell]), u.Value)
		}
		lists := comm.GatherFlat(c, send, sums)
		lists[c.Rank()] = nil
		return lists
	}
	g.cursors = mem.Resize(g.cursors, c.Size())
	next := g.cursors
	clear(next)
	for _, u := range ch.pending {
		for _, rank := range g.mirrors.of(partition.Local(u.Cell)) {
			next[rank] += size
		}
	}
	send := comm.SendBuffer[byte](c, countsToStarts(next))
	for _, u := range ch.pending {
		dealRecord(send, next, g.mirrors.of(partition.Local(u.Cell)), size, u)
	}
	received, starts := comm.ExchangeFlat(c, g.partners, send, next, sums)
	lists := make([][]byte, c.Size())
	for rank := range lists {
		lists[rank] = received[starts[rank]:starts[rank+1]]
	}
	return lists
}

func dealRecord[T any](send []byte, next []int, ranks []rank16, size int, u Update[T]) {
	for _, rank := range ranks {
		at := next[rank]
		next[rank] = at + size
		putRecord(send[at:at+size], uint32(u.Cell), u.Value)
	}
}

// decode fills updates from the first of a rank's records.
func decode[T any](g *Graph, rank int, records []byte, updates []Update[T]) {
	size := recordBytes[T](g.indexBytes)
	for i := range updates {
		index, value := readRecord[T](records[i*size:][:size])
		updates[i] = Update[T]{Cell(index), value}
	}
	if g.Complete() {
		return
	}
	theirs, t := g.Of(rank), g.cells
	for i := range updates {
		entry, _ := t.index.Find(theirs.Vertex(partition.Local(updates[i].Cell)))
		updates[i].Cell = t.cellOf(Cell(entry))
	}
}
