// Package pgem clusters a graph that a Go program holds in memory, as the command pgem gem
// clusters one in a file. The same graph and options give the same labels in both.
//
// The ranks are goroutines, so it needs neither MPI nor cgo. The packages under algorithms
// have the other methods, and take graphs that are spread over the ranks.
package pgem

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"

	"pgem/algorithms/gem"
	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/partition"
)

// Edge joins two vertices, in no direction. Weight must be finite and not negative.
type Edge[V ID] struct {
	From, To V
	Weight   float64
}

// Options are the main flags of pgem gem. A zero field means the flag's default.
type Options struct {
	// Preset is "fast", "strong" or "paper".
	Preset gem.Preset
	// Seed is 1 by default.
	Seed uint64
	// Spread keeps every cluster's volume within this factor of the average, both ways.
	Spread float64
	// Balanced asks instead for the least edge cut with no cluster larger than 1+Imbalance
	// times the average, rounded up. An Imbalance above 0 implies it.
	Balanced  bool
	Imbalance float64
	// Ranks is the number of goroutines, one a core by default. It changes the result only
	// with the paper preset.
	Ranks int
}

// Result is a clustering and its scores.
type Result[V ID] struct {
	// Labels holds each vertex's cluster, from 0 to k-1.
	Labels map[V]int
	// NCut is Σ cut/volume over the clusters, and EdgeCut the weight of the edges between them.
	NCut, EdgeCut, Modularity float64
	// Warnings name the bounds that could not be met, and weights too light to be kept exactly.
	Warnings []string
}

// Cluster divides the ends of the edges into exactly k non-empty clusters of low normalized cut.
//
// If no edge has a weight, all weigh the same. Otherwise an edge of weight 0 is dropped, repeats
// in one direction add up, and the heavier direction counts. A loop only adds its vertex.
func Cluster[V ID](edges []Edge[V], k int, o Options) (Result[V], error) {
	return cluster(edges, slices.ContainsFunc(edges, func(e Edge[V]) bool { return e.Weight != 0 }), k, o)
}

func cluster[V ID](edges []Edge[V], weighted bool, k int, o Options) (Result[V], error) {
	method := gem.Options{
		Preset: o.Preset, Seed: cmp.Or(o.Seed, 1), Spread: o.Spread,
		Balanced: o.Balanced || o.Imbalance != 0, Imbalance: o.Imbalance,
	}
	if err := cmp.Or(method.Check(), checkEdges(edges)); err != nil {
		return Result[V]{}, fmt.Errorf("pgem: %w", err)
	}
	ids, vertexOf := numberVertices(edges)
	labels := make([]int, len(ids))
	var result Result[V]
	err := comm.Run(cmp.Or(o.Ranks, runtime.GOMAXPROCS(0)), func(c comm.Comm) error {
		input, err := graphio.FromEdges(c, int64(len(ids)), weighted, shareOf(c, edges, vertexOf))
		if err != nil {
			return err
		}
		layout := input.Slice.Layout
		g, err := ghost.Attach(c, input.Slice)
		if err != nil {
			return err
		}
		found, err := gem.Cluster(g, k, method)
		if err != nil {
			return err
		}
		for v := range layout.Owned() {
			labels[layout.Vertex(v)] = int(found.Labels[v])
		}
		scores, err := quality.Score(g, found.Labels)
		if c.Rank() == 0 {
			result = Result[V]{
				NCut: scores.NCut, EdgeCut: float64(scores.EdgeCut) * input.WeightUnit, Modularity: scores.Modularity,
				Warnings: slices.Concat(input.Warnings, found.Warnings),
			}
		}
		return err
	})
	if err != nil {
		return Result[V]{}, fmt.Errorf("pgem: %w", err)
	}
	result.Labels = make(map[V]int, len(ids))
	for v, id := range ids {
		result.Labels[id] = labels[v]
	}
	return result, nil
}

// shareOf yields one rank's stretch of the edges.
func shareOf[V ID](c comm.Comm, edges []Edge[V], vertexOf map[V]partition.Vertex) iter.Seq[graphio.Edge] {
	return func(yield func(graphio.Edge) bool) {
		for _, e := range edges[len(edges)*c.Rank()/c.Size() : len(edges)*(c.Rank()+1)/c.Size()] {
			if !yield(graphio.Edge{From: vertexOf[e.From], To: vertexOf[e.To], Weight: e.Weight}) {
				return
			}
		}
	}
}

func checkEdges[V ID](edges []Edge[V]) error {
	if len(edges) == 0 {
		return errors.New("the graph has no vertices")
	}
	for _, e := range edges {
		if !(e.Weight >= 0 && e.Weight <= math.MaxFloat64) {
			return fmt.Errorf("the edge from %v to %v weighs %v: a weight must be finite and not negative", e.From, e.To, e.Weight)
		}
	}
	return nil
}
