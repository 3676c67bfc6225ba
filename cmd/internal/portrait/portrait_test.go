package portrait

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/graphio"
	"pgem/internal/testkit"
	"pgem/partition"
)

// take also checks that the portrait is the same at every rank count.
func take(t *testing.T, whole testkit.Graph, labels []partition.Label) (first *Portrait) {
	t.Helper()
	for _, ranks := range testkit.RankCounts {
		testkit.Run(t, ranks, func(c comm.Comm) error {
			g := whole.Attach(c)
			var owned []partition.Label
			for v := range g.Owned() {
				owned = append(owned, labels[g.Vertex(v)])
			}
			p, err := Take(g, owned, graphio.LabelNames{})
			if ranks == 1 {
				first = p
			} else if !reflect.DeepEqual(p, first) {
				t.Errorf("rank %d of %d has another portrait", c.Rank(), ranks)
			}
			return err
		})
	}
	return first
}

func TestSmallPartition(t *testing.T) {
	// A pair, a triangle and a vertex without edges.
	edges := []testkit.Edge{{U: 0, V: 1, Weight: 4}, {U: 1, V: 2, Weight: 3}, {U: 2, V: 3, Weight: 1}, {U: 3, V: 4, Weight: 1}, {U: 2, V: 4, Weight: 1}}
	p := take(t, testkit.Graph{Vertices: 6, Edges: edges}, []partition.Label{0, 0, 7, 7, 7, 2})
	if got, want := p.blocks.densities(10), [][]float64{{10, 5, 0}, {5, 40, 0}, {0, 0, 0}}; !reflect.DeepEqual(got, want) {
		t.Errorf("densities %v, want %v", got, want)
	}
	cloud := p.cloudPanel().Series[0].Points
	if tags := p.cloudPanel().Series[0].Tags; !slices.Equal(tags, []string{"7", "0"}) || !slices.Equal(p.names, []string{"7", "0", "2"}) {
		t.Errorf("the points are named %q, and the rows %q", tags, p.names)
	}
	if len(cloud) != 2 {
		t.Fatalf("want a point for each cluster with edges, got %v", cloud)
	}
	for i, size := range []float64{3, 2} { // both have a cut of 3, and the lesser volume is 9
		if math.Abs(cloud[i].X-size) > 0.02 || math.Abs(cloud[i].Y-1.0/3) > 1e-9 {
			t.Errorf("point %d is %v", i, cloud[i])
		}
	}
}

func TestManyClustersShareTheLastBlock(t *testing.T) {
	const vertices = 3000
	random := rand.New(rand.NewPCG(1, 2))
	whole, labels, sizeOf := testkit.Graph{Vertices: vertices}, make([]partition.Label, vertices), make([]int64, 900)
	for v := range partition.Vertex(vertices) {
		whole.Edges = append(whole.Edges, testkit.Edge{U: v, V: (v + 1) % vertices})
		labels[v] = partition.Label(random.IntN(len(sizeOf)))
		sizeOf[labels[v]]++
	}
	p := take(t, whole, labels)

	slices.Sort(sizeOf)
	slices.Reverse(sizeOf)
	want := slices.Clone(sizeOf[:maxBlocks])
	for _, size := range sizeOf[maxBlocks:] {
		want[maxBlocks-1] += size
	}
	if !slices.Equal(p.blocks.sizes, want) {
		t.Errorf("block sizes %v, want %v", p.blocks.sizes, want)
	}
	for i, size := range want {
		var volume partition.Weight
		for _, weight := range p.blocks.arcs[i*maxBlocks:][:maxBlocks] {
			volume += weight
		}
		if int64(volume) != 2*size {
			t.Errorf("block %d of a ring has %d vertices and %d arcs", i, size, volume)
		}
	}
	for _, point := range p.sizePanel().Series[0].Points {
		if size := sizeOf[int(point.X)-1]; point.Y != float64(size) {
			t.Errorf("the curve has %v, want a size of %d", point, size)
		}
	}
}
