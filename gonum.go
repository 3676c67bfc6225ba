package pgem

import "gonum.org/v1/gonum/graph"

// ClusterGonum is [Cluster] for a gonum graph, with labels by node id. It uses the weights of
// a [graph.Weighted], and joins the two directions of a directed graph.
func ClusterGonum(g graph.Graph, k int, o Options) (Result[int64], error) {
	weights, weighted := g.(graph.Weighted)
	var edges []Edge[int64]
	for nodes := g.Nodes(); nodes.Next(); {
		from := nodes.Node().ID()
		edges = append(edges, Edge[int64]{From: from, To: from}) // keeps a node that has no edges
		for neighbors := g.From(from); neighbors.Next(); {
			e := Edge[int64]{From: from, To: neighbors.Node().ID()}
			if weighted {
				e.Weight, _ = weights.Weight(e.From, e.To)
			}
			edges = append(edges, e)
		}
	}
	return cluster(edges, weighted, k, o)
}
