package gem

import (
	"math/rand/v2"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/testkit"
	"pgem/partition"
)

// sample is a whole graph, with vertex weights if it has any.
type sample struct {
	testkit.Graph
	vertexWeights []weight
	// lockStep keeps a small graph from being copied to each rank, to test what large ones do.
	lockStep bool
}

// builder collects a simple graph.
type builder struct {
	sample
	seen map[[2]int]bool
}

func newBuilder(vertices int) *builder {
	return &builder{sample{Graph: testkit.Graph{Vertices: int64(vertices)}}, map[[2]int]bool{}}
}

func (b *builder) join(u, v int) {
	if pair := [2]int{min(u, v), max(u, v)}; u != v && !b.seen[pair] {
		b.seen[pair] = true
		b.Edges = append(b.Edges, testkit.Edge{U: partition.Vertex(u), V: partition.Vertex(v)})
	}
}

// cliques has count cliques of one size; with bridged set, each is joined to the next.
func cliques(count, size int, bridged bool) sample {
	b := newBuilder(count * size)
	for u := range count * size {
		for v := u / size * size; v < u; v++ {
			b.join(u, v)
		}
		if bridged && u%size == 0 && u > 0 {
			b.join(u, u-1)
		}
	}
	return b.sample
}

func grid(width, height int) sample {
	b := newBuilder(width * height)
	for v := range width * height {
		if v%width > 0 {
			b.join(v, v-1)
		}
		if v >= width {
			b.join(v, v-width)
		}
	}
	return b.sample
}

func star(leaves int) sample {
	b := newBuilder(leaves + 1)
	for v := range leaves {
		b.join(0, v+1)
	}
	return b.sample
}

// communities has uneven degrees and four edges in five inside community v % count.
func communities(seed uint64, count, size, edges int) sample {
	random, b := rand.New(rand.NewPCG(seed, 0)), newBuilder(count*size)
	member := func(c int) int { x := random.Float64(); return int(x*x*x*float64(size))*count + c }
	for i := range edges {
		c, far := i%count, i%count
		if random.IntN(5) == 0 {
			far = random.IntN(count)
		}
		b.join(random.IntN(size)*count+c, member(far))
	}
	return b.sample
}

// withIsolated adds vertices without edges.
func (s sample) withIsolated(count int64) sample {
	s.Vertices += count
	return s
}

func (s sample) withWeights(of func(edge int) weight) sample {
	edges := make([]testkit.Edge, len(s.Edges))
	for i, e := range s.Edges {
		edges[i] = testkit.Edge{U: e.U, V: e.V, Weight: of(i)}
	}
	s.Edges = edges
	return s
}

func ownedPart[T any](layout partition.Layout, all []T) []T {
	part := make([]T, layout.Owned())
	for v := range layout.Owned() {
		part[v] = all[layout.Vertex(v)]
	}
	return part
}

func (s sample) attach(c comm.Comm) *ghost.Graph {
	slice := s.Slice(c)
	if s.vertexWeights != nil {
		slice.Constraints, slice.VertexWeights = 1, ownedPart(slice.Layout, s.vertexWeights)
	}
	g, err := ghost.Attach(c, slice)
	if err != nil {
		panic(err)
	}
	return g
}

func (s sample) inLockStep() sample {
	s.lockStep = true
	return s
}

func (s sample) newRun(o Options) *run {
	r := newRun(o)
	if s.lockStep {
		r.privateSize, r.openSize = 300, 150
	}
	return r
}

// try clusters s. Labels, also the initial ones, are those of the whole graph.
func (s sample) try(ranks, k int, o Options) (whole Result, err error) {
	err = comm.Run(ranks, func(c comm.Comm) error {
		g, o := s.attach(c), o
		if o.Refine {
			o.Initial = ownedPart(g.Layout, o.Initial)
		}
		result, err := s.newRun(o).cluster(g, k)
		if err != nil {
			return err
		}
		if result.Labels = partition.Everyone(c, g.Layout, result.Labels); c.Rank() == 0 {
			whole = result
		}
		return nil
	})
	return whole, err
}

func (s sample) cluster(tb testing.TB, ranks, k int, o Options) Result {
	tb.Helper()
	result, err := s.try(ranks, k, o)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// measures is a clustering's quality, counted from the list of edges.
type measures struct {
	ncut          float64
	cut           weight
	volume, links []weight
	load          []weight // vertex weight, or size
}

func (s sample) measure(k int, labels []label) measures {
	m := measures{volume: make([]weight, k), links: make([]weight, k), load: make([]weight, k)}
	for v, l := range labels {
		if s.vertexWeights == nil {
			m.load[l]++
		} else {
			m.load[l] += s.vertexWeights[v]
		}
	}
	for _, e := range s.Edges {
		a, b, w := labels[e.U], labels[e.V], max(1, e.Weight)
		m.volume[a] += w
		m.volume[b] += w
		if a == b {
			m.links[a] += 2 * w
		} else {
			m.cut += w
		}
	}
	for l, volume := range m.volume {
		if volume > 0 {
			m.ncut += float64(volume-m.links[l]) / float64(volume)
		}
	}
	return m
}
