package bench

import (
	"math"
	"slices"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/chart"
)

// figures are drawn only of several instances.
func (s summary) figures(graphs string, notes []string) map[string]chart.Figure {
	if len(s.base) < 2 {
		return nil
	}
	errorBars := "A ratio's error bar reaches its geometric standard deviation to either side."
	if s.communities {
		errorBars += " The others span the graphs."
	}
	ratioNotes := slices.Concat([]string{s.caption(), errorBars}, notes)
	figures := map[string]chart.Figure{
		"summary":  {Title: graphs + ", by family", Notes: ratioNotes, PanelHeight: barsHeight(len(s.contenders)), Panels: s.familyPanels()},
		"profiles": {Title: graphs + ": performance profiles", Notes: append([]string{s.profileNote()}, notes...), PanelHeight: 230, Panels: s.profilePanels()},
	}
	all := slices.Concat(s.contenders...)
	if axis, graphCount := countAxis("Clusters, K", all, clusterCount), len(byGraph(all)); len(s.base) > graphCount && graphCount > 1 {
		figures["summary-by-k"] = chart.Figure{Title: graphs + ", by K", Notes: ratioNotes, PanelHeight: 230, Panels: s.panelsByK(axis)}
	}
	return figures
}

// plotted leaves out the metrics that no row has, and stops at four.
func (s summary) plotted(metrics []metric) []metric {
	metrics = slices.DeleteFunc(metrics, func(m metric) bool { return !m.value.inAny(slices.Concat(s.contenders...)) })
	return metrics[:min(len(metrics), 4)]
}

func (s summary) axisLabel(m metric) string {
	if m.kind == score {
		return m.title
	}
	return m.title + " over " + s.baseline
}

// familyPanels show each family's quality and time.
func (s summary) familyPanels() (panels []chart.Panel) {
	metrics := s.metrics()
	metrics = s.plotted(metrics[:1+slices.IndexFunc(metrics, func(m metric) bool { return m.key == computeKey })])
	for _, family := range groupBy(s.standings(), func(s standing) string { return s.family }) {
		for _, m := range metrics {
			bars := tabulate.Map(family, func(s standing) chart.Bar {
				a := s.aggregate(m)
				bar := chart.Bar{Name: s.first.nameWithRanks(), Hue: s.first.hue, Value: a.mean, Range: a.errorBar}
				if math.IsNaN(a.mean) {
					bar.Excuse = "no figure"
				}
				return bar
			})
			panels = append(panels, chart.Bars{Title: family[0].family + ": " + m.title, Label: s.axisLabel(m), Bars: bars})
		}
	}
	return panels
}

// series returns an empty one for each contender. Those that share a colour differ in their dashes.
func (s summary) series() (list []chart.Series) {
	used := map[int]int{}
	for _, contender := range s.contenders {
		first := where(contender, row.Finished)[0]
		look := []chart.Look{chart.Measured, chart.Alternate, chart.Another}[used[first.hue%chart.Hues]%3]
		used[first.hue%chart.Hues]++
		list = append(list, chart.Series{Name: first.nameWithRanks(), Hue: first.hue, Look: look})
	}
	return list
}

func (s summary) panelsByK(axis chart.Axis) (panels []chart.Panel) {
	for _, m := range s.plotted(s.metrics()) {
		series := s.series()
		for i, contender := range s.contenders {
			for _, k := range axis.Ticks {
				a := s.standing(allFamilies, contender, func(r row) bool { return r.K == k }).aggregate(m)
				series[i].Points, series[i].Ranges = append(series[i].Points, chart.Point{X: float64(k), Y: a.mean}), append(series[i].Ranges, a.errorBar)
			}
		}
		y := chart.Axis{Label: m.title, Log: m.kind == cost, Tight: true}
		if m.kind != score {
			y.Label += " ratio"
		}
		panels = append(panels, chart.Lines{Title: m.title, X: axis, Y: y, Series: series})
	}
	return panels
}

func (s summary) profileNote() string {
	const reading = " Higher is better. An instance without a result is never reached."
	if s.communities {
		return "A curve gives the share of the instances on which a tool is within a difference, or a factor, of the best tool." + reading
	}
	return "A curve gives the share of the instances, each a graph and a K, on which a tool is within a factor of the best tool." + reading +
		" For cut and volume, nor is one on which a tool broke the imbalance with every seed, unless all tools did."
}

// profiles returns each contender's performance profile (Dolan and Moré): at each of its losses to the
// best contender, the percentage of the instances on which it has no greater one.
func (s summary) profiles(m metric) [][]chart.Point {
	best, contenders := map[instance]float64{}, s.contenders
	if m.kind == count {
		contenders = s.withinLimits()
	}
	for _, r := range slices.Concat(contenders...) {
		held, known := best[r.instance()]
		if value := m.of(r); !math.IsNaN(value) && (!known || m.loss(value, held) < m.noLoss()) {
			best[r.instance()] = value
		}
	}
	return tabulate.Map(contenders, func(rows []row) (steps []chart.Point) {
		losses := slices.DeleteFunc(tabulate.Map(rows, func(r row) float64 { return m.loss(m.of(r), best[r.instance()]) }), math.IsNaN)
		slices.Sort(losses)
		for i, loss := range losses {
			if i+1 == len(losses) || losses[i+1] != loss {
				steps = append(steps, chart.Point{X: loss, Y: 100 * float64(i+1) / float64(len(best))})
			}
		}
		return steps
	})
}

// withinLimits returns the contenders without the rows that no run balanced, since those solved an easier
// problem. An instance that nothing balanced keeps its rows.
func (s summary) withinLimits() [][]row {
	feasible := func(r row) bool {
		return slices.ContainsFunc(r.finished, func(r run) bool { return !s.breaksLimits(r) })
	}
	solved := map[instance]bool{}
	for _, r := range where(slices.Concat(s.contenders...), feasible) {
		solved[r.instance()] = true
	}
	return tabulate.Map(s.contenders, func(rows []row) []row {
		return where(rows, func(r row) bool { return feasible(r) || !solved[r.instance()] })
	})
}

// profileAxis suits the metric: cuts differ by percents, times by factors, and scores by hundredths.
func (m metric) profileAxis() chart.Axis {
	switch m.kind {
	case score:
		return chart.Axis{Label: m.title + " below the best", Knots: []float64{0, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2}}
	case count:
		return chart.Axis{Label: m.title + " over the best", Knots: []float64{1, 1.02, 1.05, 1.1, 1.2, 1.5, 2, 5, 10, 100, 1e6, 1e18}}
	default:
		return chart.Axis{Label: m.title + " over the best", Knots: []float64{1, 1.5, 2, 3, 5, 10, 20, 50, 100, 1e3, 1e6, 1e12}}
	}
}

func (s summary) profilePanels() (panels []chart.Panel) {
	for _, m := range s.plotted(s.metrics()) {
		x, series, profiles, last := m.profileAxis(), s.series(), s.profiles(m), 1
		for _, step := range slices.Concat(profiles...) {
			at, _ := slices.BinarySearch(x.Knots, step.X)
			last = min(max(last, at), len(x.Knots)-1)
		}
		for i, steps := range profiles {
			if series[i].Steps = true; len(steps) > 0 {
				series[i].Points = slices.Concat([]chart.Point{{X: m.noLoss()}}, steps, []chart.Point{{X: x.Knots[last], Y: steps[len(steps)-1].Y}})
			}
		}
		panels = append(panels, chart.Lines{Title: m.title, X: x, Y: chart.Axis{Label: "% of the instances", Covers: []float64{100}}, Series: series})
	}
	return panels
}
