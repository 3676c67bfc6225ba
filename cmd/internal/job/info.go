package job

import (
	"math"

	"pgem/algorithms/survey"
	"pgem/ghost"
	"pgem/internal/present/report"
	"pgem/partition"
)

// shownEdges is enough to tell whether the right columns were read.
const shownEdges = 5

// Info shows how a graph is read, and its Truth unless that is empty.
type Info struct{ Graph, Truth string }

func (t Info) files() files { return files{inputs: given(t.Graph, t.Truth)} }

func (t Info) run(s *session) error {
	input, _, err := s.read(t.Graph, "")
	if err == nil && t.Truth != "" {
		_, err = s.readTruth(input, t.Truth)
	}
	if err != nil {
		return err
	}
	return s.compute("ghosts", func() error {
		g, err := ghost.Attach(s.comm, input.Slice)
		if err != nil {
			return err
		}
		s.nextPhase("survey")
		degrees := survey.CountDegrees(g)
		found := &report.Survey{
			ReadAs: input.ReadAs, Weighted: g.Weighted(), FirstEdges: []report.Edge{}, Isolated: degrees.Isolated,
			Degree: report.Span[int64]{Min: degrees.Min, Median: degrees.Median, Max: degrees.Max},
		}
		found.Components, found.LargestComponent = survey.Components(g)
		for _, e := range survey.FirstEdges(g, shownEdges) {
			ends := input.IDs(s.comm, []partition.Vertex{e.From, e.To})
			weight := min(float64(e.Weight)*input.WeightUnit, math.MaxFloat64)
			found.FirstEdges = append(found.FirstEdges, report.Edge{Source: ends[0], Target: ends[1], Weight: weight})
		}
		s.report.Survey = found
		return nil
	})
}
