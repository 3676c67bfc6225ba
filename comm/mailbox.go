package comm

import (
	"slices"
	"unsafe"

	"pgem/internal/base/mem"
)

// Mailbox coalesces messages into one buffer for each destination, and keeps its
// buffers from one exchange to the next.
type Mailbox[T any] struct {
	// Out[r] is what the next Exchange sends to rank r. Append to it.
	Out [][]T

	c                 Comm
	partners          Partners
	contacts          *contacts // of the last exchange, if it has replies
	answers           *contacts // of the exchange that this mailbox replies to
	in                [][]T
	outStore, inStore []T // what the lists for and from other ranks are cut from
}

// NewMailbox returns an empty mailbox. Its exchanges find out who sends to whom.
func NewMailbox[T any](c Comm) *Mailbox[T] { return NewMailboxWith[T](c, Partners{}) }

// NewMailboxWith returns an empty mailbox that exchanges with the given partners.
func NewMailboxWith[T any](c Comm, with Partners) *Mailbox[T] {
	n := c.Size()
	return &Mailbox[T]{Out: make([][]T, n), c: c, partners: with, in: make([][]T, n)}
}

// NewMailboxAmong is NewMailboxWith the ranks Among partners.
func NewMailboxAmong[T any](c Comm, partners []int) *Mailbox[T] {
	return NewMailboxWith[T](c, Among(partners))
}

// NewReplyMailbox returns an empty mailbox that sends only to the ranks from which the last
// exchange of questions brought something. So its partners are known.
func NewReplyMailbox[R, Q any](questions *Mailbox[Q]) *Mailbox[R] {
	if questions.contacts == nil {
		questions.contacts = &contacts{}
	}
	m := NewMailboxWith[R](questions.c, questions.partners)
	m.answers = questions.contacts
	return m
}

// Put queues one message for a rank.
func (m *Mailbox[T]) Put(rank int, message T) { m.Out[rank] = append(m.Out[rank], message) }

// Reserve makes room for counts[r] messages to each rank r, without an allocation for each.
// Out must be empty.
func (m *Mailbox[T]) Reserve(counts []int) {
	m.outStore = m.cut(m.Out, m.outStore, func(rank int) int { return counts[rank] })
	own := m.c.Rank()
	m.Out[own] = mem.Resize(m.Out[own], counts[own])[:0]
}

// Expect is Reserve for n messages that fall about evenly on the ranks. Among partners, they may
// also all be for this rank.
func (m *Mailbox[T]) Expect(n int) {
	if !m.partners.direct {
		m.Reserve(slices.Repeat([]int{(n + n/8) / len(m.Out)}, len(m.Out)))
		return
	}
	counts := make([]int, len(m.Out))
	for _, rank := range m.partners.to {
		counts[rank] = n / (len(m.partners.to) + 1)
	}
	counts[m.c.Rank()] = n
	m.Reserve(counts)
}

// cut gives each other rank an empty list of the given capacity out of store, or out of a
// larger one, which it returns.
func (m *Mailbox[T]) cut(lists [][]T, store []T, capacity func(rank int) int) []T {
	self, total := m.c.Rank(), 0
	for r := range lists {
		total += capacity(r) * mem.Bit(r != self)
	}
	store = mem.Resize(store, total)
	for r, rest := 0, store; r < len(lists); r++ {
		if n := capacity(r); r != self {
			lists[r], rest = rest[:0:n], rest[n:]
		}
	}
	return store
}

// Exchange delivers and empties Out. It returns the messages from each rank in the order
// they were queued, valid until the next Exchange. Collective.
func (m *Mailbox[T]) Exchange() [][]T { return m.ExchangeAndSum(nil) }

// ExchangeAndSum is Exchange, during which each of the values is replaced with its sum over
// all ranks. Collective.
func (m *Mailbox[T]) ExchangeAndSum(values []int64) [][]T {
	m.exchange(m.Out, values)
	return m.turnOver()
}

// Gather is Exchange with this rank's own list going to every rank. The other lists must be empty.
func (m *Mailbox[T]) Gather() [][]T { return m.GatherAndSum(nil) }

// GatherAndSum is Gather, during which each of the values is replaced with its sum over all
// ranks. Collective.
func (m *Mailbox[T]) GatherAndSum(values []int64) [][]T {
	gather(m.c, mem.Cast[byte](m.Out[m.c.Rank()]), values, m.room)
	return m.turnOver()
}

// turnOver delivers the rank's own list without a copy, and empties Out.
func (m *Mailbox[T]) turnOver() [][]T {
	own := m.c.Rank()
	m.in[own], m.Out[own] = m.Out[own], m.in[own]
	for r := range m.Out {
		m.Out[r] = m.Out[r][:0]
	}
	return m.in
}

func (m *Mailbox[T]) exchange(out [][]T, sums []int64) {
	base := m.c.base()
	for r := range out {
		if r != base.rank {
			base.rawOut[r] = mem.Cast[byte](out[r])
		}
	}
	with := m.partners
	if m.answers != nil {
		with = m.answers.reversed(with.direct)
	}
	exchange(m.c, with, sums, m.room)
	if m.contacts != nil {
		m.contacts.to, m.contacts.from = nonEmpty(m.contacts.to, out, base), nonEmpty(m.contacts.from, m.in, base)
	}
}

// room is the mailbox's allocator.
func (m *Mailbox[T]) room(bytes []int64) [][]byte {
	var element T
	base := m.c.base()
	m.inStore = m.cut(m.in, m.inStore, func(from int) int { return int(bytes[from]) / int(unsafe.Sizeof(element)) })
	for from, list := range m.in {
		if from != base.rank {
			m.in[from] = list[:cap(list)]
			base.rawIn[from] = mem.Cast[byte](m.in[from])
		}
	}
	return base.rawIn
}
