package initial

import (
	"cmp"
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/rating"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/partition"
)

const (
	// A vertex brings its heaviest edges to an agglomeration: from leastEdges to mostEdges, as the budget allows.
	leastEdges, mostEdges = 8, 16
	// budgetFactor times the size of a replicated level is the budget, of edges and of vertices.
	budgetFactor = 6
	// requeuesEach bounds the entries that are found out of date and put back, for each merge. A
	// merge into a hub lowers the gains of all its neighbours, which would take quadratic time.
	requeuesEach = 32
)

// Agglomeration starts from single vertices, and merges the two clusters that cost the normalized
// cut least until k are left, as Tabatabaei, Coates and Rabbat's GANC does. Every rank does the same
// work, on the heaviest edges of a level that is small enough for that. Others go to Large.
type Agglomeration[B state.Block] struct {
	Large GrownSeeds[B]
	// Packing also tries letting underloaded clusters share a block without being adjacent. That makes
	// blocks of the small communities that hang off a social graph, but breaks up those of a road network.
	Packing bool
}

// Partition takes the limits of the first block for all. Collective.
func (a Agglomeration[B]) Partition(p *state.Partition[B], key hash.Key) {
	budget := budgetFactor * p.Thresholds.Replication
	if p.Vertices() > budget {
		a.Large.Partition(p, key)
		return
	}
	f := gatherForest(p.Level, int(min(mostEdges, max(leastEdges, budget/p.Vertices()))), p.Blocks.Limits[0][0])
	var packed *forest
	if a.Packing {
		packed = f.clone()
		packed.packing = true
	}
	if terms := f.mergeDownTo(int(p.None)); packed != nil && packed.mergeDownTo(int(p.None)) > terms {
		f = packed
	}
	blockOf, next := make([]B, len(f.clusters)), B(0)
	for c := range node(len(f.clusters)) {
		if f.parent[c] == c {
			blockOf[c], next = next, next+1
		}
	}
	p.AssignAll(func(v partition.Vertex) B { return blockOf[f.find(node(v))] })
}

// node is a vertex of the level, or the cluster of which it is the root.
type node uint32

type edge struct {
	to     node
	weight float32
}

type clusterSums struct{ links, volume, weight weight }

// forest is a union-find structure over the clusters.
type forest struct {
	limit    state.Limit
	parent   []node
	clusters []clusterSums
	terms    []float64
	edges    [][]edge // whose far ends may have been merged since
	ratings  rating.Dense[node]
	packing  bool
}

// gatherForest is collective.
func gatherForest(lv *state.Level, edgesEach int, limit state.Limit) *forest {
	type vertex struct {
		clusterSums
		edges int
	}
	var own []vertex
	var edges []edge
	for v := range lv.Owned() {
		before := len(edges)
		edges = appendHeaviest(edges, lv, v, edgesEach)
		own = append(own, vertex{clusterSums{lv.LoopAt(v), lv.Volume[v], lv.Weight[0][v]}, len(edges) - before})
	}
	n, unread := lv.Vertices(), comm.Gather(lv.Comm(), edges)
	f := &forest{limit, make([]node, n), make([]clusterSums, n), make([]float64, n), make([][]edge, n), rating.NewDense[node](int(n)), false}
	for v, sent := range partition.Everyone(lv.Comm(), lv.Layout, own) {
		rank, _ := lv.Locate(partition.Vertex(v))
		f.parent[v], f.clusters[v], f.terms[v] = node(v), sent.clusterSums, f.term(sent.clusterSums)
		f.edges[v], unread[rank] = unread[rank][:sent.edges:sent.edges], unread[rank][sent.edges:]
	}
	return f
}

// appendHeaviest appends up to most of v's edges, whatever the order of its row.
func appendHeaviest(edges []edge, lv *state.Level, v local, most int) []edge {
	first, weights, least := len(edges), lv.Weights(v), float32(0)
	trim := func() {
		slices.SortFunc(edges[first:], func(a, b edge) int { return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.to, b.to)) })
		edges = edges[:first+most]
		least = edges[len(edges)-1].weight
	}
	for i, u := range lv.Neighbors(v) {
		w := float32(1)
		if weights != nil {
			w = float32(weights[i])
		}
		if w >= least {
			if edges = append(edges, edge{node(lv.VertexAt(u)), w}); len(edges)-first == 2*most {
				trim()
			}
		}
	}
	if len(edges)-first > most {
		trim()
	}
	return edges
}

