package generate

import (
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// Clustered is a Generator that knows the true clusters of its graph.
type Clustered interface {
	Generator
	// Truth returns the cluster of each owned vertex. Collective.
	Truth(c comm.Comm, layout partition.Layout) []partition.Label
}

// truthMail takes the clusters of places to the owners of their vertices.
type truthMail struct {
	layout partition.Layout
	ids    *shuffle
	mail   *comm.Mailbox[membership]
}

type membership struct {
	vertex  partition.Local
	cluster partition.Label
}

func newTruthMail(c comm.Comm, layout partition.Layout, key hash.Key) *truthMail {
	return &truthMail{layout, newShuffle(key.Phase("ids"), layout.Vertices()), comm.NewMailbox[membership](c)}
}

func (t *truthMail) set(place, cluster uint64) {
	owner, v := t.layout.Locate(partition.Vertex(t.ids.of(place)))
	t.mail.Put(owner, membership{v, partition.Label(cluster)})
}

// deliver is collective.
func (t *truthMail) deliver() []partition.Label {
	labels := make([]partition.Label, t.layout.Owned())
	for _, list := range t.mail.Exchange() {
		for _, m := range list {
			labels[m.vertex] = m.cluster
		}
	}
	return labels
}
