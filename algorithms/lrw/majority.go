package lrw

import (
	"slices"

	"pgem/algorithms/internal/rating"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

const (
	// Vertices move in this many batches a sweep. All at once, two neighbours could trade
	// clusters for ever.
	batches = 4
	// The pass ends with a sweep that moves at most one vertex in this many, or after maxSweeps.
	verticesPerLateMove = 1000
	maxSweeps           = 8
)

// followMajority moves each vertex to the cluster that has most of its edge weight, sweep after
// sweep, and returns the new clusters of the owned vertices. Collective.
func followMajority(g *ghost.Graph, clusters []name, seed uint64) []name {
	key := hash.Key(seed).Phase("majority")
	r := rater{g: g, cells: ghost.Spread(g, clusters), sizes: mem.Make[int64](g.Cells()), ties: key}
	// Batches count from 1. A vertex that clearly belonged when it was last rated still does,
	// unless a neighbour has moved since; these bytes tell so faster than the clusters could.
	var now uint8
	movedAt, clearAt := make([]uint8, g.Cells()), make([]uint8, g.Owned())
	type move struct {
		cluster name
		size    int64
	}
	moves := ghost.NewChannel[move](g)
	for sweep := range maxSweeps {
		for v, size := range sizesOf(g.Comm(), clusters) {
			r.sizes[g.Cell(partition.Local(v))] = size
		}
		ghost.Share(g, r.sizes)
		var moved int64
		for _, batch := range randomBatches(g, key.Step(sweep)) {
			now++
			for _, v := range batch {
				if clearAt[v] > latest(movedAt, g.Neighbors(v)) {
					continue
				}
				to, better, tied := r.bestCluster(v)
				if clearAt[v] = now * uint8(mem.Bit(!tied)); better {
					clusters[v] = to.cluster
					moves.Set(v, move{to.cluster, to.size})
					moved++
				}
			}
			for _, updates := range moves.Receive() {
				for _, u := range updates {
					r.cells[u.Cell], r.sizes[u.Cell], movedAt[u.Cell] = u.Value.cluster, u.Value.size, now
				}
			}
		}
		if comm.Sum(g.Comm(), moved)[0] <= g.Vertices()/verticesPerLateMove {
			break
		}
	}
	return clusters
}

func latest(times []uint8, cells []ghost.Cell) (last uint8) {
	for _, cell := range cells {
		last = max(last, times[cell])
	}
	return last
}

func randomBatches(g *ghost.Graph, key hash.Key) (lists [batches][]partition.Local) {
	for i := range lists {
		lists[i] = make([]partition.Local, 0, g.Owned()/batches+g.Owned()/64)
	}
	for v := range g.Owned() {
		batch := &lists[key.Of(uint64(g.Vertex(v)))%batches]
		*batch = append(*batch, v)
	}
	return lists
}

// sizesOf returns how often each of these clusters is listed on all ranks. Collective.
func sizesOf(c comm.Comm, clusters []name) []int64 {
	return ask(c, clusters, func(n name) int { return n.owner(c) }, func(questions []question) func(name) int64 {
		sizes := map[name]int64{}
		for _, q := range questions {
			sizes[q.name] += q.times
		}
		return func(n name) int64 { return sizes[n] }
	})
}

// joinSurrounding puts each unclustered vertex in the cluster that has more than half of its
// edge weight, if there is one. Collective.
func joinSurrounding(g *ghost.Graph, clusters []name) {
	r := rater{g: g, cells: ghost.Spread(g, clusters)}
	for v := range g.Owned() {
		if clusters[v] != unclustered {
			continue
		}
		degree := g.Degree(v)
		for _, slot := range r.count(v) {
			if entry := r.ratings.Take(slot); 2*entry.Weight > degree {
				clusters[v] = entry.Key.cluster()
			}
		}
	}
}

// rater weighs the clusters around a vertex.
type rater struct {
	g     *ghost.Graph
	cells []name
	sizes []int64 // of each cell's cluster, when the sweep began
	ties  hash.Key

	ratings rating.Hashed[ratingKey]
	keys    []ratingKey // of the row that was counted last
	ones    []partition.Weight
}

// ratingKey is a cluster's name, shifted so that none is zero, not even unclustered.
type ratingKey uint64

const keyShift = 1 - unclustered

func (k ratingKey) cluster() name { return name(k) - keyShift }

// candidate is a cluster that a vertex could join.
type candidate struct {
	cluster name
	weight  partition.Weight
	size    int64
}

func weightAt(weights []partition.Weight, arc int) partition.Weight {
	if weights == nil {
		return 1
	}
	return weights[arc]
}

// count sums v's edges by cluster. The caller must take each slot from the rating map.
func (r *rater) count(v partition.Local) []rating.Slot {
	neighbors, weights := r.g.Neighbors(v), r.g.Weights(v)
	keys := mem.Resize(r.keys, len(neighbors))
	for arc, cell := range neighbors {
		keys[arc] = ratingKey(r.cells[cell] + keyShift)
	}
	if r.keys = keys; weights == nil {
		for len(r.ones) < len(keys) {
			r.ones = append(r.ones, 1)
		}
		weights = r.ones
	}
	return r.ratings.Count(keys, weights)
}

// bestCluster returns the cluster with the most weight at v, whether that is a move, and
// whether another has as much. Of equals the smaller wins, since the same weight then joins v
// to a larger share of it.
func (r *rater) bestCluster(v partition.Local) (best candidate, better, tied bool) {
	own := candidate{cluster: r.cells[r.g.Cell(v)]}
	neighbors, weights := r.g.Neighbors(v), r.g.Weights(v)
	for arc, cell := range neighbors {
		own.weight += weightAt(weights, arc) * partition.Weight(mem.Bit(r.cells[cell] == own.cluster))
	}
	if 2*own.weight > r.g.Degree(v) {
		return own, false, false
	}
	ties, arc := r.ties.Step(int(r.g.Vertex(v))), 0
	best = own
	best.size = r.sizes[r.g.Cell(v)]
	for _, slot := range r.count(v) {
		entry := r.ratings.Take(slot)
		if entry.Weight < best.weight || entry.Key.cluster() == own.cluster {
			continue
		}
		// Clusters come in the order of the row, so one scan finds a member of each.
		arc += slices.Index(r.keys[arc:], entry.Key)
		other := candidate{entry.Key.cluster(), entry.Weight, r.sizes[neighbors[arc]]}
		tied = other.weight == best.weight
		// Sizes are compared as they would be with v, and at equal size v stays.
		smaller := best.size - int64(mem.Bit(!better)) - other.size
		if other.weight > best.weight || smaller > 0 ||
			smaller == 0 && better && ties.Of(uint64(other.cluster)) < ties.Of(uint64(best.cluster)) {
			best, better = other, true
		}
	}
	return best, better, tied
}
