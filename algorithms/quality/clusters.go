package quality

import (
	"math"

	"pgem/comm"
	"pgem/ghost"
	"pgem/partition"
)

// Cluster holds the measures of one cluster.
type Cluster struct {
	Label partition.Label
	Size  int64
	// Conductance is as in Scores, and NaN for a cluster without edges.
	Conductance float64
}

// Clusters measures each cluster of a partition. Every rank gets its own share of them, since
// there may be as many as vertices. Collective.
func Clusters(g *ghost.Graph, labels []partition.Label) ([]Cluster, error) {
	limit, err := labelLimit(g, labels)
	if err != nil {
		return nil, err
	}
	sums := mergeAtOwners(g.Comm(), localSums(g, labels, limit))
	var total partition.Weight
	for _, t := range sums {
		total += t.volume
	}
	total = comm.Sum(g.Comm(), total)[0]
	clusters := make([]Cluster, len(sums))
	for i, t := range sums {
		clusters[i] = t.measures(total)
	}
	return clusters, nil
}

// measures takes the volume of the whole graph.
func (t clusterSums) measures(total partition.Weight) Cluster {
	if t.volume == 0 {
		return Cluster{t.label, t.size, math.NaN()}
	}
	return Cluster{t.label, t.size, t.conductance(total)}
}
