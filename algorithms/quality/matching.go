package quality

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/base/runs"
	"pgem/partition"
)

// appendCandidates keeps those entries of one class that the best matching may need. No other
// class wants a cluster that lies wholly in this one, so nothing smaller than that can win.
func appendCandidates(candidates, column []overlap) []overlap {
	var sure overlap
	for _, o := range column {
		if o.whole && o.count > sure.count {
			sure = o
		}
	}
	for _, o := range column {
		if o == sure || o.count > sure.count {
			candidates = append(candidates, o)
		}
	}
	return candidates
}

// bestMatch returns the greatest total count of entries that share no cluster and no class.
// Each rank gives whole classes, one after the other. Collective.
func bestMatch(c comm.Comm, candidates []overlap) int64 {
	out := make([][]overlap, c.Size())
	out[0] = candidates
	table := slices.Concat(comm.Exchange(c, out)...)

	var m matching
	columns := map[partition.Label]int{}
	for class := range runs.Of(table, byClass) {
		row := []edge{{column: m.addColumn()}} // stands for no match
		for _, o := range class {
			if _, known := columns[o.cluster]; !known {
				columns[o.cluster] = m.addColumn()
			}
			row = append(row, edge{columns[o.cluster], o.count})
		}
		m.addRow(row)
	}
	var total int64
	for _, column := range m.columns {
		total += column.held.gain
	}
	return comm.Sum(c, total)[0]
}

// matching is the Hungarian method on a sparse table (Jonker and Volgenant 1987): rows join one
// at a time, each by a shortest augmenting path, and the columns' prices (the dual variables)
// keep every row's match optimal.
type matching struct {
	rows    [][]edge
	columns []column
}

type edge struct {
	column int
	gain   int64
}

// claim is a row's hold on a column, and the column that it gives up for it.
type claim struct {
	row, from int
	gain      int64
}

const none = -1

type column struct {
	price int64
	held  claim
	// The search of one row: the least loss at which the column can be had, and by whom.
	search int
	loss   int64
	bidder claim
}

func (m *matching) addColumn() int {
	m.columns = append(m.columns, column{held: claim{row: none}, search: none})
	return len(m.columns) - 1
}

func (m *matching) addRow(edges []edge) {
	search := len(m.rows)
	m.rows = append(m.rows, edges)
	var queue lossQueue
	var passed []int
	limit := int64(math.MaxInt64) // the least loss at a free column so far
	bid := func(row, from int, loss int64) {
		for _, o := range m.rows[row] {
			to := &m.columns[o.column]
			if loss := loss - o.gain + to.price; loss < limit && (to.search != search || loss < to.loss) {
				to.search, to.loss, to.bidder = search, loss, claim{row, from, o.gain}
				heap.Push(&queue, queued{o.column, loss, to.held.row != none, len(passed)})
				if to.held.row == none {
					limit = loss
				}
			}
		}
	}
	bid(search, none, 0)
	next := heap.Pop(&queue).(queued)
	for ; next.taken; next = heap.Pop(&queue).(queued) {
		if at := m.columns[next.column]; at.loss == next.loss {
			passed = append(passed, next.column)
			bid(at.held.row, next.column, at.loss+at.held.gain-at.price)
		}
	}
	for _, at := range passed {
		m.columns[at].price += next.loss - m.columns[at].loss
	}
	for at := next.column; at != none; at = m.columns[at].held.from {
		m.columns[at].held = m.columns[at].bidder
	}
}

type queued struct {
	column int
	loss   int64
	taken  bool
	order  int
}

// lossQueue puts free columns first among equals, and then the earlier ones, which keeps
// searches short in a table full of ties.
type lossQueue []queued

func (q lossQueue) Len() int      { return len(q) }
func (q lossQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *lossQueue) Push(x any)   { *q = append(*q, x.(queued)) }

func (q lossQueue) Less(i, j int) bool {
	a, b := q[i], q[j]
	return cmp.Or(cmp.Compare(a.loss, b.loss), mem.Bit(a.taken)-mem.Bit(b.taken), a.order-b.order) < 0
}

func (q *lossQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
