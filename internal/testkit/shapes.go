package testkit

import (
	"math/rand/v2"
	"slices"

	"pgem/partition"
)

// builder collects a simple graph.
type builder struct {
	Graph
	seen map[[2]int]bool
}

func newBuilder(vertices int) *builder {
	return &builder{Graph{Vertices: int64(vertices)}, map[[2]int]bool{}}
}

func (b *builder) join(u, v int) {
	if pair := [2]int{min(u, v), max(u, v)}; u != v && !b.seen[pair] {
		b.seen[pair] = true
		b.Edges = append(b.Edges, Edge{U: partition.Vertex(u), V: partition.Vertex(v)})
	}
}

// Cliques has count cliques of one size; with bridged set, each is joined to the next.
func Cliques(count, size int, bridged bool) Graph {
	b := newBuilder(count * size)
	for u := range count * size {
		for v := u / size * size; v < u; v++ {
			b.join(u, v)
		}
		if bridged && u%size == 0 && u > 0 {
			b.join(u, u-1)
		}
	}
	return b.Graph
}

// Grid is a lattice, numbered row by row.
func Grid(width, height int) Graph {
	b := newBuilder(width * height)
	for v := range width * height {
		if v%width > 0 {
			b.join(v, v-1)
		}
		if v >= width {
			b.join(v, v-width)
		}
	}
	return b.Graph
}

// Star has its hub at vertex 0.
func Star(leaves int) Graph {
	b := newBuilder(leaves + 1)
	for v := range leaves {
		b.join(0, v+1)
	}
	return b.Graph
}

// Communities has uneven degrees and four edges in five inside community v % count.
func Communities(seed uint64, count, size, edges int) Graph {
	random, b := rand.New(rand.NewPCG(seed, 0)), newBuilder(count*size)
	member := func(c int) int { x := random.Float64(); return int(x*x*x*float64(size))*count + c }
	for i := range edges {
		c, far := i%count, i%count
		if random.IntN(5) == 0 {
			far = random.IntN(count)
		}
		b.join(random.IntN(size)*count+c, member(far))
	}
	return b.Graph
}

// WithIsolated adds vertices without edges.
func (g Graph) WithIsolated(count int64) Graph {
	g.Vertices += count
	return g
}

// WithWeights gives each edge a weight.
func (g Graph) WithWeights(of func(edge int) partition.Weight) Graph {
	edges := make([]Edge, len(g.Edges))
	for i, e := range g.Edges {
		edges[i] = Edge{U: e.U, V: e.V, Weight: of(i)}
	}
	g.Edges = edges
	return g
}

// Social is a small graph of 12 communities with uneven degrees.
func Social() Graph { return Communities(1, 12, 100, 7000) }

// Awkward returns, by name, graphs on which a method's usual steps find little to work with.
func Awkward() map[string]Graph {
	return map[string]Graph{
		"one vertex":      {Vertices: 1},
		"no edges":        {Vertices: 9},
		"one edge":        Star(1).WithIsolated(5),
		"star":            Star(40),
		"path":            Grid(200, 1),
		"clique":          Cliques(1, 12, false),
		"components":      Cliques(30, 3, false).WithIsolated(20),
		"mostly isolated": Cliques(2, 4, true).WithIsolated(400),
	}
}

// Tree is a complete tree in which each vertex has the given number of children.
func Tree(vertices, children int) Graph {
	b := newBuilder(vertices)
	for v := 1; v < vertices; v++ {
		b.join(v, (v-1)/children)
	}
	return b.Graph
}

// Attached adds another graph, and joins this one's first vertices to as many that are evenly
// spaced in the other. Neither may have weights.
func (g Graph) Attached(other Graph, edges int) Graph {
	first := partition.Vertex(g.Vertices)
	g.Edges = slices.Clone(g.Edges)
	for _, e := range other.Edges {
		g.Edges = append(g.Edges, Edge{U: first + e.U, V: first + e.V})
	}
	for v := range partition.Vertex(edges) {
		g.Edges = append(g.Edges, Edge{U: v, V: first + v*partition.Vertex(other.Vertices)/partition.Vertex(edges)})
	}
	g.Vertices += other.Vertices
	return g
}
