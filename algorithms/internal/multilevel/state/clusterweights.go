package state

import (
	"slices"

	"pgem/algorithms/internal/admission"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/request"
	"pgem/partition"
)

// ClusterWeights keeps the first weight of as many blocks as a level has vertices, each named by
// a leader. While they are few every rank holds them all, and otherwise the leader's owner does.
type ClusterWeights[L any] struct {
	filter *MoveFilter[L]
	held   []weight
}

// NewClusterWeights starts with each vertex as a cluster of its own. Collective.
func NewClusterWeights[L any](lv *Level, leader func(L) partition.Vertex) *ClusterWeights[L] {
	w := &ClusterWeights[L]{filter: NewMoveFilter(lv, lv.Vertices(), leader, 1, Entering)}
	if w.filter.Replicated() {
		w.held = slices.Clone(lv.weightsByCell()[0])
	} else {
		w.held = slices.Clone(lv.Weight[0])
	}
	return w
}

// Join moves the vertices that their clusters have room for under limit. Until the next Reweigh,
// those that leave a cluster free none of its room. Collective.
func (w *ClusterWeights[L]) Join(labels []L, requests []Request[L], key hash.Key, limit weight) {
	w.filter.Apply(Batch[L]{
		Labels: labels, Key: key, Size: len(requests), Request: func(i int) Request[L] { return requests[i] },
		Limit: func(_ Side, _ int, held local) admission.Limit { return admission.AtMost(limit - w.held[held]) },
		Took:  func(held local, joined weight) { w.held[held] += joined },
	})
}

// LedBy returns the weight of the cluster whose leader is an owned vertex.
func (w *ClusterWeights[L]) LedBy(v local) partition.Weight {
	if w.filter.Replicated() {
		return w.held[w.filter.lv.Cell(v)]
	}
	return w.held[v]
}

// Singletons stores in each cell the encoded weight of its vertex, which is that of its cluster
// before any Join. Collective.
func Singletons[L, T any](w *ClusterWeights[L], cells []T, encode func(weight) T) {
	lv := w.filter.lv
	if w.filter.Replicated() {
		for cell, held := range w.held {
			cells[cell] = encode(held)
		}
		return
	}
	for v, held := range w.held {
		cells[lv.Cell(local(v))] = encode(held)
	}
	ghost.Share(lv.Graph, cells)
}

// Reweigh counts the clusters anew, and stores in each cell the encoded weight of its own. Collective.
func Reweigh[L, T any](w *ClusterWeights[L], labels []L, cells []T, encode func(weight) T) {
	lv, leader := w.filter.lv, w.filter.blockOf
	clear(w.held)
	if w.filter.Replicated() {
		for cell, vertexWeight := range lv.weightsByCell()[0] {
			w.held[leader(labels[cell])] += vertexWeight
		}
		for cell, l := range labels {
			cells[cell] = encode(w.held[leader(l)])
		}
		return
	}
	batch := request.NewBatchWith[ghost.Note[weight], T](lv.Comm(), request.Likely(lv.Comm(), lv.Vertices(), lv.Contiguous()))
	batch.Expect(int(lv.Owned()))
	for v, vertexWeight := range lv.Weight[0] {
		rank, held := lv.Locate(leader(labels[lv.Cell(local(v))]))
		batch.Ask(rank, ghost.Note[weight]{To: held, Value: vertexWeight})
	}
	members := batch.Deliver()
	for _, notes := range members {
		for _, note := range notes {
			w.held[note.To] += note.Value
		}
	}
	replies := batch.Room()
	for rank, notes := range members {
		for i, note := range notes {
			replies[rank][i] = encode(w.held[note.To])
		}
	}
	for v, reply := range batch.Reply(replies) {
		cells[lv.Cell(local(v))] = reply
	}
	ghost.Share(lv.Graph, cells)
}
