package bench

import (
	"cmp"
	"slices"
	"strings"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/chart"
)

func (s scaling) figures() map[string]chart.Figure {
	figures := map[string]chart.Figure{
		"time": s.timeFigure(), "speedup": s.speedupFigure(), "phases": s.phaseFigure(), "memory": s.memoryFigure(),
	}
	if s.findsK() {
		figures["modularity"] = s.figure(nil,
			s.panel("Modularity", chart.Axis{Label: "Modularity"}, s.series("", chart.Measured, 0, modularity)),
			s.panel("Clusters", chart.Axis{Label: "Number of clusters", Whole: true}, s.series("", chart.Measured, 0, clustersFound)))
	}
	if s.base().Report.Quality != nil {
		figures["cut"] = s.figure(nil,
			s.panel("Normalized cut", chart.Axis{Label: "Normalized cut"}, s.series("", chart.Measured, 0, ncut)),
			s.panel("Edge cut", chart.Axis{Label: "Weight of the edges between clusters"}, s.series("", chart.Measured, 0, edgeCut)))
	}
	return figures
}

func (s scaling) figure(notes []string, panels ...chart.Panel) chart.Figure {
	return chart.Figure{Title: s.title(), Panels: panels, Notes: append(notes, extentNote)}
}

func (s scaling) panel(title string, y chart.Axis, series ...chart.Series) chart.Lines {
	return chart.Lines{Title: title, X: countAxis("Ranks", s.rows, rankCount), Y: y, Series: series}
}

func (s scaling) series(name string, look chart.Look, hue int, y measure) chart.Series {
	return chart.Series{Name: name, Look: look, Hue: hue, Points: points(s.rows, rankCount, y), Ranges: tabulate.Map(s.rows, y.extent)}
}

// againstIdeal shows a figure that follows from the measured seconds and from the projected.
func (s scaling) againstIdeal(title string, y chart.Axis, ideal measure, derive func(seconds measure) measure) chart.Lines {
	return s.panel(title, y,
		s.series("ideal", chart.Reference, 0, ideal),
		s.series("measured, a core for each rank", chart.Measured, 0, derive(computeSeconds.onOwnCores())),
		s.series("projection", chart.Projected, 1, derive(s.Network.projectedSeconds)))
}

func (s scaling) timeFigure() chart.Figure {
	seconds, shared := chart.Axis{Label: "Seconds", Log: true}, where(s.rows, row.oversubscribed)
	discarded := func(y measure) chart.Series {
		return chart.Series{Name: "oversubscribed wall time", Look: chart.Discarded, Points: points(shared, rankCount, y)}
	}
	ideal := func(r row) float64 { return computeSeconds.onOwnCores()(s.base()) * s.growth(r) / s.idealSpeedup(r) }
	compute := s.againstIdeal("Compute", seconds, ideal, func(seconds measure) measure { return seconds })
	compute.Series = append(compute.Series, discarded(computeSeconds))
	notes := []string{s.Network.explanation()}
	if len(shared) > 0 {
		notes = append(notes, oversubscribedNote)
	}
	return s.figure(notes, compute,
		s.panel("Reading or generating the graph", seconds, s.series("", chart.Measured, 0, readSeconds.onOwnCores()), discarded(readSeconds)))
}

func (s scaling) speedupFigure() chart.Figure {
	notes := []string{s.speedupNote(), s.Network.explanation()}
	if slices.ContainsFunc(s.rows, row.oversubscribed) {
		notes = append(notes, "Runs with more ranks than cores appear only in the projection.")
	}
	return s.figure(notes,
		s.againstIdeal("Speedup", chart.Axis{Label: "Times as fast as " + ranksText(s.base().Ranks), Log: true}, s.idealSpeedup, s.speedup),
		s.againstIdeal("Efficiency", chart.Axis{Label: "% of the ideal speedup"}, func(row) float64 { return 100 },
			func(seconds measure) measure { return s.efficiency(seconds).times(100) }))
}

// phaseGroups gives the longest phases a group each. The rest share one, if the hues run out.
func (s scaling) phaseGroups() (groups [][]string) {
	names := s.phaseNames()
	var rest []string
	if len(names) > chart.Hues {
		longest := func(name string) (seconds float64) {
			for _, r := range where(s.rows, row.Finished) {
				seconds = max(seconds, phaseValue(s.Network.projectPhase).over(name)(r))
			}
			return seconds
		}
		rest = slices.SortedFunc(slices.Values(names), func(a, b string) int { return cmp.Compare(longest(b), longest(a)) })[chart.Hues-1:]
	}
	for _, name := range names {
		if !slices.Contains(rest, name) {
			groups = append(groups, []string{name})
		}
	}
	if rest != nil {
		groups = append(groups, rest)
	}
	return groups
}

func (s scaling) phaseFigure() chart.Figure {
	measured := s.panel("Measured, a core for each rank", chart.Axis{Label: "Seconds", Log: true})
	projected := s.panel("Projection", chart.Axis{Label: "Projected seconds", Log: true})
	for hue, names := range s.phaseGroups() {
		name := strings.Join(names, " + ")
		measured.Series = append(measured.Series, s.series(name, chart.Measured, hue, phaseValue(phaseSeconds).over(names...).onOwnCores()))
		projected.Series = append(projected.Series, s.series(name, chart.Projected, hue, phaseValue(s.Network.projectPhase).over(names...)))
	}
	for _, series := range slices.Concat(measured.Series, projected.Series) {
		for _, extent := range series.Ranges {
			measured.Y.Covers = append(measured.Y.Covers, extent.Low, extent.High)
		}
	}
	projected.Y.Covers = measured.Y.Covers
	return s.figure([]string{s.Network.explanation()}, measured, projected)
}

func (s scaling) memoryFigure() chart.Figure {
	mebibytes := chart.Axis{Label: "MiB", Log: true}
	figure := s.figure(nil, s.panel("Peak memory of all ranks", mebibytes, s.series("resident, all ranks", chart.Measured, 0, peakMemory.mebibytes())))
	if s.base().Report.RankRSSBytes != nil {
		figure.Notes = []string{"Each rank's resident memory includes what all ranks of a node share: the program, and MPI's buffers."}
		figure.Panels = append(figure.Panels, s.panel("Peak memory of one rank", mebibytes,
			s.series("resident, largest rank", chart.Measured, 1, ofRanks(rankRSS, largestRank).mebibytes()),
			s.series("heap, largest rank", chart.Measured, 2, ofRanks(rankHeap, largestRank).mebibytes()),
			s.series("heap, mean rank", chart.Measured, 3, ofRanks(rankHeap, meanRank).mebibytes())))
	}
	return figure
}
