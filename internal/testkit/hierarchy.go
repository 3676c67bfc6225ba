package testkit

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"pgem/algorithms/hierarchy"
	"pgem/comm"
	"pgem/ghost"
	"pgem/partition"
)

// CaveGraph returns groups of consecutive vertices, with most edges inside a group. A few
// small components and isolated vertices follow them. Weights are as in UniformGraph.
func CaveGraph(seed uint64, groups, size int, maxWeight partition.Weight) Graph {
	n := partition.Vertex(groups * size)
	g := UniformGraph(seed, int64(n), int(n)/2, maxWeight)
	g.Edges = slices.DeleteFunc(g.Edges, func(e Edge) bool { return int(e.U)/size == int(e.V)/size })
	for first := partition.Vertex(0); first < n; first += partition.Vertex(size) {
		for _, e := range UniformGraph(seed+uint64(first)+1, int64(size), 4*size, maxWeight).Edges {
			g.Edges = append(g.Edges, Edge{first + e.U, first + e.V, e.Weight})
		}
	}
	g.Edges = append(g.Edges, Edge{n, n + 1, maxWeight}, Edge{n + 2, n + 3, maxWeight}, Edge{n + 3, n + 4, maxWeight})
	g.Vertices += 8
	return g
}

// Shuffled returns the same graph with its edges, and so its rows, in another order.
func (g Graph) Shuffled(seed uint64) Graph {
	g.Edges = slices.Clone(g.Edges)
	rand.New(rand.NewPCG(seed, 1)).Shuffle(len(g.Edges), func(i, j int) { g.Edges[i], g.Edges[j] = g.Edges[j], g.Edges[i] })
	return g
}

// GonumModularity returns a function that has gonum score the labels of all vertices.
func (g Graph) GonumModularity() func(labels []partition.Label) float64 {
	whole := simple.NewWeightedUndirectedGraph(0, 0)
	for v := range g.Vertices {
		whole.AddNode(simple.Node(v))
	}
	for _, e := range g.Edges {
		whole.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(e.U), T: simple.Node(e.V), W: float64(max(1, e.Weight))})
	}
	return func(labels []partition.Label) float64 {
		clusters := make([][]graph.Node, slices.Max(labels)+1)
		for v, label := range labels {
			clusters[label] = append(clusters[label], simple.Node(v))
		}
		return community.Q(whole, clusters, 1)
	}
}

type topDownResult = struct {
	Labels []partition.Label
	Tree   hierarchy.Tree
}

// TopDown runs a method that returns a hierarchy on in-process ranks. It returns the last rank's
// tree and the labels of all vertices.
func TopDown[O any, R ~topDownResult](tb testing.TB, method func(*ghost.Graph, O) (R, error), ranks int, g Graph, options O) (whole R) {
	tb.Helper()
	Run(tb, ranks, func(c comm.Comm) error {
		attached := g.Attach(c)
		found, err := method(attached, options)
		if err != nil {
			return err
		}
		result := topDownResult(found)
		if result.Labels = partition.Everyone(c, attached.Layout, result.Labels); c.Rank() == ranks-1 {
			whole = R(result)
		}
		return nil
	})
	return whole
}

// TopDownAtEachRankCount fails the test unless TopDown has one result, which it returns, at each
// of RankCounts and in several orders of the rows.
func TopDownAtEachRankCount[O any, R ~topDownResult](tb testing.TB, method func(*ghost.Graph, O) (R, error), g Graph, options O) R {
	tb.Helper()
	want := TopDown(tb, method, 1, g, options)
	for _, ranks := range RankCounts {
		if got := TopDown(tb, method, ranks, g.Shuffled(uint64(ranks)), options); !reflect.DeepEqual(got, want) {
			tb.Errorf("%+v, first edge %v: differs at %d ranks", options, g.Edges[0], ranks)
		}
	}
	return want
}

// CheckHierarchy fails the test unless the tree's sizes fit the labels of all vertices, and
// each gain is the rise in gonum's modularity when that split is made.
func CheckHierarchy(tb testing.TB, g Graph, tree hierarchy.Tree, labels []partition.Label) {
	tb.Helper()
	members := make([][]int, len(tree))
	for id, node := range slices.Backward(tree) {
		if node.Split != nil {
			first, second := members[node.Split.Children[0]], members[node.Split.Children[1]]
			if members[id] = slices.Concat(first, second); node.Split.Sizes != [2]int64{int64(len(first)), int64(len(second))} {
				tb.Fatalf("node %d claims sides of %v, but has %d and %d", id, node.Split.Sizes, len(first), len(second))
			}
		}
		for v, label := range labels {
			if node.Cluster != nil && *node.Cluster == label {
				members[id] = append(members[id], v)
			}
		}
		if node.Size == 0 || int64(len(members[id])) != node.Size {
			tb.Fatalf("node %d claims %d vertices, but has %d", id, node.Size, len(members[id]))
		}
	}
	if tree[0].Size != g.Vertices {
		tb.Fatalf("the root has %d of %d vertices", tree[0].Size, g.Vertices)
	}

	modularity, sofar, before := g.GonumModularity(), make([]partition.Label, len(labels)), 0.0
	for i, split := range Splits(tree) {
		for _, v := range members[split.Children[1]] {
			sofar[v] = partition.Label(i + 1)
		}
		after := modularity(sofar)
		if math.Abs(after-before-split.Gain) > 1e-10 {
			tb.Fatalf("split %d claims a gain of %v, but gonum finds %v", i+1, split.Gain, after-before)
		}
		before = after
	}
}

// Splits lists a tree's splits in the order in which they were made.
func Splits(tree hierarchy.Tree) []hierarchy.Split {
	splits := make([]hierarchy.Split, len(tree)/2)
	for _, node := range tree {
		if node.Split != nil {
			splits[node.Split.Children[0]/2] = *node.Split
		}
	}
	return splits
}
