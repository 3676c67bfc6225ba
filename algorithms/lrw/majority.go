package lrw

import (
	"math/bits"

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
	p := poll{g: g, cells: ghost.Spread(g, clusters), sizes: mem.Make[int64](g.Cells()), ties: key}
	// Batches count from 1. A vertex that clearly belonged when it was last polled still does,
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
			p.sizes[g.Cell(partition.Local(v))] = size
		}
		ghost.Share(g, p.sizes)
		var moved int64
		for _, batch := range deal(g, key.Step(sweep)) {
			now++
			for _, v := range batch {
				if clearAt[v] > latest(movedAt, g.Neighbors(v)) {
					continue
				}
				to, better, tied := p.bestCluster(v)
				if clearAt[v] = now * uint8(mem.Bit(!tied)); better {
					clusters[v] = to.cluster
					moves.Set(v, move{to.cluster, p.sizes[to.witness]})
					moved++
				}
			}
			for _, updates := range moves.Receive() {
				for _, u := range updates {
					p.cells[u.Cell], p.sizes[u.Cell], movedAt[u.Cell] = u.Value.cluster, u.Value.size, now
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

func deal(g *ghost.Graph, key hash.Key) (dealt [batches][]partition.Local) {
	for i := range dealt {
		dealt[i] = make([]partition.Local, 0, g.Owned()/batches+g.Owned()/64)
	}
	for v := range g.Owned() {
		batch := &dealt[key.Of(uint64(g.Vertex(v)))%batches]
		*batch = append(*batch, v)
	}
	return dealt
}

// sizesOf returns how often each of these clusters is listed on all ranks. Collective.
func sizesOf(c comm.Comm, clusters []name) []int64 {
	return ask(c, clusters, func(n name) int { return n.keeper(c) }, func(questions []question) func(name) int64 {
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
	p := poll{g: g, cells: ghost.Spread(g, clusters)}
	for v := range g.Owned() {
		if clusters[v] != unclustered {
			continue
		}
		degree := g.Degree(v)
		for _, vote := range p.count(v) {
			if 2*vote.weight > degree {
				clusters[v] = vote.cluster
			}
		}
	}
}

// poll weighs the clusters around a vertex.
type poll struct {
	g     *ghost.Graph
	cells []name
	sizes []int64 // of each cell's cluster, when the sweep began
	ties  hash.Key

	votes []vote
	table []uint32 // a hash table of positions in votes, from 1
}

type vote struct {
	cluster name
	weight  partition.Weight
	witness ghost.Cell // a neighbour in the cluster
}

func weightAt(weights []partition.Weight, arc int) partition.Weight {
	if weights == nil {
		return 1
	}
	return weights[arc]
}

// count returns the weight of v's edges to each cluster, in no particular order.
func (p *poll) count(v partition.Local) []vote {
	neighbors, weights := p.g.Neighbors(v), p.g.Weights(v)
	width := bits.Len(uint(len(neighbors))) + 1
	table, votes := mem.Resize(p.table, 1<<width), p.votes[:0]
	clear(table)
	for arc, cell := range neighbors {
		cluster := p.cells[cell]
		at := int(uint64(cluster) * 0x9e3779b97f4a7c15 >> (64 - width))
		for table[at] != 0 && votes[table[at]-1].cluster != cluster {
			at = (at + 1) & (len(table) - 1)
		}
		if table[at] == 0 {
			votes = append(votes, vote{cluster: cluster, witness: cell})
			table[at] = uint32(len(votes))
		}
		votes[table[at]-1].weight += weightAt(weights, arc)
	}
	p.table, p.votes = table, votes
	return votes
}

// bestCluster returns the cluster with the most weight at v, whether that is a move, and
// whether another has as much. Of equals the smaller wins, since the same weight then joins v
// to a larger share of it.
func (p *poll) bestCluster(v partition.Local) (best vote, better, tied bool) {
	own := vote{cluster: p.cells[p.g.Cell(v)], witness: p.g.Cell(v)}
	weights := p.g.Weights(v)
	for arc, cell := range p.g.Neighbors(v) {
		own.weight += weightAt(weights, arc) * partition.Weight(mem.Bit(p.cells[cell] == own.cluster))
	}
	if 2*own.weight > p.g.Degree(v) {
		return own, false, false
	}
	ties := p.ties.Step(int(p.g.Vertex(v)))
	best = own
	for _, rival := range p.count(v) {
		if rival.weight < best.weight || rival.cluster == own.cluster {
			continue
		}
		tied = rival.weight == best.weight
		// Sizes are compared as they would be with v, and at equal size v stays.
		smaller := p.sizes[best.witness] - int64(mem.Bit(!better)) - p.sizes[rival.witness]
		if rival.weight > best.weight || smaller > 0 ||
			smaller == 0 && better && ties.Of(uint64(rival.cluster)) < ties.Of(uint64(best.cluster)) {
			best, better = rival, true
		}
	}
	return best, better, tied
}
