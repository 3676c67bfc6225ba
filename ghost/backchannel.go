package ghost

import (
	"pgem/comm"
	"pgem/partition"
)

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
	return &Backchannel[T]{g, comm.NewMailboxWith[Note[T]](g.comm, g.partners)}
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

// ReceiveAndSum is Receive, during which each of sums is replaced with its sum over all ranks.
// Collective.
func (b *Backchannel[T]) ReceiveAndSum(sums []int64) [][]Note[T] { return b.mail.ExchangeAndSum(sums) }
