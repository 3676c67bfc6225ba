package ppc

import (
	"slices"

	"pgem/algorithms/internal/bisect"
	"pgem/algorithms/internal/rating"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Refinement mends what no later split can: a group that an early cut left on the wrong side.
// A cycle moves vertices between clusters, joins the vertices of each cluster into small
// groups, contracts those, and repeats on the smaller graph, as in the Leiden method (Traag,
// Waltman and van Eck, 2019). Every move raises modularity.

// leastCycleGain ends the refinement: a cycle that adds less to modularity is the last.
const leastCycleGain = 2e-3

// refiner keeps the clusters, and its buffers from one level and cycle to the next.
type refiner struct {
	total   float64 // 2m
	volumes []weight
	// keepCount forbids emptying a cluster or opening one.
	keepCount bool
	sizes     []int32 // in vertices of the level at hand
	vacant    []label
	gained    float64

	levels        []*level
	links         rating.Dense[index] // by cluster or by group
	arcGroups     []index
	arcWeights    []weight
	queue         []index
	queued        []bool
	groupVolumes  []weight
	members, ends []index
}

// level is a graph whose vertices stand for groups of the vertices of the level below.
type level struct {
	bisect.Part
	labels  []label
	parents []index // on the level above
}

// refine improves the labels on rank 0, and renumbers the tree's leaves to match. Collective.
func (r *Result) refine(g *ghost.Graph, keepCount bool, key hash.Key) {
	c := g.Comm()
	out := make([][]label, c.Size())
	out[0] = r.Labels
	owned, whole := comm.Exchange(c, out), bisect.Whole(g)

	var made []bisect.Assignment
	var renamed []label
	if whole != nil {
		labels := make([]label, whole.Size())
		partition.Interleave(g.Layout, labels, owned)
		base := byCluster(whole, labels, (len(r.Tree)+1)/2)
		renamed = improve(base, (len(r.Tree)+1)/2, keepCount, key)
		made = make([]bisect.Assignment, len(labels))
		for v, l := range base.labels {
			made[v] = bisect.Assignment{Vertex: base.Vertices[v], Label: renamed[l]}
		}
	}
	r.Labels, renamed = bisect.Deliver(g, made), comm.Broadcast(c, 0, renamed)
	for i := range r.Tree {
		if leaf := &r.Tree[i]; leaf.Cluster != nil {
			if *leaf.Cluster = renamed[*leaf.Cluster]; *leaf.Cluster < 0 {
				leaf.Cluster = nil
			}
		}
	}
}

// byCluster renumbers a graph cluster by cluster, so that most neighbours are close in memory.
func byCluster(p *bisect.Part, labels []label, clusters int) *level {
	order, _ := sortByKey(labels, clusters, nil, nil)
	lv := &level{Part: p.Renumbered(order), labels: make([]label, len(order))}
	for i, v := range order {
		lv.labels[i] = labels[v]
	}
	return lv
}

// improve refines base's labels in place. It returns for each its place among those still
// in use, or -1.
func improve(base *level, clusters int, keepCount bool, key hash.Key) (renamed []label) {
	r := &refiner{total: float64(base.Volume()), volumes: make([]weight, clusters), keepCount: keepCount, levels: []*level{base}}
	for v, l := range base.labels {
		r.volumes[l] += base.Degrees[v]
	}
	for cycle := 0; r.total > 0; cycle++ {
		r.gained = 0
		if r.cycle(0, key.Step(cycle)); r.gained < leastCycleGain {
			break
		}
	}
	r.moveVertices(base)

	var used label
	for _, size := range r.sizes {
		renamed = append(renamed, -1)
		if size > 0 {
			renamed[len(renamed)-1] = used
			used++
		}
	}
	return renamed
}

// cycle improves the labels of a level, first by its own vertices and then by groups of them.
func (r *refiner) cycle(depth int, key hash.Key) {
	fine := r.levels[depth]
	r.moveVertices(fine)
	groups := r.group(fine, key.Step(depth))
	if groups == len(fine.labels) {
		return
	}
	if depth+1 == len(r.levels) {
		r.levels = append(r.levels, &level{})
	}
	coarse := r.levels[depth+1]
	r.contract(fine, groups, coarse)
	r.cycle(depth+1, key)
	for v, parent := range fine.parents {
		fine.labels[v] = coarse.labels[parent]
	}
}

// moveVertices moves each vertex to the cluster where it adds most to modularity, and looks
// again at the neighbours of those that moved.
func (r *refiner) moveVertices(lv *level) {
	n := len(lv.labels)
	r.countSizes(lv)
	r.queue, r.queued = mem.Resize(r.queue, n+1), mem.Resize(r.queued, n)
	queue, queued := r.queue, r.queued
	for v := range n {
		queue[v], queued[v] = index(v), true
	}
	for head, tail := 0, n; head != tail; {
		v := queue[head]
		if head++; head > n {
			head = 0
		}
		queued[v] = false
		if !r.move(lv, v) {
			continue
		}
		row, _ := lv.Row(v)
		for _, u := range row {
			if !queued[u] && lv.labels[u] != lv.labels[v] {
				queue[tail], queued[u] = u, true
				if tail++; tail > n {
					tail = 0
				}
			}
		}
	}
}

func (r *refiner) countSizes(lv *level) {
	r.sizes, r.vacant = mem.Resize(r.sizes, len(r.volumes)), r.vacant[:0]
	clear(r.sizes)
	for _, l := range lv.labels {
		r.sizes[l]++
	}
	for l, size := range r.sizes {
		if size == 0 {
			r.vacant = append(r.vacant, label(l))
		}
	}
	r.coverKeys(max(len(lv.labels), len(r.volumes)))
}

// coverKeys makes room in the rating map for the keys below limit.
func (r *refiner) coverKeys(limit int) {
	if limit > len(r.links.Weights) {
		r.links = rating.NewDense[index](limit + limit/8)
	}
}

// merit is m times what a vertex adds to modularity by joining others of the given volume.
// Share is its degree over 2m.
func merit(links, volume weight, share float64) float64 {
	return float64(links) - float64(share*float64(volume)) // the conversion forbids a fused multiply-add
}

// move takes v to its best cluster, and reports whether that is another one.
func (r *refiner) move(lv *level, v index) bool {
	from, degree := lv.labels[v], lv.Degrees[v]
	if r.keepCount && r.sizes[from] == 1 {
		return false
	}
	row, weights := lv.Row(v)
	inside := rating.Count(&r.links, row, weights, mem.Cast[index](lv.labels), index(from))
	share := float64(degree) / r.total
	stay := merit(inside, r.volumes[from]-degree, share)
	// The margin exceeds any rounding error, so moves cannot cycle.
	to, best := from, stay+float64(float64(degree)*0x1p-40)
	for _, l := range r.links.Keys {
		if m := merit(r.links.Weights[l], r.volumes[l], share); m > best {
			to, best = label(l), m
		}
	}
	if best < 0 && !r.keepCount {
		to, best = r.openCluster(), 0
	}
	if to == from {
		return false
	}
	lv.labels[v] = to
	r.gained += 2 * (best - stay) / r.total
	r.volumes[from], r.volumes[to] = r.volumes[from]-degree, r.volumes[to]+degree
	r.sizes[from], r.sizes[to] = r.sizes[from]-1, r.sizes[to]+1
	if r.sizes[from] == 0 {
		r.vacant = append(r.vacant, from)
	}
	return true
}

// openCluster returns a label that no vertex has.
func (r *refiner) openCluster() label {
	if last := len(r.vacant) - 1; last >= 0 {
		l := r.vacant[last]
		r.vacant = slices.Delete(r.vacant, last, last+1)
		return l
	}
	r.volumes, r.sizes = append(r.volumes, 0), append(r.sizes, 0)
	r.coverKeys(len(r.volumes))
	return label(len(r.volumes) - 1)
}
