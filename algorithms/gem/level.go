package gem

import (
	"pgem/algorithms/internal/contraction"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

type (
	local  = partition.Local
	weight = partition.Weight
	label  = partition.Label
)

// level is a graph being clustered: the input, its skeleton, or a contraction of either.
// Its slices are indexed by local.
type level struct {
	*ghost.Graph
	degree []weight // with the loop
	loop   []weight // the arcs inside a contracted vertex; nil if none is contracted
	mass   []weight // what the bounds count: degree in the input graph, or vertex weight

	// private marks a copy that every rank holds and works on alone.
	private bool
}

func newLevel(g *ghost.Graph) *level {
	degree := mem.Make[weight](int(g.Owned()))
	for v := range g.Owned() {
		degree[v] = g.Degree(v)
	}
	return &level{Graph: g, degree: degree, mass: degree}
}

func (lv *level) loopAt(v local) weight {
	if lv.loop == nil {
		return 0
	}
	return lv.loop[v]
}

// id is v's number in the form that hashes take.
func (lv *level) id(v local) uint64 { return uint64(lv.Vertex(v)) }

// lookAhead prefetches a row that comes a little after the i-th of a scattered list.
func (lv *level) lookAhead(list []local, i int) {
	if i += prefetch.Ahead; i < len(list) {
		prefetch.Start(lv.Neighbors(list[i]))
		if lv.Weighted() {
			prefetch.Start(lv.Weights(list[i]))
		}
	}
}

type vertexSums struct{ degree, loop, mass weight }

// contract returns the level whose vertices are m's parents. Collective.
func (lv *level) contract(m *contraction.Mapping) *level {
	g, inside := m.Contract()
	n := g.Owned()
	coarse := &level{g, make([]weight, n), make([]weight, n), make([]weight, n), lv.private}
	contraction.Fold(m,
		func(v local) vertexSums { return vertexSums{lv.degree[v], lv.loopAt(v) + inside[v], lv.mass[v]} },
		func(parent local, s vertexSums) {
			coarse.degree[parent] += s.degree
			coarse.loop[parent] += s.loop
			coarse.mass[parent] += s.mass
		})
	return coarse
}

// replicate returns a private copy of the whole level. Collective.
func (lv *level) replicate() *level {
	own := make([]vertexSums, lv.Owned())
	for v := range lv.Owned() {
		own[v] = vertexSums{lv.degree[v], lv.loopAt(v), lv.mass[v]}
	}
	n := lv.Vertices()
	whole := &level{contraction.Replicate(lv.Graph), make([]weight, n), make([]weight, n), make([]weight, n), true}
	for v, s := range partition.Everyone(lv.Comm(), lv.Layout, own) {
		whole.degree[v], whole.loop[v], whole.mass[v] = s.degree, s.loop, s.mass
	}
	return whole
}
