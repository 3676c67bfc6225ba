package lrw

import (
	"math"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/ghost"
	"pgem/partition"
)

const (
	// A walk between groups follows at most strongArcs of each, and none below weakestArc
	// times the strongest. Inflation would erase what the others carry.
	strongArcs = 12
	weakestArc = 1.0 / 20
	// strongestWeight is that of the first arc in each row.
	strongestWeight = 1 << 24
)

// strongRows holds the arcs that walks follow between the owned groups of a level, with a loop for
// the edges inside each. An arc weighs what it has beyond that of a random graph with the same
// degrees, or else the largest groups would attract every walk.
type strongRows struct {
	offsets []int
	cells   []ghost.Cell
	weights []partition.Weight
}

func (r *strongRows) Weighted() bool { return true }

func (r *strongRows) Neighbors(v partition.Local) []ghost.Cell {
	return r.cells[r.offsets[v]:r.offsets[v+1]]
}

func (r *strongRows) Weights(v partition.Local) []partition.Weight {
	return r.weights[r.offsets[v]:r.offsets[v+1]]
}

func (r *strongRows) Degree(v partition.Local) (degree partition.Weight) {
	for _, weight := range r.Weights(v) {
		degree += weight
	}
	return degree
}

// newStrongRows multiplies loops by hold. Collective.
func newStrongRows(lv *state.Level, totalVolume, hold float64) *strongRows {
	volumes, room := ghost.Spread(lv.Graph, lv.Volume), 0
	for v := range lv.Owned() {
		room += min(len(lv.Neighbors(v))+1, strongArcs)
	}
	r := &strongRows{make([]int, 1, lv.Owned()+1), make([]ghost.Cell, 0, room), make([]partition.Weight, 0, room)}
	for v := range lv.Owned() {
		rate := float64(lv.Volume[v]) / totalVolume
		excess := func(cell ghost.Cell, weight partition.Weight) float64 {
			return float64(weight) - float64(rate*float64(volumes[cell]))
		}
		var top strongest
		top.offer(lv.Cell(v), hold*firmness(lv, v)*excess(lv.Cell(v), lv.Loop[v]))
		weights := lv.Weights(v)
		for i, cell := range lv.Neighbors(v) {
			if float64(weights[i]) >= top.least {
				top.offer(cell, excess(cell, weights[i]))
			}
		}
		for _, a := range top.arcs[:top.count] {
			if share := a.weight / top.arcs[0].weight; a.weight >= top.least {
				r.cells, r.weights = append(r.cells, a.cell), append(r.weights, partition.Weight(share*strongestWeight))
			}
		}
		r.offsets = append(r.offsets, len(r.cells))
	}
	return r
}

// firmness is the factor on a group's loop. It is highest for a small, tight group. It falls with the root of
// a larger one's size, whose inside outweighs each link even if it is only part of a community. And it
// falls for a group with fewer edges than vertices, which is a piece of a tree.
func firmness(lv *state.Level, v partition.Local) float64 {
	const firmest, firmSize = 1.3, 12
	size, arcs := float64(lv.Weight[members][v]), float64(lv.Loop[v])
	if len(lv.Weight) > memberArcs {
		arcs *= float64(lv.Weight[memberArcs][v]) / float64(max(1, lv.Volume[v]))
	}
	edgesPerVertex := min(1, arcs/2/size)
	return firmest * math.Sqrt(min(1, firmSize/size)) * edgesPerVertex * edgesPerVertex
}

type arc struct {
	cell   ghost.Cell
	weight float64
}

func (a arc) beats(b arc) bool { return a.weight > b.weight || a.weight == b.weight && a.cell < b.cell }

// strongest keeps the best arcs of positive weight that it is offered, in descending order.
type strongest struct {
	arcs  [strongArcs + 1]arc
	count int
	least float64 // a lighter arc is of no use
}

func (s *strongest) offer(cell ghost.Cell, weight float64) {
	if weight <= 0 || weight < s.least {
		return
	}
	a, at := arc{cell, weight}, s.count
	for ; at > 0 && a.beats(s.arcs[at-1]); at-- {
		s.arcs[at] = s.arcs[at-1]
	}
	s.arcs[at], s.count = a, min(s.count+1, strongArcs)
	s.least = max(s.arcs[0].weight*weakestArc, s.arcs[strongArcs-1].weight)
}
