package comm

import (
	"errors"
	"slices"

	"pgem/internal/base/mem"
)

// Exchange sends out[r] to rank r and returns what each rank sent here. The rank's own
// entry is not copied. Collective.
func Exchange[T any](c Comm, out [][]T) [][]T {
	m := Mailbox[T]{c: c, in: make([][]T, c.Size())}
	m.exchange(out, nil)
	m.in[c.Rank()] = out[c.Rank()]
	return m.in
}

// Gather returns every rank's values on every rank. The rank's own entry is not copied.
// Collective.
func Gather[T any](c Comm, values []T) [][]T {
	m := Mailbox[T]{c: c, in: make([][]T, c.Size())}
	gather(c, mem.Cast[byte](values), nil, m.room)
	m.in[c.Rank()] = values
	return m.in
}

// Broadcast returns root's values on every rank. Collective.
func Broadcast[T any](c Comm, root int, values []T) []T {
	m, base := Mailbox[T]{c: c, in: make([][]T, c.Size())}, c.base()
	c.broadcast(root, mem.Cast[byte](values), m.room)
	m.in[c.Rank()] = values
	base.note(broadcastTraffic(base, root, len(mem.Cast[byte](m.in[root]))))
	clear(base.rawIn)
	return m.in[root]
}

// Sum replaces each element with its sum over the ranks, and returns values. Collective.
func Sum[T ~int64](c Comm, values ...T) []T { return reduce(c, values, opSum) }

// Min replaces each element with its least value on any rank, and returns values. Collective.
func Min[T ~int64](c Comm, values ...T) []T { return reduce(c, values, opMin) }

// Max replaces each element with its greatest value on any rank, and returns values. Collective.
func Max[T ~int64](c Comm, values ...T) []T { return reduce(c, values, opMax) }

func reduce[T ~int64](c Comm, values []T, op operation) []T {
	c.reduce(mem.Cast[int64](values), op)
	c.base().note(reductionTraffic(c.Size(), len(values)))
	return values
}

// Agree returns nil if err is nil on every rank. Otherwise every rank gets the error of
// the lowest rank that has one; it keeps its type only on the ranks that had it themselves. Collective.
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
	if text = Broadcast(c, root, text); err == nil || err.Error() != string(text) {
		return errors.New(string(text))
	}
	return err
}

// Split calls body on every rank, with a Comm of the ranks that give the same group, in their
// present order. It returns once all groups have finished. Collective.
func Split(c Comm, group int, body func(Comm)) {
	var members []int
	for rank, theirs := range slices.Concat(Gather(c, []int{group})...) {
		if theirs == group {
			members = append(members, rank)
		}
	}
	c.split(members, body)
	c.base().catchUp(Max(c, c.Counters().Collectives+1)[0])
}
