package initial

import "slices"

// mergerQueue is an addressable binary heap of clusters. On top is the highest gain, and among
// equals the lowest number.
type mergerQueue struct {
	heap  []queued
	place []int // by cluster; -1 if it is absent
}

type queued struct {
	gain    float64
	cluster node
}

func (a queued) above(b queued) bool {
	return a.gain > b.gain || a.gain == b.gain && a.cluster < b.cluster
}

func newMergerQueue(clusters int) *mergerQueue {
	return &mergerQueue{make([]queued, 0, clusters), slices.Repeat([]int{-1}, clusters)}
}

func (q *mergerQueue) top() queued { return q.heap[0] }

func (q *mergerQueue) set(c node, gain float64) {
	if q.place[c] < 0 {
		q.place[c], q.heap = len(q.heap), append(q.heap, queued{})
	}
	q.settle(q.place[c], queued{gain, c})
}

func (q *mergerQueue) remove(c node) {
	at, last := q.place[c], q.heap[len(q.heap)-1]
	if q.heap = q.heap[:len(q.heap)-1]; last.cluster != c {
		q.settle(at, last)
	}
	q.place[c] = -1
}

// settle moves a free place up or down to where an entry belongs, and puts it there.
func (q *mergerQueue) settle(at int, entry queued) {
	takeFrom := func(other int) {
		q.heap[at], q.place[q.heap[other].cluster], at = q.heap[other], at, other
	}
	for at > 0 && entry.above(q.heap[(at-1)/2]) {
		takeFrom((at - 1) / 2)
	}
	for child := 2*at + 1; child < len(q.heap); child = 2*at + 1 {
		if child+1 < len(q.heap) && q.heap[child+1].above(q.heap[child]) {
			child++
		}
		if !q.heap[child].above(entry) {
			break
		}
		takeFrom(child)
	}
	q.heap[at], q.place[entry.cluster] = entry, at
}
