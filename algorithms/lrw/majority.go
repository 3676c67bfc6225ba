package lrw

import (
	"math"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/rating"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

// rule says how vertices follow their neighbours. A vertex goes to the cluster that has most of its
// edge weight, less resolution times what a random graph with the same degrees would give it.
type rule struct {
	resolution float64
	sweeps     int
}

// grouping finds the vertices that share a walk. Its groups must be parts of communities, since nothing
// divides them again. So its resolution grows with the graph: for a vertex of mean degree, a group
// is worth one edge less for each membersPerEdge members.
func grouping(vertices, edges int64) rule {
	const membersPerEdge, leastResolution = 20, 16
	meanDegree := float64(max(1, 2*edges)) / float64(max(1, vertices))
	return rule{resolution: max(leastResolution, float64(vertices)/(membersPerEdge*meanDegree)), sweeps: 3}
}

var (
	// plainMajority lets a cluster's size settle only ties: the same weight is a denser link to a smaller one.
	plainMajority = rule{resolution: 0x1p-24, sweeps: 8}
	// excessMajority raises modularity, so a cluster cannot draw vertices by its size alone.
	excessMajority = rule{resolution: 1, sweeps: 24}
)

const (
	// Vertices move in this many batches a sweep. All at once, two neighbours could trade
	// clusters for ever.
	batches = 4
	// After a sweep that moves one vertex in this many, all are looked at again.
	verticesPerEarlyMove = 4
	// A sweep is the last if it moves at most one vertex in this many.
	verticesPerLateMove = 1000
	// Sizes are summed anew once one vertex in this many has moved.
	verticesPerStaleMove = 64
)

// packedCluster holds a cluster's name above its size, which is a float32 without its sign and
// lowest bits. So an arc costs one cache miss, and no rank needs a table of clusters. None is zero.
type packedCluster uint64

const sizeBits = 24

func pack(cluster name, size partition.Weight) packedCluster {
	return packedCluster(cluster)<<sizeBits | packedCluster(math.Float32bits(float32(max(1, size)))>>(31-sizeBits))
}

func (p packedCluster) name() name { return name(p >> sizeBits) }

func (p packedCluster) size() float64 {
	return float64(math.Float32frombits(uint32(p) << (32 - sizeBits) >> 1))
}

// voter moves the vertices of a graph between clusters.
type voter struct {
	input
	// sizes, by Local, add up to those in cells. They are the degrees, except for the plain majority.
	sizes     []partition.Weight
	totalSize float64
	cells     []packedCluster
	moves     *ghost.Channel[packedCluster]

	ratings rating.Hashed[packedCluster]
	keys    []packedCluster
	ones    []partition.Weight
}

func newVoter(in input) *voter {
	return &voter{
		input: in, sizes: in.Volume, totalSize: in.totalVolume,
		cells: mem.Make[packedCluster](in.Cells()), moves: ghost.NewChannel[packedCluster](in.Graph),
	}
}

// separate makes each vertex a cluster of its own. Collective.
func (m *voter) separate() {
	for v := range m.Owned() {
		m.cells[m.Cell(v)] = pack(name(m.Vertex(v)), m.sizes[v])
	}
	ghost.Share(m.Graph, m.cells)
}

// assign puts the owned vertices in the given clusters. Collective.
func (m *voter) assign(clusters []name) {
	for v, size := range totalsOf(m.Comm(), clusters, m.sizes) {
		m.cells[m.Cell(partition.Local(v))] = pack(clusters[v], size)
	}
	ghost.Share(m.Graph, m.cells)
}

// clusters returns those of the owned vertices.
func (m *voter) clusters() []name {
	clusters := make([]name, m.Owned())
	for v := range m.Owned() {
		clusters[v] = m.cells[m.Cell(v)].name()
	}
	return clusters
}

// follow moves vertices by a rule. After the first sweep it looks only at those whose neighbours'
// moves could have changed their choice. Collective.
func (m *voter) follow(r rule, key hash.Key) {
	type departure struct {
		v    partition.Local
		from packedCluster
	}
	var departures []departure
	active, penalty := state.NewActiveSet(m.Graph), r.resolution/m.totalSize
	var stale int64
	for sweep := range r.sweeps {
		moved, ties := int64(0), key.Phase("ties").Step(sweep)
		departures = departures[:0]
		for _, batch := range m.Batches(key.Step(sweep), batches, active.Has) {
			before := len(departures)
			for i, v := range batch {
				m.LookAhead(batch, i)
				to, lead := m.choose(v, penalty, ties)
				active.Settle(v, partition.Weight(min(lead, m.totalVolume)))
				if from := m.cells[m.Cell(v)]; to != from {
					departures = append(departures, departure{v, from})
					m.moves.Set(v, to)
				}
			}
			count := []int64{int64(len(departures) - before)}
			m.moves.FlushAndSum(m.cells, count)
			moved += count[0]
		}
		if moved <= m.Vertices()/verticesPerLateMove || sweep == r.sweeps-1 {
			return
		}
		if moved > m.Vertices()/verticesPerEarlyMove {
			active.ActivateAll()
		} else {
			for _, d := range departures {
				state.Charge(active, d.v, m.cells, d.from)
			}
			active.Update()
		}
		if stale += moved; stale > m.Vertices()/verticesPerStaleMove {
			m.assign(m.clusters())
			stale = 0
		}
	}
}

// choose returns the cluster where v belongs, and a lower bound on the lead of its present one
// over all others. A move needs a strict gain.
func (m *voter) choose(v partition.Local, penalty float64, ties hash.Key) (best packedCluster, lead float64) {
	row, weights := m.Neighbors(v), m.Weights(v)
	own, degree := m.cells[m.Cell(v)], m.Volume[v]
	prefetch.Each(m.cells, row)
	m.keys = mem.Resize(m.keys, len(row))
	keys, inside := m.keys, partition.Weight(0)
	if weights == nil {
		keys = keys[:gatherForeign(keys, row, m.cells, own)]
		for len(m.ones) < len(keys) {
			m.ones = append(m.ones, 1)
		}
		weights, inside = m.ones, partition.Weight(len(row)-len(keys))
	} else {
		for arc, cell := range row {
			keys[arc] = m.cells[cell]
			inside += weights[arc] * partition.Weight(mem.Bit(keys[arc] == own))
		}
	}
	// The conversions of products forbid fused multiply-adds, which would differ between processors.
	rate := penalty * float64(degree) * float64(mem.Bit(len(row) > 1)) // a leaf belongs with its neighbour, however large
	stay := float64(inside) - float64(rate*max(0, own.size()-float64(m.sizes[v])))
	if lead = stay - float64(degree-inside); lead >= 0 {
		return own, lead
	}
	best, most := own, math.Inf(-1)
	for _, slot := range m.ratings.Count(keys, weights) {
		e := m.ratings.Take(slot)
		merit := float64(e.Weight) - float64(rate*e.Key.size())
		if merit >= most && e.Key != own && (merit > most || ties.Of(uint64(e.Key.name())) < ties.Of(uint64(best.name()))) {
			best, most = e.Key, merit
		}
	}
	if most <= stay {
		best = own
	}
	return best, stay - most
}

// gatherForeign lists the clusters of a row other than own, without a branch, and returns their number.
//
//go:noinline
func gatherForeign(keys []packedCluster, row []ghost.Cell, cells []packedCluster, own packedCluster) (n int) {
	for _, cell := range row {
		key := cells[cell]
		keys[n] = key
		n += mem.Bit(key != own)
	}
	return n
}
