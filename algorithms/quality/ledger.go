package quality

import (
	"slices"

	"pgem/comm"
	"pgem/internal/dense"
	"pgem/partition"
)

// ledger sums values by label. Each label has an owner, so no rank holds the sums of all.
type ledger struct {
	mail *comm.Mailbox[partition.Weight]
	// sent lists for each owner the places of the values that it gets from this rank.
	sent [][]uint32
	// owned are the labels whose sums this rank gets, in ascending order.
	owned  []partition.Vertex
	places [][]uint32 // in owned, of each rank's values
}

// newLedger takes the labels of this rank's values, which are below limit, and says which of those
// count. Collective.
func newLedger(c comm.Comm, limit int64, labels []uint32, counts func(place int) bool) ledger {
	l, out := ledger{mail: comm.NewMailbox[partition.Weight](c), sent: make([][]uint32, c.Size())}, make([][]uint32, c.Size())
	for place, label := range labels {
		if owner := int(label) % c.Size(); counts(place) {
			out[owner], l.sent[owner] = append(out[owner], label), append(l.sent[owner], uint32(place))
		}
	}
	l.places = comm.Exchange(c, out)
	index := dense.New(limit, l.places...)
	for _, labels := range l.places {
		dense.Translate(index, labels, labels)
	}
	l.owned = index.IDs
	return l
}

// sum takes a value for each label, and returns the sums of the owned labels. Collective.
func (l ledger) sum(values []partition.Weight) []partition.Weight {
	for owner, places := range l.sent {
		l.mail.Out[owner] = slices.Grow(l.mail.Out[owner], len(places))
		for _, place := range places {
			l.mail.Put(owner, values[place])
		}
	}
	sums := make([]partition.Weight, len(l.owned))
	for rank, values := range l.mail.Exchange() {
		for i, at := range l.places[rank] {
			sums[at] += values[i]
		}
	}
	return sums
}
