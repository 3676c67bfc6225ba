package contraction

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/testkit"
	"pgem/partition"
)

type arcs map[[2]partition.Vertex]partition.Weight

// arcsOf lists the whole of g on every rank, and fails if a row repeats a neighbour.
func arcsOf(g *ghost.Graph) arcs {
	whole, all := Replicate(g), arcs{}
	for v := range whole.Owned() {
		for i, u := range whole.Neighbors(v) {
			ends := [2]partition.Vertex{partition.Vertex(v), partition.Vertex(u)}
			if all[ends] != 0 {
				panic(fmt.Sprint("repeated arc ", ends))
			}
			if all[ends] = 1; whole.Weighted() {
				all[ends] = whole.Weights(v)[i]
			}
		}
	}
	return all
}

// quotient maps the edges one by one. Its parents are by vertex.
func quotient(g testkit.Graph, group func(partition.Vertex) partition.Vertex) (parents []partition.Vertex, between arcs, inside partition.Weight) {
	for v := range partition.Vertex(g.Vertices) {
		parents = append(parents, group(v))
	}
	names := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(parents))), func(v partition.Vertex) bool { return v == Dropped })
	for v, name := range parents {
		parents[v] = partition.Vertex(slices.Index(names, name))
	}
	between = arcs{}
	for _, e := range g.Edges {
		switch a, b, w := parents[e.U], parents[e.V], max(1, e.Weight); {
		case a == Dropped || b == Dropped:
		case a == b:
			inside += 2 * w
		default:
			between[[2]partition.Vertex{a, b}] += w
			between[[2]partition.Vertex{b, a}] += w
		}
	}
	return parents, between, inside
}

type builder func(m *Mapping, merge bool) (*ghost.Graph, []partition.Weight)

func checkMapping(c comm.Comm, whole testkit.Graph, merge bool, build builder) error {
	group := func(v partition.Vertex) partition.Vertex {
		switch {
		case v%5 == 1:
			return Dropped
		case merge:
			return v * v % 397
		}
		return v
	}
	g := whole.Attach(c)
	groups := make([]partition.Vertex, g.Owned())
	for v := range g.Owned() {
		groups[v] = group(g.Vertex(v))
	}
	m := NewMapping(g, groups)
	coarse, loops := build(m, merge)
	parents, between, inside := quotient(whole, group)
	for _, w := range comm.Gather(c, loops) {
		for _, loop := range w {
			inside -= loop
		}
	}
	if !maps.Equal(arcsOf(coarse), between) || inside != 0 || coarse.Weighted() != (merge || g.Weighted()) {
		return fmt.Errorf("the graphs differ, and the weight inside groups by %d", inside)
	}

	var wrong, children int64
	Project(m, coarse.Vertex, func(v partition.Local, parent partition.Vertex) {
		if children++; parent != parents[g.Vertex(v)] {
			wrong++
		}
	})
	Fold(m, g.Vertex, func(parent partition.Local, v partition.Vertex) {
		if children++; coarse.Vertex(parent) != parents[v] {
			wrong++
		}
	})
	if counts := comm.Sum(c, wrong, children); counts[0] != 0 || counts[1] != 2*whole.Vertices*4/5 {
		return fmt.Errorf("%d of %d values went astray", counts[0], counts[1])
	}
	return nil
}

func TestSmallerGraphsEqualAQuotientOfTheEdgeList(t *testing.T) {
	wide := func(m *Mapping, merge bool) (*ghost.Graph, []partition.Weight) {
		return buildWith[uint64](m, merge, maxRounds)
	}
	for name, build := range map[string]builder{"default": (*Mapping).build, "wide ids, many rounds": wide} {
		t.Run(name, func(t *testing.T) {
			testkit.AtEachRankCount(t, func(c comm.Comm) error {
				for _, g := range []testkit.Graph{testkit.UniformGraph(1, 400, 300, 0), testkit.UniformGraph(2, 400, 4000, 1<<40)} {
					for _, merge := range []bool{false, true} {
						if err := checkMapping(c, g, merge, build); err != nil {
							return fmt.Errorf("%d edges, merge %v: %w", len(g.Edges), merge, err)
						}
					}
				}
				return nil
			})
		})
	}
}
