package gem

import (
	"cmp"
	"math"

	"pgem/algorithms/internal/contraction"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

const (
	paperSkeleton = 0.1
	// widestSkeleton is the most that Fast takes, from a sparse graph. The rest of such a graph
	// is fringe, and a wide skeleton costs half as much as regrouping it all.
	widestSkeleton = 0.3
	// skeletonContacts is the number of skeleton neighbours that other vertices should have
	// on average. With that many, a larger skeleton costs time and decides nothing more.
	skeletonContacts = 10
	// skeletonPerCluster is the number of vertices a cluster needs before the skeleton may shrink.
	skeletonPerCluster = 50
)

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
func (lv *level) degreeClasses() []degreeCount {
	classes := make([]degreeCount, degreeClass(partition.MaxTotalWeight)+1)
	for v := range lv.Owned() {
		class := &classes[degreeClass(lv.degree[v])]
		class.vertices++
		class.arcs += int64(len(lv.Neighbors(v)))
	}
	comm.Sum(lv.Comm(), mem.Cast[int64](classes)...)
	return classes
}

// extractSkeleton returns the subgraph induced by the vertices of highest degree, dealt
// afresh to the ranks (Section IV-A). Among equal degrees a hash decides. Collective.
func (r *run) extractSkeleton(whole *level, k int) (*level, *contraction.Mapping) {
	classes := whole.degreeClasses()
	wanted, threshold := r.skeletonSize(whole, k, classes), len(classes)-1
	for ; wanted > classes[threshold].vertices; threshold-- {
		wanted -= classes[threshold].vertices
	}
	key, luck := r.nextKey(), float64(wanted)/float64(classes[threshold].vertices)
	groups := mem.Make[partition.Vertex](int(whole.Owned()))
	for v := range whole.Owned() {
		groups[v] = contraction.Dropped
		if class := degreeClass(whole.degree[v]); class > threshold || class == threshold && hash.Unit(key.Of(whole.id(v))) < luck {
			groups[v] = partition.Vertex(whole.id(v))
		}
	}

	m := contraction.NewMapping(whole.Graph, groups)
	skeleton := newLevel(m.Subgraph())
	skeleton.private = whole.private
	skeleton.mass = make([]weight, skeleton.Owned())
	contraction.Fold(m, func(v local) weight { return whole.mass[v] }, func(v local, mass weight) { skeleton.mass[v] = mass })
	return skeleton, m
}

// skeletonSize is the share asked for, or the one that suits the graph, raised
// where that would leave too few vertices to
// choose k seeds from.
func (r *run) skeletonSize(whole *level, k int, classes []degreeCount) int64 {
	n, share := whole.Vertices(), cmp.Or(r.Skeleton, paperSkeleton)
	if r.Skeleton == 0 && r.Preset == Fast {
		share = widestSkeleton
	}
	size := int64(math.Ceil(share * float64(n)))
	if r.Skeleton == 0 && r.Preset != Paper {
		size = min(size, max(enoughContacts(classes, n, 2*whole.Edges()), skeletonPerCluster*int64(k)))
	}
	return min(n, max(size, 2*int64(k)+32))
}

// enoughContacts returns the size of the smallest skeleton that gives the other vertices
// skeletonContacts neighbours in it, if edges fell at random, or n if none does.
func enoughContacts(classes []degreeCount, n, arcs int64) int64 {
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
