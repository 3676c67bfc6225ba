package coarsening

import (
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

const (
	// skeletonContacts is the number of skeleton neighbours that other vertices should have
	// on average. With that many, a larger skeleton costs time and decides nothing more.
	skeletonContacts = 10
	// A graph has no hubs unless its top hubShare of the vertices has hubFactor times the mean degree.
	hubShare, hubFactor = 0.3, 1.4
)

// Degrees is the distribution of a level's weighted degrees.
type Degrees struct {
	vertices, arcs int64
	classes        []degreeCount
}

// degreeCount describes the vertices of one degree class.
type degreeCount struct{ vertices, arcs int64 }

// degreeClass orders degrees by their exponent and six leading bits; it is exact below 128.
func degreeClass(degree weight) int {
	if degree == 0 {
		return 0
	}
	return int(math.Float32bits(float32(degree))>>17) - 127<<6 + 1
}

// CountDegrees is collective.
func CountDegrees(lv *state.Level) Degrees {
	highest := partition.MaxTotalWeight
	if !lv.Weighted() {
		highest = weight(lv.Vertices())
	}
	classes := make([]degreeCount, degreeClass(highest)+1)
	for v := range lv.Owned() {
		class := &classes[degreeClass(lv.Volume[v])]
		class.vertices++
		class.arcs += int64(len(lv.Neighbors(v)))
	}
	comm.Sum(lv.Comm(), mem.Cast[int64](classes)...)
	return Degrees{lv.Vertices(), 2 * lv.Edges(), classes}
}

// RichInHubs reports whether the paper's skeleton would give the other vertices more neighbours
// in it than they need.
func (d Degrees) RichInHubs() bool {
	return float64(d.enoughContacts()) <= PaperSkeleton*float64(d.vertices)
}

// Hubless reports whether a skeleton would be little more than a random sample, as in a mesh.
func (d Degrees) Hubless() bool {
	left, arcs := hubShare*float64(d.vertices-d.classes[0].vertices), 0.0
	for _, class := range slices.Backward(d.classes) {
		taken := min(left, float64(class.vertices))
		left, arcs = left-taken, arcs+taken*float64(class.arcs)/float64(max(1, class.vertices))
	}
	return arcs < hubFactor*hubShare*float64(d.arcs)
}

// enoughContacts returns the size of the smallest skeleton that gives the other vertices
// skeletonContacts neighbours in it, if edges fell at random, or all vertices if none does.
func (d Degrees) enoughContacts() int64 {
	var top degreeCount
	for _, class := range slices.Backward(d.classes[1:]) {
		top.vertices += class.vertices
		top.arcs += class.arcs
		if float64(d.arcs-top.arcs)*float64(top.arcs) > skeletonContacts*float64(d.vertices-top.vertices)*float64(d.arcs) {
			return top.vertices
		}
	}
	return d.vertices
}
