package generate

import (
	"cmp"
	"math"
	"slices"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// lfr is the benchmark of Lancichinetti, Fortunato and Radicchi (2008): degrees and cluster
// sizes follow power laws, and a share mu of each vertex's edges leaves its cluster.
//
// The places are cut into districts, each with room for many clusters. One rank fits a
// district's vertices into its clusters and wires those inside; the edges between clusters
// are then drawn over the whole graph.
type lfr struct {
	n, districts   uint64
	mu             float64
	degrees, sizes powerLaw
	key            hash.Key
}

const (
	// largestPerDistrict is how many clusters of the greatest size a district could hold.
	largestPerDistrict = 32
	maxLFRSize         = 1 << 20
)

func newLFR(p *parameters) Generator {
	n := p.integer("n", required, 4, math.MaxInt32)
	mu := p.real("mu", 0.3, 1)
	maxSize := p.integer("max-size", min(256, (n+1)/2), 2, min(n, maxLFRSize))
	minSize := p.integer("min-size", min(16, maxSize/2+1), 2, maxSize)
	maxDegree := p.integer("max-degree", min(128, maxSize/2), 1, min(n-1, maxLFRSize))
	minDegree := p.integer("min-degree", min(16, (maxDegree+1)/2), 1, maxDegree)
	g := &lfr{
		n: uint64(n), districts: uint64(max(1, n/(largestPerDistrict*maxSize))), mu: mu,
		degrees: newPowerLaw(minDegree, maxDegree, p.real("degree-exponent", 2, 10)),
		sizes:   newPowerLaw(minSize, maxSize, p.real("size-exponent", 1, 10)),
		key:     hash.Key(p.integer("seed", 1, 0, math.MaxInt64)).Phase("lfr"),
	}
	if inside := (1 - mu) * float64(maxDegree); inside >= float64(maxSize) {
		p.fail("a vertex of max-degree=%d has %.0f neighbours in its cluster: max-size=%d is too small", maxDegree, inside, maxSize)
	}
	if mu*float64(maxDegree) > float64(n-maxSize) {
		p.fail("a cluster of max-size=%d leaves too few vertices outside it for mu=%v", maxSize, mu)
	}
	for _, places := range []int64{n / int64(g.districts), (n-1)/int64(g.districts) + 1} {
		if !g.divisible(int(places)) {
			p.fail("clusters of %d to %d vertices cannot add up to %d: widen the range", minSize, maxSize, places)
		}
	}
	return g
}

func (g *lfr) Vertices() int64 { return int64(g.n) }
func (g *lfr) Edges() int64    { return int64(float64(g.n) * g.degrees.mean() / 2) }

// divisible reports whether some clusters of allowed sizes have this many vertices in all.
func (g *lfr) divisible(places int) bool {
	return places >= 0 && places/g.sizes.least*g.sizes.most >= places
}

// clustersOf returns the clusters of a district, largest first.
func (g *lfr) clustersOf(district uint64) []span {
	random := stream{key: g.key.Phase("sizes").Step(int(district))}
	start, end := scale(district, g.n, g.districts), scale(district+1, g.n, g.districts)
	var clusters []span
	for start < end {
		size := g.sizes.draw(&random)
		for !g.divisible(int(end-start) - size) {
			if size--; size < g.sizes.least {
				size = g.sizes.most
			}
		}
		clusters = append(clusters, span{start, start + uint64(size)})
		start += uint64(size)
	}
	slices.SortStableFunc(clusters, func(a, b span) int { return cmp.Compare(b.size(), a.size()) })
	return clusters
}

func (s span) size() int { return int(s.end - s.start) }

// demand is the number of a vertex's edges within its cluster, and to others.
type demand struct{ inside, outside int }

// settle draws a district's vertices and returns those of each cluster. The most demanding
// choose first, each a random free place among the clusters that are large enough.
func (g *lfr) settle(clusters []span, random *stream) [][]demand {
	var vertices []demand
	for _, cluster := range clusters {
		for range cluster.size() {
			degree := g.degrees.draw(random)
			// Rounding at random keeps the mean share at mu.
			outside := min(degree, int(float64(g.mu*float64(degree))+float64(hash.Unit(random.next()))))
			vertices = append(vertices, demand{degree - outside, outside})
		}
	}
	slices.SortStableFunc(vertices, func(a, b demand) int { return cmp.Compare(b.inside, a.inside) })
	members := make([][]demand, len(clusters))
	var free []int // the cluster of each free place
	opened := 0
	for _, v := range vertices {
		for ; opened < len(clusters) && (len(free) == 0 || clusters[opened].size() > v.inside); opened++ {
			free = append(free, slices.Repeat([]int{opened}, clusters[opened].size())...)
		}
		at := random.below(len(free))
		members[free[at]] = append(members[free[at]], v)
		free[at], free = free[len(free)-1], free[:len(free)-1]
	}
	return members
}

func (g *lfr) Generate(c comm.Comm, edges *build.Edges) {
	ids, stubKey := newShuffle(g.key.Phase("ids"), g.Vertices()), g.key.Phase("stubs")
	add := func(a, b uint64) { edges.Add(ids.of(a), ids.of(b), 1) }
	var stubs []stub
	var inside wiring
	for district := uint64(c.Rank()); district < g.districts; district += uint64(c.Size()) {
		clusters, random := g.clustersOf(district), &stream{key: g.key.Phase("vertices").Step(int(district))}
		for i, members := range g.settle(clusters, random) {
			first := clusters[i].start
			for _, e := range inside.wire(members, random) {
				add(first+uint64(e[0]), first+uint64(e[1]))
			}
			for at, v := range members {
				place := first + uint64(at)
				for k := range uint64(v.outside) {
					stubs = append(stubs, stub{stubKey.Of(place*maxLFRSize + k), uint32(place), uint32(first)})
				}
			}
		}
	}
	pairStubs(c, stubs, add)
}

func (g *lfr) Truth(c comm.Comm, layout partition.Layout) []partition.Label {
	var own [][]span
	before := make([]int64, g.districts+1)
	for district := uint64(c.Rank()); district < g.districts; district += uint64(c.Size()) {
		own = append(own, g.clustersOf(district))
		before[district+1] = int64(len(own[len(own)-1]))
	}
	comm.Sum(c, before...)
	for district := range g.districts {
		before[district+1] += before[district]
	}
	truth := newTruthMail(c, layout, g.key)
	for turn, clusters := range own {
		for i, cluster := range clusters {
			for place := cluster.start; place < cluster.end; place++ {
				truth.set(place, uint64(before[c.Rank()+turn*c.Size()])+uint64(i))
			}
		}
	}
	return truth.deliver()
}
