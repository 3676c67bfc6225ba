// Package lrw returns communities found by limited random walks, without being told their
// number: a label for every vertex from Cluster, and the community around a vertex from Local.
//
// A walk spreads a probability vector from its seed, raising it to a power r and normalising
// it after each step, until it settles around an attractor. Seeds with the same attractor form
// a cluster, and clusters whose significant vertices overlap are merged. On a large graph, the
// vertices of a tight group share one walk, which steps from group to group.
//
// The method is that of Zhang, Raitoharju, Kiranyaz and Gabbouj, "Limited random walk algorithm
// for big graph data clustering" (2016). docs/lrw.md lists where the defaults depart from it.
// Results are the same at any rank count and cache size.
package lrw

import (
	"slices"

	"pgem/algorithms/internal/components"
	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/power"
	"pgem/partition"
)

// Result is one rank's share of a clustering.
type Result struct {
	// Labels holds the cluster of each owned vertex, indexed by partition.Local. Clusters are
	// connected, and numbered from 0 in the order of their first vertices.
	Labels []partition.Label
	// Clusters is their number in the whole graph.
	Clusters int
}

// Cluster puts every vertex of g in exactly one cluster. Collective.
func Cluster(g *ghost.Graph, o Options) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	m := newVoter(newInput(g))
	switch large := g.Vertices() > largeAbove; {
	case o.Preset == Paper || o.Stages == Off:
		fromVertices(m, o.or(defaultsFor(o.Preset, g.Vertices(), g.Edges())))
	case large || o.Stages == On:
		fromGroups(m, o.or(groupDefaults()))
	default:
		fromEither(m, o)
	}
	// Seeds far apart can share an attractor, and the majority can take a cluster's middle away.
	return number(g, mem.Cast[name](components.Find(g, m.cells)))
}

// input is the graph to be clustered, as a level whose weights count vertices and arcs.
type input struct {
	*state.Level
	totalVolume float64
}

// The weights of a level.
const members, memberArcs = 0, 1

// newInput is collective.
func newInput(g *ghost.Graph) input {
	lv := state.NewLevel(g, state.Thresholds{})
	total, _ := lv.Weigh(0)
	lv.Weight = [][]partition.Weight{members: slices.Repeat([]partition.Weight{1}, int(g.Owned()))}
	if g.Weighted() { // or else the volume counts the arcs
		lv.Weight = append(lv.Weight, make([]partition.Weight, g.Owned()))
		for v := range g.Owned() {
			lv.Weight[memberArcs][v] = partition.Weight(len(g.Neighbors(v)))
		}
	}
	return input{lv, float64(max(1, total))}
}

// modularity is that of the owned vertices' clusters, which it overwrites. Collective.
func (in input) modularity(clusters []name) float64 {
	return modularityOf(in.Contract(contraction.NewMapping(in.Graph, mem.Cast[partition.Vertex](clusters))), in.totalVolume)
}

// fromVertices is the paper's method, in which each walk starts from a single vertex. Like the next
// two functions it leaves the clusters in m. Collective.
func fromVertices(m *voter, o Options) {
	o.OnPhase("explore")
	s := newExploration(m.Graph, m.Graph, o)
	if o.Stages == On {
		s.exploreInStages()
	} else {
		s.exploreAll()
	}
	o.OnPhase("merge")
	m.sizes, m.totalSize = m.Weight[members], float64(m.Vertices())
	m.assign(merge(m.Comm(), s.features.list, o.Preset, pairsPerPass).resolve(s.attractors))
	if o.Majority == On {
		o.OnPhase("majority")
		m.follow(plainMajority, hash.Key(o.Seed).Phase("majority"))
	}
}

// fromGroups lets the vertices of a tight group share one walk. It returns the best modularity that
// it saw on the way. Collective.
func fromGroups(m *voter, o Options) (best float64) {
	o.OnPhase("group")
	m.separate()
	// The groups owe nothing to the seed, so that the walks, which have no random choice, do not either.
	m.follow(grouping(m.Vertices(), m.Edges()), hash.Key(0).Phase("groups"))
	clusters, best := walkGroups(m.input, m.clusters(), o)
	m.assign(clusters)
	if o.Majority == On {
		o.OnPhase("majority")
		m.follow(excessMajority, hash.Key(o.Seed).Phase("majority"))
	}
	return best
}

// fromEither prefers walks from single vertices, but takes those from groups where the former fall
// far short in modularity: hubs can draw them all to one attractor. Collective.
func fromEither(m *voter, o Options) {
	quiet := o.or(groupDefaults())
	quiet.OnPhase("group")
	quiet.OnPhase, quiet.OnProgress = func(string) {}, func(float64) {}
	best := fromGroups(m, quiet)
	grouped := slices.Clone(m.cells)
	modularity := m.modularity(m.clusters())

	fromVertices(m, o.or(defaultsFor(Fast, m.Vertices(), m.Edges())))
	own, r := m.modularity(m.clusters()), quiet.Inflation
	if own < modularity && (own < power.Of(nearlyAsGood, r-1)*modularity || own < enoughModularity(best, r)) {
		m.cells = grouped
	}
}

// nearlyAsGood is the share of the groups' modularity that walks from vertices must reach, at an inflation of 2.
const nearlyAsGood = 0.85
