package contraction

import (
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/internal/dense"
	"pgem/partition"
)

const (
	// roundArcs is about the number of arcs that a rank sends in one exchange.
	roundArcs = 1 << 20
	// maxRounds bounds the exchanges; past it, the buffers are a fixed share of the slice.
	maxRounds = 12
)

// Subgraph returns the graph induced by the vertices that were not dropped. Each must be a
// cluster of its own. Collective.
func (m *Mapping) Subgraph() *ghost.Graph {
	g, _ := m.build(false)
	return g
}

// Contract returns the graph of the parents, in which an edge weighs as much as all edges
// between the two clusters, and for each owned child the weight of its edges to its own
// cluster. Collective.
func (m *Mapping) Contract() (coarse *ghost.Graph, inside []partition.Weight) { return m.build(true) }

func (m *Mapping) build(merge bool) (*ghost.Graph, []partition.Weight) {
	rounds := min(maxRounds, 2*m.fine.Edges()/int64(m.fine.Comm().Size())/roundArcs+1)
	if m.Coarse.Vertices() <= math.MaxUint32 { // which leaves one id for Dropped
		return buildWith[uint32](m, merge, partition.Local(rounds))
	}
	return buildWith[uint64](m, merge, partition.Local(rounds))
}

// buildWith sends each child's row, renamed, to its parent's owner. It takes the parents a
// range at a time, so that only a bounded part of the graph is ever in transit.
func buildWith[T partition.ID](m *Mapping, merge bool, rounds partition.Local) (*ghost.Graph, []partition.Weight) {
	g, c := m.fine, m.fine.Comm()
	s := newSender[T](m, merge)
	rows := newRowBuilder[T](m.Coarse, merge, g.Weighted())

	loads := s.loads(rounds)
	for round := range rounds {
		s.reserve(loads[round])
		for rank := range c.Size() {
			s.pack(rank, spanOf(m.Coarse.Of(rank), round, rounds))
		}
		var weights [][]partition.Weight
		if g.Weighted() {
			weights = s.weights.Exchange()
		}
		rows.add(s.rows.Exchange(), weights, spanOf(m.Coarse, round, rounds).length)
	}
	if m.Complete {
		return must(ghost.AttachComplete(c, rows.slice())), s.inside
	}
	return must(ghost.Attach(c, rows.slice())), s.inside
}

// span is a range of one rank's parents.
type span struct{ first, length partition.Local }

func spanOf(parents partition.Layout, round, rounds partition.Local) span {
	each := parents.Owned()/rounds + 1
	first := min(round*each, parents.Owned())
	return span{first, min(each, parents.Owned()-first)}
}

func (s span) holds(v partition.Local) bool { return uint32(v-s.first) < uint32(s.length) }

// sender packs rows as: the parent's Local, the number of arcs, and their far ends' parents.
// Weights travel beside them.
type sender[T partition.ID] struct {
	*Mapping
	parentAt []T // by cell; by place in packed, if that is set
	packed   *dense.Packed[T]
	filtered []ghost.Cell
	chosen   []partition.Local
	inside   []partition.Weight
	rows     *comm.Mailbox[T]
	weights  *comm.Mailbox[partition.Weight]
}

func newSender[T partition.ID](m *Mapping, merge bool) *sender[T] {
	g := m.fine
	s := &sender[T]{Mapping: m, rows: comm.NewMailboxWith[T](g.Comm(), m.partners), weights: comm.NewMailboxWith[partition.Weight](g.Comm(), m.partners)}
	if !merge && !g.Weighted() {
		s.packed = new(announceKept(m, func(v partition.Local) T { return T(m.parent[v]) }))
		s.parentAt = s.packed.Values
		if narrow, ok := any(s.packed).(*dense.Packed[uint32]); ok {
			m.kept = narrow
		}
		return s
	}
	s.parentAt = mem.Make[T](g.Cells())
	for v, parent := range m.parent {
		s.parentAt[g.Cell(partition.Local(v))] = T(parent)
	}
	ghost.Share(g, s.parentAt)
	if merge {
		s.inside = mem.Make[partition.Weight](int(g.Owned()))
	}
	return s
}

// Kept returns the values of the cells that have a parent in a subgraph, given the subgraph's by
// cell. Collective.
func Kept[T any](m *Mapping, subgraph *ghost.Graph, values []T) dense.Packed[T] {
	if m.kept != nil && subgraph.Complete() {
		return dense.Map(m.kept, func(parent uint32) T { return values[parent] })
	}
	own := make([]T, m.fine.Owned())
	Project(m, func(parent partition.Local) T { return values[subgraph.Cell(parent)] }, func(v partition.Local, value T) { own[v] = value })
	return announceKept(m, func(v partition.Local) T { return own[v] })
}

