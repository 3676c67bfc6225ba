package coarsening

import (
	"math"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

const (
	// PaperSkeleton is the share of the vertices that the GEM paper takes.
	PaperSkeleton = 0.1
	// skeletonContacts is the number of skeleton neighbours that other vertices should have
	// on average. With that many, a larger skeleton costs time and decides nothing more.
	skeletonContacts = 10
	// skeletonPerBlock is the number of vertices a block needs before the skeleton may shrink.
	skeletonPerBlock = 50
)

// Skeleton is the subgraph induced by the vertices of highest degree (the GEM paper's Section IV-A).
type Skeleton struct {
	// Share is the part of the vertices to take. It is raised where that would leave too few to
	// choose k seeds from.
	Share float64
	// Shrink takes fewer where they are enough to guide the others.
	Shrink bool
}

// Extract returns the skeleton for k blocks, distributed afresh. Among equal degrees a hash
// decides. Collective.
func (s Skeleton) Extract(whole *state.Level, k int, key hash.Key) (*state.Level, *contraction.Mapping) {
	classes, n := degreeClasses(whole), whole.Vertices()
	wanted, threshold := int64(math.Ceil(s.Share*float64(n))), len(classes)-1
	if s.Shrink {
		wanted = min(wanted, max(enoughContacts(whole, classes), skeletonPerBlock*int64(k)))
	}
	for wanted = min(n, max(wanted, 2*int64(k)+32)); wanted > classes[threshold].vertices; threshold-- {
		wanted -= classes[threshold].vertices
	}
	luck := float64(wanted) / float64(classes[threshold].vertices)
	leaders := mem.Make[partition.Vertex](int(whole.Owned()))
	for v := range whole.Owned() {
		leaders[v] = contraction.Dropped
		if class := degreeClass(whole.Volume[v]); class > threshold || class == threshold && hash.Unit(whole.Hash(key, v)) < luck {
			leaders[v] = whole.Vertex(v)
		}
	}
	m := contraction.NewMapping(whole.Graph, leaders)
	return whole.Subgraph(m), m
}

// RichInHubs reports whether the paper's skeleton would give the other vertices more neighbours
// in it than they need. Collective.
func RichInHubs(lv *state.Level) bool {
	return float64(enoughContacts(lv, degreeClasses(lv))) <= PaperSkeleton*float64(lv.Vertices())
}

// MissesMuch reports whether the share of the vertices that have no neighbour in the skeleton
// comes near the share of the edges that are cut. Communities hidden there could then change much
// of the result, as in web crawls and protein networks.
func MissesMuch(whole *state.Level, blocks *state.Blocks, missed int64) bool {
	links, volume := blocks.Assigned()
	return 1.5*float64(missed)*float64(volume) > float64(volume-links)*float64(whole.Vertices())
}

// degreeClass orders degrees by their exponent and six leading bits; it is exact below 128.
func degreeClass(degree weight) int {
	if degree == 0 {
		return 0
	}
	return int(math.Float32bits(float32(degree))>>17) - 127<<6 + 1
}

// degreeCount describes the vertices of one degree class.
type degreeCount struct{ vertices, arcs int64 }

// degreeClasses counts the vertices of all ranks by degreeClass. Collective.
func degreeClasses(lv *state.Level) []degreeCount {
	classes := make([]degreeCount, degreeClass(partition.MaxTotalWeight)+1)
	for v := range lv.Owned() {
		class := &classes[degreeClass(lv.Volume[v])]
		class.vertices++
		class.arcs += int64(len(lv.Neighbors(v)))
	}
	comm.Sum(lv.Comm(), mem.Cast[int64](classes)...)
	return classes
}

// enoughContacts returns the size of the smallest skeleton that gives the other vertices
// skeletonContacts neighbours in it, if edges fell at random, or all vertices if none does.
func enoughContacts(lv *state.Level, classes []degreeCount) int64 {
	n, arcs := lv.Vertices(), 2*lv.Edges()
	var top degreeCount
	for class := len(classes) - 1; class > 0; class-- {
		top.vertices += classes[class].vertices
		top.arcs += classes[class].arcs
		if float64(arcs-top.arcs)*float64(top.arcs) > skeletonContacts*float64(n-top.vertices)*float64(arcs) {
			return top.vertices
		}
	}
	return n
}
