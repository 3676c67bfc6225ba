package pgem_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/graph/simple"

	"pgem"
)

func ExampleCluster() {
	edges := []pgem.Edge[string]{
		{From: "oak", To: "elm", Weight: 3}, {From: "elm", To: "ash", Weight: 2},
		{From: "cod", To: "eel", Weight: 3}, {From: "eel", To: "ray", Weight: 2},
		{From: "ash", To: "ray", Weight: 0.5},
	}
	result, err := pgem.Cluster(edges, 2, pgem.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Labels["oak"] == result.Labels["ash"], result.EdgeCut)
	// Output: true 0.5
}

func ExampleClusterGonum() {
	g := simple.NewUndirectedGraph()
	for _, e := range [][2]simple.Node{{1, 2}, {2, 3}, {3, 1}, {3, 10}, {10, 20}, {20, 30}, {30, 10}} {
		g.SetEdge(g.NewEdge(e[0], e[1]))
	}
	result, err := pgem.ClusterGonum(g, 2, pgem.Options{Preset: "strong"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Labels[3] == result.Labels[10], result.EdgeCut)
	// Output: false 1
}
