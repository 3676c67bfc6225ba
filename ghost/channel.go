package ghost

import (
	"pgem/comm"
	"pgem/partition"
)

// Channel carries one kind of value from owners to their mirrors. Only what was set
// travels, in one exchange for each flush.
type Channel[T any] struct {
	g       *Graph
	mail    *comm.Mailbox[Update[T]]
	pending []Update[T] // with each vertex's Local in place of its cell
	counts  []int
}

// Update is a new value for a cell.
type Update[T any] struct {
	Cell  Cell
	Value T
}

// NewChannel returns a channel over g's cells. T must not hold pointers.
func NewChannel[T any](g *Graph) *Channel[T] {
	return &Channel[T]{g: g, mail: comm.NewMailbox[Update[T]](g.comm), counts: make([]int, g.comm.Size())}
}

// Set queues a value for v's own cell and for all its mirrors.
func (ch *Channel[T]) Set(v partition.Local, value T) {
	ch.pending = append(ch.pending, Update[T]{Cell(v), value})
}

// Receive delivers what all ranks have set, this one included. The lists are valid until
// the next delivery. Collective.
func (ch *Channel[T]) Receive() [][]Update[T] {
	g, out, self := ch.g, ch.mail.Out, ch.g.comm.Rank()
	defer func() { ch.pending = ch.pending[:0] }()
	if g.index == nil {
		for _, u := range ch.pending {
			out[self] = append(out[self], Update[T]{g.own[u.Cell], u.Value})
		}
		return ch.mail.Gather()
	}
	ch.address()
	received := ch.mail.Exchange()
	for rank, updates := range received {
		theirs := g.Of(rank)
		for i, u := range updates {
			updates[i].Cell, _ = g.Find(theirs.Vertex(partition.Local(u.Cell)))
		}
	}
	return received
}

// address queues each pending update for the ranks that mirror its vertex.
func (ch *Channel[T]) address() {
	clear(ch.counts)
	for _, u := range ch.pending {
		for rank := range ch.g.mirrors.of(partition.Local(u.Cell)) {
			ch.counts[rank]++
		}
	}
	ch.mail.Reserve(ch.counts)
	for _, u := range ch.pending {
		for rank := range ch.g.mirrors.of(partition.Local(u.Cell)) {
			ch.mail.Put(rank, u)
		}
	}
}

// Flush delivers what all ranks have set into cells. Collective.
func (ch *Channel[T]) Flush(cells []T) {
	for _, updates := range ch.Receive() {
		for _, u := range updates {
			cells[u.Cell] = u.Value
		}
	}
}

// Backchannel carries one kind of value from any cell to the owner of its vertex.
type Backchannel[T any] struct {
	g    *Graph
	mail *comm.Mailbox[Note[T]]
}

// Note is a value sent to an owned vertex.
type Note[T any] struct {
	To    partition.Local
	Value T
}

// NewBackchannel returns a backchannel over g's cells. T must not hold pointers.
func NewBackchannel[T any](g *Graph) *Backchannel[T] {
	return &Backchannel[T]{g, comm.NewMailbox[Note[T]](g.comm)}
}

// Expect makes room for n values. None may be queued.
func (b *Backchannel[T]) Expect(n int) { b.mail.Expect(n) }

// Send queues a value for the owner of a cell, which may be this rank.
func (b *Backchannel[T]) Send(cell Cell, value T) {
	owner, v := b.g.Owner(cell)
	b.mail.Put(owner, Note[T]{v, value})
}

// Receive delivers what all ranks have sent, listed by sender. The lists are valid until
// the next delivery. Collective.
func (b *Backchannel[T]) Receive() [][]Note[T] { return b.mail.Exchange() }