func (f *forest) clone() *forest {
	g := *f
	g.parent, g.clusters, g.terms, g.edges = slices.Clone(f.parent), slices.Clone(f.clusters), slices.Clone(f.terms), slices.Clone(f.edges)
	all := slices.Concat(f.edges...)
	for c, edges := range f.edges {
		g.edges[c], all = all[:len(edges):len(edges)], all[len(edges):]
	}
	g.ratings = rating.NewDense[node](len(f.clusters))
	return &g
}

func (f *forest) term(c clusterSums) float64 {
	return state.NormalizedCut.Term(min(c.links, c.volume), c.volume, c.weight, f.limit.Least)
}

func (f *forest) find(c node) node {
	for f.parent[c] != c {
		f.parent[c], c = f.parent[f.parent[c]], f.parent[f.parent[c]]
	}
	return c
}

// merger is a cluster's best merge when it was last looked at.
type merger struct {
	gain          float64
	cluster, with node
	links         weight
}

func (f *forest) union(a, b node, links weight) clusterSums {
	s, t := f.clusters[a], f.clusters[b]
	return clusterSums{s.links + t.links + 2*links, s.volume + t.volume, s.weight + t.weight}
}

// bestMerger also renames and sums the cluster's edges. A cluster that is to merge with no
// neighbour names itself.
func (f *forest) bestMerger(c node) merger {
	f.ratings.Clear()
	for _, e := range f.edges[c] {
		if to := f.find(e.to); to != c {
			f.ratings.Add(to, weight(e.weight))
		}
	}
	own, best, edges := f.clusters[c], merger{gain: math.Inf(-1), cluster: c, with: c}, f.edges[c][:0]
	for _, to := range f.ratings.Keys {
		links := f.ratings.Weights[to]
		edges = append(edges, edge{to, float32(links)})
		if both := f.union(c, to, links); both.weight <= f.limit.Most {
			if gain := f.term(both) - f.terms[c] - f.terms[to]; gain > best.gain || gain == best.gain && to < best.with {
				best = merger{gain, c, to, links}
			}
		}
	}
	f.edges[c] = edges
	// Underloaded clusters lose nothing by sharing a block, adjacent or not. The tightest go first.
	if best.gain < 0 && own.weight < f.limit.Least && f.packing {
		return merger{gain: -1e-9 * (1 - float64(own.links)/float64(max(1, own.volume))), cluster: c, with: c}
	}
	return best
}

// merge returns the root of the two.
func (f *forest) merge(a, b node, links weight) node {
	if len(f.edges[a]) < len(f.edges[b]) {
		a, b = b, a
	}
	f.parent[b], f.clusters[a] = a, f.union(a, b, links)
	f.terms[a], f.edges[a], f.edges[b] = f.term(f.clusters[a]), append(f.edges[a], f.edges[b]...), nil
	return a
}

// mergeDownTo keeps each cluster's best merger in a heap. An entry may be out of date, so it is
// worked out anew when it comes to the top. It returns the sum of the clusters' terms.
func (f *forest) mergeDownTo(k int) (terms float64) {
	left := len(f.clusters)
	queue := newMergerQueue(left)
	for c := range node(left) {
		queue.set(c, f.bestMerger(c).gain)
	}
	join := func(a, b node, links weight) node {
		queue.remove(a)
		queue.remove(b)
		root := f.merge(a, b, links)
		queue.set(root, f.bestMerger(root).gain)
		left--
		return root
	}
	bin, open, requeued := node(0), false, 0
	for left > k && queue.top().gain > math.Inf(-1) {
		expected := queue.top().gain
		switch m := f.bestMerger(queue.top().cluster); {
		case m.gain < expected && (requeued < requeuesEach*(len(f.clusters)-left+1) || math.IsInf(m.gain, -1)):
			queue.set(m.cluster, m.gain)
			requeued++
		case m.with != m.cluster:
			join(m.cluster, m.with, m.links)
		case open && f.find(bin) != m.cluster && f.clusters[f.find(bin)].weight < f.limit.Least:
			bin = join(f.find(bin), m.cluster, f.ratings.Weights[f.find(bin)])
		default:
			bin, open = m.cluster, true
			queue.set(bin, math.Inf(-1))
		}
	}
	// What is left has no neighbour with room.
	for c := range node(len(f.clusters)) {
		if f.parent[c] == c {
			queue.set(c, -float64(f.clusters[c].weight))
		}
	}
	for ; left > k; left-- {
		a := queue.top().cluster
		queue.remove(a)
		b := queue.top().cluster
		queue.remove(b)
		root := f.merge(a, b, 0)
		queue.set(root, -float64(f.clusters[root].weight))
	}
	for c, term := range f.terms {
		if f.parent[c] == node(c) {
			terms += term
		}
	}
	return terms
}
