// Package contraction builds smaller distributed graphs from a larger one: induced subgraphs,
// contractions, and copies of a small graph on every rank.
package contraction

import (
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/internal/request"
	"pgem/partition"
)

// Dropped is the leader of a vertex that has no place in the smaller graph.
const Dropped partition.Vertex = -1

// Mapping ties the vertices of a graph to their parents in a smaller one. Parents are numbered in
// the order of their clusters' leaders, whatever the rank count, and distributed afresh.
type Mapping struct {
	// Coarse is the layout of the parents.
	Coarse partition.Layout
	// Complete, if the caller sets it, gives each rank a cell for every parent.
	Complete bool

	partners comm.Partners // of children and their parents
	fine     *ghost.Graph
	parent   []partition.Vertex    // of each owned vertex
	children [][]partition.Local   // owned vertices, by the rank of their parent
	places   [][]partition.Local   // those parents' indices there
	kept     *dense.Packed[uint32] // the parents of the cells that have one, if Subgraph has needed them
	parents  [][]partition.Local   // owned parents, matching each rank's list of children
}

// NewMapping makes one parent of each cluster. A cluster's leader is any vertex of g; leaders
// holds it, or Dropped, for each owned vertex, and is overwritten. Collective.
func NewMapping(g *ghost.Graph, leaders []partition.Vertex) *Mapping {
	c := g.Comm()
	kept := 0
	for _, leader := range leaders {
		kept += mem.Bit(leader != Dropped)
	}
	count := renumber(c, leaders, kept, g.Vertices())
	m := &Mapping{
		Coarse: must(g.Resized(count)), fine: g, parent: leaders,
		children: perRank[partition.Local](c, kept), places: perRank[partition.Local](c, kept),
	}
	for v, parent := range leaders {
		if parent != Dropped {
			rank, place := m.Coarse.Locate(parent)
			m.children[rank] = append(m.children[rank], partition.Local(v))
			m.places[rank] = append(m.places[rank], place)
		}
	}
	m.partners = request.Likely(c, count, g.Contiguous())
	m.parents = exchange(c, m.partners, m.places)
	return m
}

// exchange is comm.Exchange among given partners.
func exchange[T any](c comm.Comm, partners comm.Partners, out [][]T) [][]T {
	mail := comm.NewMailboxWith[T](c, partners)
	copy(mail.Out, out)
	return mail.Exchange()
}

// perRank returns one empty list for each rank, with room for a fair share of total.
func perRank[T any](c comm.Comm, total int) [][]T {
	lists := make([][]T, c.Size())
	for rank := range lists {
		lists[rank] = make([]T, 0, (total+total/8)/c.Size())
	}
	return lists
}

// must is for limits that a smaller graph cannot exceed if the larger one did not.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// renumber replaces each id with its place among the distinct ids of all ranks, and returns
// their number. Each rank numbers one range of ids.
func renumber(c comm.Comm, ids []partition.Vertex, kept int, limit int64) int64 {
	span := partition.Vertex(limit/int64(c.Size()) + 1)
	asked := perRank[uint32](c, kept)
	for _, id := range ids {
		if id != Dropped {
			asked[id/span] = append(asked[id/span], uint32(id%span))
		}
	}
	for rank := range asked {
		asked[rank] = append(asked[rank], 0) // room for the count
	}
	lists := exchange(c, comm.Everyone(c), asked)
	for rank, list := range lists {
		lists[rank] = list[:len(list)-1]
	}
	index := dense.New(int64(span), lists...)
	for rank, list := range lists {
		dense.Translate(index, list, list)
		lists[rank] = append(list, uint32(len(index.IDs))) // the count rides along
	}
	answers := exchange(c, comm.Everyone(c), lists)
	first := make([]partition.Vertex, c.Size()+1)
	for rank, list := range answers {
		first[rank+1] = first[rank] + partition.Vertex(list[len(list)-1])
	}
	for v, id := range ids {
		if id != Dropped {
			rank := id / span
			ids[v] = first[rank] + partition.Vertex(answers[rank][0])
			answers[rank] = answers[rank][1:]
		}
	}
	return int64(first[c.Size()])
}

// Fold sends a value from each vertex to its parent, where merge receives it. The order of
// a parent's values depends on the rank count. Collective.
func Fold[T any](m *Mapping, value func(child partition.Local) T, merge func(parent partition.Local, value T)) {
	carry(m, m.children, m.parents, value, merge)
}

// Project sends a value from each parent to its vertices, where set receives it. Collective.
func Project[T any](m *Mapping, value func(parent partition.Local) T, set func(child partition.Local, value T)) {
	carry(m, m.parents, m.children, value, set)
}

func carry[T any](m *Mapping, from, to [][]partition.Local, get func(partition.Local) T, put func(partition.Local, T)) {
	c := m.fine.Comm()
	out := make([][]T, c.Size())
	for rank, senders := range from {
		if rank == c.Rank() {
			for i, v := range senders {
				put(to[rank][i], get(v))
			}
			continue
		}
		out[rank] = make([]T, len(senders))
		for i, v := range senders {
			out[rank][i] = get(v)
		}
	}
	for rank, values := range exchange(c, m.partners, out) {
		for i, value := range values {
			put(to[rank][i], value)
		}
	}
}
