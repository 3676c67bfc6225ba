package ghost

import (
	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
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
	g, size, total := ch.g, recordBytes[T](ch.g), 0
	received := ch.exchange(sums)
	for _, records := range received {
		total += len(records)
	}
	all := mem.Resize(ch.others, total/size)[:0]
	ch.others, ch.lists = all, ch.lists[:0]
	for rank, records := range received {
		start := len(all)
		for ; len(records) > 0; records = records[min(len(records), recordsAtOnce*size):] {
			for i, cell := range g.cellsOf(rank, records, size) {
				all = append(all, Update[T]{cell, *valueIn[T](records, i*size)})
			}
		}
		ch.lists = append(ch.lists, all[start:len(all):len(all)])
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
	g, size := ch.g, recordBytes[T](ch.g)
	for rank, records := range ch.exchange(sums) {
		for ; len(records) > 0; records = records[min(len(records), recordsAtOnce*size):] {
			for i, cell := range g.cellsOf(rank, records, size) {
				cells[cell] = *valueIn[T](records, i*size)
			}
		}
	}
	for _, u := range ch.pending {
		cells[g.own[u.Cell]] = u.Value
	}
	ch.pending = ch.pending[:0]
}

// exchange returns the records that each other rank has for this one.
func (ch *Channel[T]) exchange(sums []int64) [][]byte {
	g, c, size := ch.g, ch.g.comm, recordBytes[T](ch.g)
	if g.Complete() {
		send := comm.SendBuffer[byte](c, size*len(ch.pending)*min(1, c.Size()-1))
		for i, u := range ch.pending[:len(send)/size] {
			putRecord(send[i*size:][:size], g.wireIndex(g.own[u.Cell]), u.Value)
		}
		lists := comm.GatherFlat(c, send, sums)
		lists[c.Rank()] = nil
		return lists
	}
	var send []byte
	if g.narrow != nil {
		send = packRecords(g, &g.narrow.mirrors, ch.pending)
	} else {
		send = packRecords(g, &g.wide.mirrors, ch.pending)
	}
	received, starts := comm.ExchangeFlat(c, g.partners, send, g.cursors, sums)
	lists := make([][]byte, c.Size())
	for rank := range lists {
		lists[rank] = received[starts[rank]:starts[rank+1]]
	}
	return lists
}

// packRecords lists for each rank the updates that it mirrors, and leaves the lists' ends in g.cursors.
func packRecords[T any, R rankID](g *Graph, mirrors *mirrorTable[R], pending []Update[T]) []byte {
	g.cursors = mem.Resize(g.cursors, g.comm.Size())
	next, size := g.cursors, recordBytes[T](g)
	clear(next)
	for i, u := range pending {
		if i+prefetch.Ahead < len(pending) {
			prefetch.Start(mirrors.of(partition.Local(pending[i+prefetch.Ahead].Cell)))
		}
		addToEach(next, mirrors.of(partition.Local(u.Cell)), size)
	}
	send := comm.SendBuffer[byte](g.comm, countsToStarts(next))
	warm(send)
	for _, u := range pending {
		copyRecord(send, next, mirrors.of(partition.Local(u.Cell)), size, g.wireIndex(u.Cell), u.Value)
	}
	return send
}

//go:noinline
func copyRecord[T any, R rankID](send []byte, next []int, ranks []R, size int, index wireIndex, value T) {
	for _, rank := range ranks {
		at := next[rank]
		next[rank] = at + size
		putRecord(send[at:at+size], index, value)
	}
}
