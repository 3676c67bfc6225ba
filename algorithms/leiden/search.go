package leiden

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

const (
	// A level of up to tinyLevel vertices plus edges gets tinyIterations, which cost next to nothing.
	tinyLevel, tinyIterations = 1 << 13, 4
	// spareLabels are room for new communities where there are hardly any.
	spareLabels = 64
)

// search holds what all levels share. A vertex's size is its level's first weight: its volume
// for modularity, and the number of input vertices in it for CPM.
//
// Communities pass between its methods as a label for each owned vertex, which is the number of some
// vertex of the level. Nil, on all ranks, stands for singletons.
type search struct {
	Options
	objective
	thresholds   thresholds
	firstPenalty float64 // of the first clusters
	vertices     int64   // of the input
	// attained estimates the quality so far, against which a sweep's gain is judged.
	attained quality
}

func newSearch(lv *state.Level, o Options, t thresholds) *search {
	volume, _ := lv.Weigh(0)
	s := &search{Options: o, thresholds: t, vertices: lv.Vertices(), objective: objective{total: float64(max(1, volume))}}
	if o.Objective == CPM {
		n := float64(max(2, lv.Vertices()))
		density := s.total / n / (n - 1)
		s.Resolution = cmp.Or(o.Resolution, density)
		s.penalty, s.firstPenalty, s.unpaired = s.Resolution, firstResolution*density, 1
		lv.Weight[0] = slices.Repeat([]weight{1}, int(lv.Owned()))
	} else {
		s.Resolution = cmp.Or(o.Resolution, 1)
		s.penalty, s.firstPenalty = s.Resolution/s.total, firstResolution/s.total
	}
	return s
}

// solve runs iterations until one gains nothing, and returns the best communities, which may be the
// given ones. With iterations 0 it chooses their number. Collective.
func (s *search) solve(lv *state.Level, communities []vertex, iterations int, key hash.Key) []vertex {
	switch {
	case lv.Small() && !lv.Replicated:
		return s.solveAlone(lv, communities, iterations, key).labels
	case iterations > 0:
	case tiny(lv):
		iterations = tinyIterations
	default:
		iterations = 1
	}
	// Only the user's partition has to be compared with the result.
	if iterations == 1 && (communities == nil || lv.Vertices() < s.vertices) {
		return s.iterate(lv, communities, key.Step(0)).labels
	}
	first := 0
	if communities == nil {
		communities, first = s.iterate(lv, nil, key.Step(0)).labels, 1
	}
	best := s.measure(lv, communities)
	for i := first; i < iterations; i++ {
		s.attained = best
		next := s.iterate(lv, communities, key.Step(i)).labels
		reached := s.measure(lv, next)
		if reached <= best {
			break
		}
		communities, best = next, reached
	}
	s.attained = best
	return communities
}

func tiny(lv *state.Level) bool { return lv.Replicated && lv.Vertices()+lv.Edges() <= tinyLevel }

// solution is what a level hands to the one below.
type solution struct {
	labels []vertex // of the owned vertices
	// If limit is at most thresholds.numbered, the labels of this level and of all below it are less than it.
	limit int64
}

// withRoom lets the levels below open as many communities as there are.
func (s *search) withRoom(labels []vertex, communities int64) solution {
	return solution{labels, min(2*communities+spareLabels, s.vertices)}
}

// solveAlone has every rank solve a copy of a small level, one move at a time. Collective.
func (s *search) solveAlone(lv *state.Level, communities []vertex, iterations int, key hash.Key) solution {
	if communities != nil {
		communities = partition.Everyone(lv.Comm(), lv.Layout, communities)
	}
	leaders, numbers := distinct(s.solve(lv.Replicate(), communities, iterations, key), lv.Vertices())
	own := mem.Make[vertex](int(lv.Owned()))
	for v := range lv.Owned() {
		own[v] = vertex(numbers[lv.Vertex(v)])
	}
	return s.withRoom(own, int64(len(leaders)))
}

// iterate is one iteration from a level up and back. Collective.
func (s *search) iterate(lv *state.Level, communities []vertex, key hash.Key) solution {
	var groups []vertex
	if communities == nil && !lv.Contracted() {
		groups = s.firstClusters(lv, key.Phase("first"))
	}
	if groups == nil {
		c := newClustering(lv, communities)
		s.moveVertices(c, key.Phase("move"))
		communities = c.leaders()
		if groups = s.refine(c, key.Phase("refine")); groups == nil {
			return s.withRoom(communities, lv.Vertices())
		}
	}

	m, coarse, inherited := s.contract(lv, groups, communities)
	var above solution
	switch {
	case coarse.Small() && !coarse.Replicated:
		above = s.solveAlone(coarse, inherited, 0, key.Step(1))
	case tiny(coarse) && !tiny(lv):
		above.labels = s.solve(coarse, inherited, 0, key.Step(1))
	default:
		above = s.iterate(coarse, inherited, key.Step(1))
	}

	var c *clustering
	if labels := project(lv, m, above.labels); above.limit <= s.thresholds.numbered && !lv.Replicated && !s.KeepCount {
		c = newNumberedClustering(lv, labels, int(above.limit))
	} else {
		c = newClustering(lv, nameByFirstMember(lv, labels, s.vertices))
	}
	s.moveVertices(c, key.Phase("return"))
	return solution{c.leaders(), above.limit}
}

// contract returns the level of the groups, which it overwrites, and their communities. Collective.
func (s *search) contract(lv *state.Level, groups, communities []vertex) (*contraction.Mapping, *state.Level, []vertex) {
	m := contraction.NewMapping(lv.Graph, groups)
	m.Complete = m.Coarse.Vertices() <= s.thresholds.complete
	coarse := lv.Contract(m)
	if communities == nil {
		return m, coarse, nil
	}
	inherited := mem.Make[vertex](int(coarse.Owned()))
	contraction.Fold(m, func(v local) vertex { return communities[v] }, func(parent local, l vertex) { inherited[parent] = l })
	return m, coarse, nameByFirstMember(coarse, inherited, lv.Vertices())
}

// project gives each vertex of a level its parent's label. Collective.
func project(lv *state.Level, m *contraction.Mapping, above []vertex) []vertex {
	labels := mem.Make[vertex](int(lv.Owned()))
	contraction.Project(m, func(parent local) vertex { return above[parent] }, func(v local, l vertex) { labels[v] = l })
	return labels
}

// nestedGroups refines and contracts communities without moving anything, and returns the groups of
// each level from the finest. Collective.
func (s *search) nestedGroups(lv *state.Level, communities []vertex, key hash.Key) [][]vertex {
	groups := s.refine(newClustering(lv, communities), key.Phase("refine"))
	if groups == nil {
		return nil
	}
	levels := [][]vertex{slices.Clone(groups)}
	m, coarse, above := s.contract(lv, groups, communities)
	for _, coarser := range s.nestedGroups(coarse, above, key.Step(1)) {
		levels = append(levels, project(lv, m, coarser))
	}
	return levels
}

// measure is collective.
func (s *search) measure(lv *state.Level, communities []vertex) quality {
	c, sum := newClustering(lv, communities), []int64{0}
	c.sweep(allOwned(lv), 0, 1, sum, func(v *visit) {
		sum[0] += int64(s.share(merit(c.linksInside(v)+lv.LoopAt(v.local), c.tallies[v.slot].size-s.unpaired, s.penalty*float64(v.size))))
	})
	return quality(sum[0])
}

func allOwned(lv *state.Level) []local {
	vertices := make([]local, lv.Owned())
	for v := range vertices {
		vertices[v] = local(v)
	}
	return vertices
}
