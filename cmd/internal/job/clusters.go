package job

import (
	"iter"
	"math"

	"pgem/algorithms/quality"
	"pgem/graphio"
	"pgem/internal/present/report"
	"pgem/partition"
)

// listedClusters is how many of the largest the report has.
const listedClusters = 5

// describe gives profiles the names and units of the input. Collective.
func (s *session) describe(input *graphio.Graph, profiles []quality.Profile) iter.Seq[report.Cluster] {
	labels := make([]partition.Label, len(profiles))
	var vertices []partition.Vertex
	for i := range profiles {
		labels[i], vertices = profiles[i].Label, append(vertices, profiles[i].Members()...)
	}
	names, ids, weightUnit := s.labelNames.Of(s.comm, labels), input.IDs(s.comm, vertices), s.vertexWeightUnit
	return func(yield func(report.Cluster) bool) {
		rest := ids
		for i, p := range profiles {
			members := len(p.Members())
			cluster := report.Cluster{
				Label: names[i], Size: p.Size, Weight: inUnits(p.Weight, weightUnit), Volume: inUnits(p.Volume, input.WeightUnit),
				Cut: inUnits(p.Cut, input.WeightUnit), Pieces: p.Pieces, Members: rest[:members],
			}
			if rest = rest[members:]; !math.IsNaN(p.Conductance) {
				cluster.Conductance = &profiles[i].Conductance
			}
			if !yield(cluster) {
				return
			}
		}
	}
}

// tableWriter returns the collective function that writes s.ClustersOut, or nil if there is no such file.
func (s *session) tableWriter(input *graphio.Graph, assessment *quality.Assessment) func() error {
	if s.ClustersOut == "" {
		return nil
	}
	return func() error {
		return input.WriteTable(s.comm, s.ClustersOut, report.ClusterColumns(), func(yield func(iter.Seq[[]string]) bool) {
			for profiles := range assessment.Profiles() {
				if !yield(report.ClusterRows(s.describe(input, profiles))) {
					return
				}
			}
		})
	}
}
