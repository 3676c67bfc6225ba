// Package quality returns the scores of a partition of a distributed graph: its cuts, modularity
// and conductance from Score, those with its balance, its communication and a profile of each
// cluster from Assess, and its agreement with true classes from Compare.
//
// The volume of a cluster is the sum of its vertices' weighted degrees, and its cut is the
// weight of the edges that leave it. All sums across ranks are integers, so the scores are
// the same, bit for bit, at any rank count and under any numbering of the clusters.
package quality

import (
	"errors"
	"math"

	"pgem/comm"
	"pgem/ghost"
	"pgem/partition"
)

// Scores are the measures of one partition. Labels that no vertex has do not count.
type Scores struct {
	Clusters int
	// NCut is Σ cut/volume over the clusters that have edges.
	NCut float64
	// EdgeCut is the weight of the edges between clusters.
	EdgeCut partition.Weight
	// Within is the share of the edge weight that is not cut: 1 in a graph with no edges.
	Within float64
	// Modularity is Within − Σ (volume/total volume)², and 0 in a graph with no edges.
	Modularity float64
	// MeanConductance is the mean of cut/min(volume, total volume − volume) over the
	// clusters that have edges. A cluster that has them all counts 0.
	MeanConductance float64

	Size   Span[int64]
	Volume Span[partition.Weight]
}

// Score measures the partition in which g's owned vertices have the given labels. Every
// rank gets the same result. Collective.
func Score(g *ghost.Graph, labels []partition.Label) (Scores, error) {
	limit, err := labelLimit(g, labels)
	if err != nil {
		return Scores{}, err
	}
	scores, _ := summarize(g.Comm(), mergeAtOwners(g.Comm(), localSums(g, labels, limit)))
	return scores, nil
}

// summarize takes this rank's share of the clusters, and also returns the volume of all. Collective.
func summarize(c comm.Comm, clusters []clusterSums) (Scores, partition.Weight) {
	sizes, volumes := make([]int64, len(clusters)), make([]partition.Weight, len(clusters))
	var cut, volume partition.Weight
	for i, cluster := range clusters {
		sizes[i], volumes[i] = cluster.size, cluster.volume
		cut += cluster.cut
		volume += cluster.volume
	}
	sums := comm.Sum(c, int64(len(clusters)), int64(cut), int64(volume))
	scores := Scores{
		Clusters: int(sums[0]), EdgeCut: partition.Weight(sums[1] / 2), Within: 1,
		Size: spanOf(c, sizes, sums[0]), Volume: spanOf(c, volumes, sums[0]),
	}
	total := partition.Weight(sums[2])
	if total > 0 {
		scores.addRatios(c, clusters, total)
	}
	return scores, total
}

// labelLimit checks the labels and returns a number above all of them. Collective.
func labelLimit(g *ghost.Graph, labels []partition.Label) (int64, error) {
	var limit, invalid int64
	if len(labels) != int(g.Owned()) {
		invalid = 1
	}
	for _, label := range labels {
		if limit = max(limit, int64(label)+1); label < 0 {
			invalid = 1
		}
	}
	most := comm.Max(g.Comm(), limit, invalid)
	if most[1] != 0 {
		return 0, errors.New("a partition needs one label, from 0 up, for each vertex")
	}
	return most[0], nil
}

func (s *Scores) addRatios(c comm.Comm, clusters []clusterSums, total partition.Weight) {
	var ncut, conductance, expected ratioSum
	var withEdges int64
	for _, cluster := range clusters {
		if cluster.volume == 0 {
			continue
		}
		withEdges++
		share := float64(cluster.volume) / float64(total)
		expected.add(share * share)
		ncut.add(float64(cluster.cut) / float64(cluster.volume))
		conductance.add(cluster.conductance(total))
	}
	s.NCut = ncut.overRanks(c)
	s.MeanConductance = conductance.overRanks(c) / float64(comm.Sum(c, withEdges)[0])
	s.Within = float64(total-2*s.EdgeCut) / float64(total)
	s.Modularity = s.Within - expected.overRanks(c)
}

// ratioSum adds up to 2^31 numbers from [0, 1] in fixed point, where order does not matter.
// Each limb takes 31 bits of a term, which leaves it room for the carries.
type ratioSum struct{ high, low int64 }

const limbBits = 31

func (s *ratioSum) add(ratio float64) {
	fixed := int64(ratio * (1 << (2 * limbBits)))
	s.high += fixed >> limbBits
	s.low += fixed & (1<<limbBits - 1)
}

// overRanks returns the total of all ranks' sums. Collective.
func (s *ratioSum) overRanks(c comm.Comm) float64 {
	limbs := comm.Sum(c, s.high, s.low)
	return math.Ldexp(float64(limbs[0]), -limbBits) + math.Ldexp(float64(limbs[1]), -2*limbBits)
}