// announceKept returns a value for each cell that has a parent, which in a subgraph are few.
func announceKept[T any](m *Mapping, value func(partition.Local) T) dense.Packed[T] {
	kept := ghost.NewChannel[T](m.fine)
	for v, parent := range m.parent {
		if parent != Dropped {
			kept.Set(partition.Local(v), value(partition.Local(v)))
		}
	}
	received := kept.Receive()
	return dense.PackPairs(m.fine.Cells(), func(yield func(ghost.Cell, T) bool) {
		for _, updates := range received {
			for _, u := range updates {
				if !yield(u.Cell, u.Value) {
					return
				}
			}
		}
	})
}

// load is what one round sends to each rank, if all arcs stay.
type load struct{ arcs, entries []int }

func (s *sender[T]) loads(rounds partition.Local) []load {
	loads := make([]load, rounds)
	for round := range loads {
		loads[round] = load{make([]int, len(s.children)), make([]int, len(s.children))}
	}
	for rank, children := range s.children {
		each := max(1, spanOf(s.Coarse.Of(rank), 0, rounds).length)
		for i, v := range children {
			l, n := &loads[s.places[rank][i]/each], len(s.fine.Neighbors(v))
			l.arcs[rank], l.entries[rank] = l.arcs[rank]+n, l.entries[rank]+n+2
		}
	}
	return loads
}

func (s *sender[T]) reserve(l load) {
	s.rows.Reserve(l.entries)
	if s.fine.Weighted() {
		s.weights.Reserve(l.arcs)
	}
}

// rowsAtOnce are looked up in a loop of their own, so that their cache misses overlap.
const rowsAtOnce = 32

// pack queues the rows whose parents are in a range of one rank's.
func (s *sender[T]) pack(rank int, parents span) {
	g, children, places, theirs := s.fine, s.children[rank], s.places[rank], s.Coarse.Of(rank)
	s.chosen = mem.Resize(s.chosen, len(children))
	chosen, n := s.chosen, 0
	for i, place := range places {
		chosen[n] = partition.Local(i)
		n += mem.Bit(parents.holds(place))
	}
	rows, weights := s.rows.Out[rank], s.weights.Out[rank]
	rows, weights = rows[:cap(rows)], weights[:cap(weights)]
	at, arcs := 0, 0
	var next [rowsAtOnce]struct {
		v, place partition.Local
		row      []ghost.Cell
	}
	for some := range slices.Chunk(chosen[:n], rowsAtOnce) {
		for j, i := range some {
			next[j].v, next[j].place, next[j].row = children[i], places[i], g.Neighbors(children[i])
		}
		for j := range some {
			prefetch.Start(next[j].row)
		}
		if s.packed == nil {
			for j := range some {
				prefetch.Each(s.parentAt, next[j].row)
			}
		}
		for _, child := range next[:len(some)] {
			self := T(theirs.Vertex(child.place))
			var kept int
			var inside partition.Weight
			switch {
			case g.Weighted():
				kept, inside = renameWeighted(rows[at+2:], weights[arcs:], child.row, g.Weights(child.v), s.parentAt, self)
				arcs += kept
			case s.packed != nil:
				s.filtered = dense.Places(s.filtered, child.row, s.packed)
				prefetch.Each(s.parentAt, s.filtered)
				kept, inside = rename(rows[at+2:], s.filtered, s.parentAt, self)
			default:
				kept, inside = rename(rows[at+2:], child.row, s.parentAt, self)
			}
			rows[at], rows[at+1] = T(child.place), T(kept)
			at += (2 + kept) * mem.Bit(kept > 0)
			if s.inside != nil {
				s.inside[child.v] = inside
			}
		}
	}
	s.rows.Out[rank], s.weights.Out[rank] = rows[:at], weights[:arcs]
}

// rename writes the parents of a row's cells, except for dropped ones and self. Which arcs
// stay is unpredictable, so it writes them all and advances without a branch.
//
//go:noinline
func rename[T partition.ID](out []T, row []ghost.Cell, parentAt []T, self T) (kept int, inside partition.Weight) {
	for _, u := range row {
		parent := parentAt[u]
		out[kept] = parent
		inside += partition.Weight(mem.Bit(parent == self))
		kept += mem.Bit(parent != self) & mem.Bit(parent != ^T(0))
	}
	return kept, inside
}

//go:noinline
func renameWeighted[T partition.ID](out []T, outWeights []partition.Weight, row []ghost.Cell, weights []partition.Weight, parentAt []T, self T) (kept int, inside partition.Weight) {
	weights = weights[:len(row)]
	for i, u := range row {
		parent, w := parentAt[u], weights[i]
		out[kept], outWeights[kept] = parent, w
		inside += w & -partition.Weight(mem.Bit(parent == self))
		kept += mem.Bit(parent != self) & mem.Bit(parent != ^T(0))
	}
	return kept, inside
}
