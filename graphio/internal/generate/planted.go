package generate

import (
	"math"
	"math/bits"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// planted is the model G(n, p, c, q) of Zhang et al., "Limited random walk algorithm for big
// graph data clustering", Section 5.1: c clusters of equal size, in which a vertex expects q
// times as many neighbours as outside. Every pair is an edge independently of the others.
type planted struct {
	n, clusters    uint64
	degree         float64
	inside, across *gaps
	key            hash.Key
}

func newPlanted(p *parameters) Generator {
	n := p.integer("n", required, 2, maxVertices)
	clusters := p.integer("clusters", min(4, n/2), 1, min(n/2, math.MaxInt32))
	degree := p.real("degree", 16, float64(n-1))
	q := p.real("q", 4, 1e9)
	size, outside := float64(n)/float64(clusters), degree/(q+1)
	inside, across := degree/(size-1), 0.0
	if clusters > 1 {
		inside, across = (degree-outside)/(size-1), outside/(float64(n)-size)
	}
	if inside > 1 || across > 1 {
		p.fail("degree=%v with q=%v needs more neighbours than %d clusters of %.4g vertices offer", degree, q, clusters, size)
	}
	key := hash.Key(p.integer("seed", 1, 0, math.MaxInt64)).Phase("planted")
	return &planted{uint64(n), uint64(clusters), degree, newGaps(inside), newGaps(across), key}
}

func (g *planted) Vertices() int64 { return int64(g.n) }
func (g *planted) Edges() int64    { return int64(min(maxEdges, float64(g.n)*g.degree/2)) }

func (g *planted) cluster(place uint64) uint64 { return scale(place, g.clusters, g.n) }

// end returns the first place after a place's cluster.
func (g *planted) end(place uint64) uint64 {
	return g.n - scale(g.clusters-g.cluster(place)-1, g.n, g.clusters)
}

// Generate lets each place draw its later neighbours. Early places have more of those, so the
// ranks take turns.
func (g *planted) Generate(c comm.Comm, edges *build.Edges) {
	ids, draws := newShuffle(g.key.Phase("ids"), g.Vertices()), g.key.Phase("draws")
	for place := uint64(c.Rank()); place < g.n; place += uint64(c.Size()) {
		id, random := ids.of(place), stream{key: draws.Step(int(place))}
		draw := func(among span, gaps *gaps) {
			for other := among.start + gaps.draw(random.next()); other < among.end; other += 1 + gaps.draw(random.next()) {
				edges.Add(id, ids.of(other), 1)
			}
		}
		draw(span{place + 1, g.end(place)}, g.inside)
		draw(span{g.end(place), g.n}, g.across)
	}
}

func (g *planted) Truth(c comm.Comm, layout partition.Layout) []partition.Label {
	truth := newTruthMail(c, layout, g.key)
	for place := uint64(c.Rank()); place < g.n; place += uint64(c.Size()) {
		truth.set(place, g.cluster(place))
	}
	return truth.deliver()
}

// gaps draws how many pairs are passed over before the next edge, so that the cost follows
// the edges and not the pairs.
type gaps struct {
	// misses[k] is the chance that 2^k pairs in a row are no edges, in units of 2^-64.
	misses []uint64
}

func newGaps(chance float64) *gaps {
	g := &gaps{}
	if chance >= 1 {
		return g
	}
	for miss := ^uint64(math.Ldexp(chance, 64)); miss > 0 && 1<<len(g.misses) <= int64(maxVertices); miss, _ = bits.Mul64(miss, miss) {
		g.misses = append(g.misses, miss)
	}
	return g
}

// draw finds, bit by bit, the longest gap whose chance is still above random.
func (g *gaps) draw(random uint64) (gap uint64) {
	chance := uint64(math.MaxUint64)
	for k := len(g.misses) - 1; k >= 0; k-- {
		if longer, _ := bits.Mul64(chance, g.misses[k]); longer > random {
			chance, gap = longer, gap|1<<k
		}
	}
	return gap
}
