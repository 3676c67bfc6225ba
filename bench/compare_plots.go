package bench

import (
	"fmt"
	"slices"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/chart"
)

// criterion is one panel of a comparison.
type criterion struct {
	title, unit string
	value       measure
	// wide says that values may differ by orders of magnitude, and timed that they need a core for each rank.
	wide, timed bool
}

func criteria() []criterion {
	return []criterion{
		{title: "Normalized cut", unit: "lower is better", value: ncut, wide: true},
		{title: "Edge cut", unit: "edge weight", value: edgeCut, wide: true},
		{title: "Edges within clusters", unit: "% of the weight", value: within.times(100)},
		{title: "Modularity", unit: "higher is better", value: modularity},
		{title: "Largest cluster", unit: "vertices", value: largest, wide: true},
		{title: "Smallest cluster", unit: "vertices", value: smallest, wide: true},
		{title: "Compute time", unit: "seconds", value: computeSeconds.onOwnCores(), wide: true, timed: true},
		{title: "Peak memory of all ranks", unit: "MiB", value: peakMemory.mebibytes(), wide: true},
	}
}

// comparisonFigures takes rows in order of K, contender and ranks.
func comparisonFigures(graph string, rows []row) map[string]chart.Figure {
	figures := map[string]chart.Figure{}
	var leading []row
	for _, ofK := range groupBy(rows, func(r row) int { return r.K }) {
		k, best := ofK[0].K, tabulate.Map(byContender(ofK), leadingRow)
		leading = append(leading, best...)
		title := fmt.Sprintf("%s, K=%d", graph, k)
		figures[fmt.Sprint("k", k)] = barFigure(title, best)
		if axis := countAxis("Ranks", ofK, rankCount); len(axis.Ticks) > 1 {
			figures[fmt.Sprint("k", k, "-by-ranks")] = lineFigure(title+", by ranks", axis, rankCount, byContender(ofK), row.contender)
		}
	}
	if axis := countAxis("Clusters, K", rows, clusterCount); len(axis.Ticks) > 1 {
		figures["by-k"] = lineFigure(graph+", by K", axis, clusterCount, groupBy(leading, row.nameWithRanks), row.nameWithRanks)
	}
	return figures
}

// groupBy keeps the order of the rows, and of the groups' first rows.
func groupBy[R any, K comparable](rows []R, key func(R) K) (groups [][]R) {
	for _, r := range rows {
		at := slices.IndexFunc(groups, func(group []R) bool { return key(group[0]) == key(r) })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], r)
	}
	return groups
}

func byContender(rows []row) [][]row {
	return groupBy(rows, func(r row) [2]string { return [2]string{r.toolName(), r.Variant} })
}

// leadingRow picks a contender's result at the most ranks that had a core each.
func leadingRow(rows []row) row {
	finished := where(rows, row.Finished)
	if timed := where(finished, func(r row) bool { return !r.oversubscribed() }); len(timed) > 0 {
		return timed[len(timed)-1]
	}
	return append(finished, rows...)[0]
}

func (r row) nameWithRanks() string { return r.contender() + ", " + ranksText(r.Ranks) }

// caveats are what a reader must know about the rows' results.
func caveats(rows []row) []string {
	notes := []string{comparisonNote}
	add := func(name, note string) {
		if line := chart.Printable(fmt.Sprintf("%s: %s.", name, note)); note != "" && !slices.Contains(notes, line) {
			notes = append(notes, line)
		}
	}
	for _, r := range where(rows, row.Finished) {
		add(r.Tool, r.Settings)
		add(r.contender(), r.Note)
	}
	return notes
}

func barFigure(title string, rows []row) chart.Figure {
	figure := chart.Figure{Title: title, PanelHeight: float64(62 + 18*len(rows)), Notes: caveats(rows)}
	for _, c := range criteria() {
		bars := tabulate.Map(rows, func(r row) chart.Bar {
			bar := chart.Bar{Name: r.nameWithRanks(), Hue: r.place(), Value: c.value(r)}
			if !r.Finished() {
				bar.Excuse = string(r.Status)
			} else if c.timed && r.oversubscribed() {
				bar.Excuse = "oversubscribed"
			}
			return bar
		})
		figure.Panels = append(figure.Panels, chart.Bars{Title: fmt.Sprintf("%s (%s)", c.title, c.unit), Bars: bars})
	}
	return figure
}

func lineFigure(title string, axis chart.Axis, x measure, lines [][]row, name func(row) string) chart.Figure {
	notes := append(caveats(slices.Concat(lines...)), "Runs without a result are left out, as are the times of runs with more ranks than cores.")
	figure := chart.Figure{Title: title, PanelHeight: 210, Notes: notes}
	for _, c := range criteria() {
		series := tabulate.Map(lines, func(rows []row) chart.Series {
			return chart.Series{Name: name(rows[0]), Hue: rows[0].place(), Points: points(rows, x, c.value)}
		})
		for i := 1; i < len(series); i++ {
			if series[i].Hue == series[i-1].Hue && len(lines[i-1]) > 1 {
				series[i].Look = chart.Alternate
			}
		}
		figure.Panels = append(figure.Panels, chart.Lines{Title: c.title, X: axis, Y: chart.Axis{Label: c.unit, Log: c.wide}, Series: series})
	}
	return figure
}
