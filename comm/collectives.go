package comm

import (
	"errors"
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
	in                [][]T
	outStore, inStore []T // what the lists for and from other ranks are cut from
}

// NewMailbox returns an empty mailbox.
func NewMailbox[T any](c Comm) *Mailbox[T] {
	n := c.Size()
	return &Mailbox[T]{Out: make([][]T, n), c: c, in: make([][]T, n)}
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

// Expect is Reserve for n messages that fall about evenly on the ranks.
func (m *Mailbox[T]) Expect(n int) {
	m.Reserve(slices.Repeat([]int{(n + n/8) / len(m.Out)}, len(m.Out)))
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
func (m *Mailbox[T]) Exchange() [][]T {
	own := m.c.Rank()
	m.deliver(m.Out)
	m.in[own], m.Out[own] = m.Out[own], m.in[own]
	for r := range m.Out {
		m.Out[r] = m.Out[r][:0]
	}
	return m.in
}

// Gather is Exchange with this rank's own list going to every rank. The other lists must be empty.
func (m *Mailbox[T]) Gather() [][]T {
	own := m.Out[m.c.Rank()]
	for r := range m.Out {
		m.Out[r] = own
	}
	in := m.Exchange()
	for r := range m.Out {
		if r != m.c.Rank() {
			m.Out[r] = nil // or a later Put would write over what was received
		}
	}
	return in
}

func (m *Mailbox[T]) deliver(out [][]T) {
	base := m.c.base()
	base.enter()
	self, sent, received := base.rank, 0, 0
	for r := range out {
		if r != self {
			base.rawOut[r] = mem.Cast[byte](out[r])
			sent += len(base.rawOut[r])
		}
	}
	m.c.exchange(base.rawOut, func(bytes []int64) [][]byte {
		var element T
		m.inStore = m.cut(m.in, m.inStore, func(from int) int { return int(bytes[from]) / int(unsafe.Sizeof(element)) })
		for from, list := range m.in {
			if from != self {
				m.in[from] = list[:cap(list)]
				base.rawIn[from] = mem.Cast[byte](m.in[from])
				received += int(bytes[from])
			}
		}
		return base.rawIn
	})
	clear(base.rawOut)
	clear(base.rawIn)
	base.leave(sent, received)
}

// Exchange sends out[r] to rank r and returns what each rank sent here. The rank's own
// entry is not copied. Collective.
func Exchange[T any](c Comm, out [][]T) [][]T {
	m := Mailbox[T]{c: c, in: make([][]T, c.Size())}
	m.deliver(out)
	m.in[c.Rank()] = out[c.Rank()]
	return m.in
}

// Gather returns every rank's values on every rank. The rank's own entry is not copied.
// Collective.
func Gather[T any](c Comm, values []T) [][]T {
	return Exchange(c, slices.Repeat([][]T{values}, c.Size()))
}

// Broadcast returns root's values on every rank. Collective.
func Broadcast[T any](c Comm, root int, values []T) []T {
	if c.Rank() != root {
		values = nil
	}
	return Gather(c, values)[root]
}

// Sum replaces each element with its sum over the ranks, and returns values. Collective.
func Sum[T ~int64](c Comm, values ...T) []T { return reduce(c, values, opSum) }

// Min replaces each element with its least value on any rank, and returns values. Collective.
func Min[T ~int64](c Comm, values ...T) []T { return reduce(c, values, opMin) }

// Max replaces each element with its greatest value on any rank, and returns values. Collective.
func Max[T ~int64](c Comm, values ...T) []T { return reduce(c, values, opMax) }

func reduce[T ~int64](c Comm, values []T, op operation) []T {
	c.base().enter()
	bytes := 8 * len(values) * min(1, c.Size()-1)
	c.reduce(mem.Cast[int64](values), op)
	c.base().leave(bytes, bytes)
	return values
}

// Agree returns nil if err is nil on every rank. Otherwise every rank gets the error of
// the lowest rank that has one; only there does it keep its type. Collective.
func Agree(c Comm, err error) error {
	first := int64(c.Size())
	var text []byte
	if err != nil {
		first, text = int64(c.Rank()), []byte(err.Error())
	}
	root := int(Min(c, first)[0])
	if root == c.Size() {
		return nil
	}
	if text = Broadcast(c, root, text); root != c.Rank() {
		return errors.New(string(text))
	}
	return err
}
