// Package eslrw returns clusters and the tree of splits that made them, found from the top down
// by early-stopped lazy random walks.
//
// To split a part, a lazy walk spreads from its vertex of highest degree and is stopped before
// it has mixed. The vertices are ranked by its values, and the ranking is cut if that raises
// modularity enough. Nothing is random.
//
// Lucińska and Wierzchoń, "Graph Clustering Using Early-Stopped Random Walks".
package eslrw

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/bisect"
	"pgem/comm"
	"pgem/ghost"
	"pgem/partition"
)

type (
	index  = bisect.Index
	weight = partition.Weight
)

// Cluster returns a hierarchy of g and the clusters at its leaves. The result depends on the
// graph and the options alone. Collective.
func Cluster(g *ghost.Graph, o Options) (Result, error) {
	return cluster(g, o, memberWork, g.Vertices() <= exactVertices)
}

// memberWork is the least for a member of a team. With less, the exchanges cost more than it saves.
const memberWork = 1 << 16

// exactVertices bounds the graphs that get every step of the walk, and a tier of the ranking for each vertex.
const exactVertices = 1 << 15

func cluster(g *ghost.Graph, o Options, memberWork int64, exact bool) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	if o.OnPhase != nil {
		o.OnPhase("split")
	}
	s := &splitter{Options: o.withDefaults(), exact: exact}
	tree, labels, err := bisect.Run(g, bisect.Rules{Connected: true, MemberWork: memberWork}, s.split)
	return Result{labels, tree}, err
}

type splitter struct {
	Options
	exact bool
}

// split is collective among the team.
func (s *splitter) split(t *bisect.Task) bisect.Cut {
	// No cut gains more than one into equal halves with no edge between them.
	if !s.passes(t, t.Gain(t.Volume/2, 0)) {
		return bisect.Cut{}
	}
	mayStart := func(index) bool { return true }
	if s.exact {
		components := bisect.FindComponents(t.Part)
		// A walk never leaves its component, so small ones would otherwise stay for long with
		// a large one that they have nothing to do with.
		closed := t.Inner == t.Volume
		if cut, first := components.Cut(); cut.First > 0 && (closed && components.LargestDominates() || s.passes(t, t.Gain(first, 0))) {
			return cut
		}
		mayStart = components.InLargest
	}
	cut := s.walkAndCut(t, hub(t.Part, mayStart))
	// A cut between tiers of many vertices leaves some on the wrong side.
	if !s.exact && cut.First > 0 {
		cut, _ = bisect.Rearrange(t, cut)
	}
	return cut
}

// walkAndCut is collective among the team.
func (s *splitter) walkAndCut(t *bisect.Task, hub int64) bisect.Cut {
	w := newWalk(t.Part, s.Options, !s.exact)
	start, held := t.RowOf(hub)
	cut := s.bestCut(t, w.run(func(v index) bool { return held && v == start }, s.Steps))
	if cut.First == 0 || s.SingleWalk {
		return cut
	}
	// The first walk ranks the vertices by their nearness to one of them, and so blurs a border that
	// is far from it. A shorter one from the whole side sharpens it.
	if second := s.bestCut(t, w.run(func(v index) bool { return cut.Second[v] == 0 }, s.Steps/4+1)); second.First > 0 {
		return second
	}
	return cut
}

// hub returns the number in the part of the candidate with the highest degree within it; of several, the
// first. Collective among the team.
func hub(p *bisect.Part, isCandidate func(index) bool) int64 {
	type vertex struct {
		degree weight
		number int64
	}
	best := vertex{degree: -1}
	for v := range p.Rows() {
		if degree := p.InnerDegree(v); degree > best.degree && isCandidate(v) {
			best = vertex{degree, p.Start + int64(v)}
		}
	}
	all := slices.Concat(comm.Gather(p.Team(), []vertex{best})...)
	return slices.MaxFunc(all, func(a, b vertex) int { return cmp.Compare(a.degree, b.degree) }).number
}

// passes is the modularity test.
func (s *splitter) passes(t *bisect.Task, gain float64) bool {
	return gain > 0 && gain >= s.MinGain*t.Modularity
}
