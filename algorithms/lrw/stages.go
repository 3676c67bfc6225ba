package lrw

import (
	"math"

	"pgem/algorithms/internal/rowcache"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// unclustered is the cluster of a vertex that has none yet.
const unclustered name = -1

// stageEnds cut a random order of the vertices into stages, in 64ths. Early stages are small,
// since each of their walks can spare many later ones.
var stageEnds = [...]uint64{2, 6, 12, 20, 32, 46}

// exploration gives every vertex an attractor, and gathers the attractors' significant vertices.
type exploration struct {
	g        *ghost.Graph
	options  Options
	explorer *explorer
	order    hash.Key

	attractors []name // by partition.Local
	features   featureSet
	claims     *comm.Mailbox[claim]
}

// claim asks an owner to put a vertex in a cluster. The strongest claim of a stage wins.
type claim struct {
	cluster  name
	vertex   partition.Local
	strength mass
}

// ownWalk is the strength of the claim that a seed's walk makes on the seed.
const ownWalk mass = math.MaxUint32

// newExploration is collective.
func newExploration(g *ghost.Graph, rows rowcache.Rows, o Options) *exploration {
	s := &exploration{
		g: g, options: o, explorer: newExplorer(g, rows, o), order: hash.Key(o.Seed).Phase("stages"),
		attractors: make([]name, g.Owned()), claims: comm.NewMailbox[claim](g.Comm()),
	}
	s.explorer.cache.Preload()
	for v := range s.attractors {
		s.attractors[v] = unclustered
	}
	return s
}

// exploreInStages is Algorithm 3: vertices that earlier walks found significant need no walk
// of their own. Collective.
func (s *exploration) exploreInStages() {
	for _, end := range stageEnds {
		s.exploreUpTo(end << 58)
	}
	s.exploreAll()
}

// exploreAll walks from every unclustered vertex. Collective.
func (s *exploration) exploreAll() { s.exploreUpTo(math.MaxUint64) }

// exploreUpTo walks from the unclustered vertices up to a place in the random order. Collective.
func (s *exploration) exploreUpTo(last uint64) {
	var seeds []partition.Vertex
	var later int64
	for v, attractor := range s.attractors {
		switch vertex := s.g.Vertex(partition.Local(v)); {
		case attractor != unclustered:
		case s.order.Of(uint64(vertex)) <= last:
			seeds = append(seeds, vertex)
		default:
			later++
		}
	}
	later = comm.Sum(s.g.Comm(), later)[0]
	s.explorer.explore(seeds, func(o outcome) { s.record(o, last) }, func(left int64) {
		s.options.OnProgress(1 - float64(left+later)/float64(max(1, s.g.Vertices())))
	})
	s.settleClaims()
}

// record notes a walk's significant vertices, and claims its seed and those of later stages.
func (s *exploration) record(o outcome, last uint64) {
	cluster := s.features.addWalk(o, s.options.Tau, 0)
	claimVertex := func(v partition.Vertex, strength mass) {
		owner, local := s.g.Locate(v)
		s.claims.Put(owner, claim{cluster, local, strength})
	}
	claimVertex(o.seed, ownWalk)
	for _, v := range o.vector {
		if o.significant(v, s.options.Tau) && s.order.Of(uint64(v.vertex)) > last {
			claimVertex(v.vertex, v.mass)
		}
	}
}

// settleClaims is collective.
func (s *exploration) settleClaims() {
	strongest := make([]mass, len(s.attractors)) // stays zero for those of earlier stages
	for _, claims := range s.claims.Exchange() {
		for _, c := range claims {
			held, strength := &s.attractors[c.vertex], strongest[c.vertex]
			if *held == unclustered || strength != 0 && (c.strength > strength || c.strength == strength && c.cluster < *held) {
				*held, strongest[c.vertex] = c.cluster, c.strength
			}
		}
	}
}
