package bench

import (
	"fmt"
	"math"
	"slices"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/chart"
)

// criterion is one panel of a comparison.
type criterion struct {
	// title heads the panel, and label names its axis.
	title, label string
	value        measure
	// wide says that values may differ by orders of magnitude, and timed that they need a core for each rank.
	wide, timed bool
}

// criteria leaves out those that no row has.
func criteria(rows []row, communities bool) []criterion {
	list := partitionCriteria()
	if communities {
		list = communityCriteria()
	}
	list = append(list,
		criterion{title: "Compute time", label: "Compute seconds", value: computeSeconds.onOwnCores(), wide: true, timed: true},
		criterion{title: "Peak memory of all ranks", label: "Peak MiB of all ranks", value: measure(residentMemory).mebibytes(), wide: true})
	return slices.DeleteFunc(list, func(c criterion) bool { return !c.timed && !c.value.inAny(rows) })
}

func communityCriteria() []criterion {
	return []criterion{
		{title: "Modularity", label: "Modularity", value: modularity},
		{title: "Edges within clusters", label: "% of edge weight within", value: within.times(100)},
		{title: "NMI", label: "NMI with the truth", value: nmi},
		{title: "ARI", label: "ARI with the truth", value: ari},
		{title: "Clusters", label: "Number of clusters", value: clustersFound, wide: true},
		{title: "Largest cluster", label: "Largest cluster, % of vertices", value: largestShare.times(100)},
	}
}

func partitionCriteria() []criterion {
	return []criterion{
		{title: "Normalized cut", label: "Normalized cut", value: ncut, wide: true},
		{title: "Edge cut", label: "Edge cut", value: edgeCut, wide: true},
		{title: "Edges within clusters", label: "% of edge weight within", value: within.times(100)},
		{title: "Modularity", label: "Modularity", value: modularity},
		{title: "Communication volume", label: "Communication volume", value: commVolume, wide: true},
		{title: "Edges of the fullest cluster", label: "Most edges, % above the mean", value: edgeImbalance.times(100)},
		{title: "Largest cluster", label: "Vertices in the largest cluster", value: largest, wide: true},
		{title: "Smallest cluster", label: "Vertices in the smallest cluster", value: smallest, wide: true},
	}
}

// figures takes one graph's rows in order of K, contender and ranks.
func (c *comparison) figures(graph string, rows []row, communities bool) map[string]chart.Figure {
	figures, shown, notes := map[string]chart.Figure{}, criteria(rows, communities), append(c.caveats(rows, communities), extentNote)
	if i := slices.IndexFunc(rows, func(r row) bool { return r.Report.Truth != nil }); i >= 0 {
		r := rows[i].Report
		notes = append(notes, fmt.Sprintf("The truth has %d clusters, and covers %d of the %d vertices.", r.TrueClusters, r.TruthVertices, r.Vertices))
	}
	var leading []row
	for _, ofK := range groupBy(rows, func(r row) int { return r.K }) {
		name, title, best := "communities", graph, tabulate.Map(byContender(ofK), leadingRow)
		if k := ofK[0].K; k > 0 {
			name, title = fmt.Sprint("k", k), fmt.Sprintf("%s, K=%d", graph, k)
		}
		leading = append(leading, best...)
		figures[name] = chart.Figure{Title: title, Notes: notes, PanelHeight: barsHeight(len(best)), Panels: barPanels(shown, best)}
		if axis := countAxis("Ranks", ofK, rankCount); len(axis.Ticks) > 1 {
			figures[name+"-by-ranks"] = lineFigure(title+", by ranks", notes, linePanels(shown, axis, rankCount, byContender(ofK), row.contender))
		}
	}
	if axis := countAxis("Clusters, K", rows, clusterCount); len(axis.Ticks) > 1 {
		figures["by-k"] = lineFigure(graph+", by K", notes, linePanels(shown, axis, clusterCount, groupBy(leading, row.nameWithRanks), row.nameWithRanks))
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
func (c *comparison) caveats(rows []row, communities bool) []string {
	notes := []string{"Figures are medians over repeats, and means over seeds."}
	if !communities {
		notes[0] += fmt.Sprintf(" The peers and pgem's balanced modes aim at equal parts, with none over %.12g times the average, rounded up; gem does not.", 1+c.imbalance())
	} else if slices.ContainsFunc(rows, func(r row) bool { return r.K > 0 }) {
		notes[0] += " K is given only to the tools that need it."
	}
	add := func(name, note string) {
		if line := chart.Printable(fmt.Sprintf("%s: %s.", name, note)); note != "" && !slices.Contains(notes, line) {
			notes = append(notes, line)
		}
	}
	for _, r := range where(rows, row.Finished) {
		add(r.Tool, r.Settings)
		add(r.contender(), r.Note)
	}
	for _, r := range where(c.absent, func(r row) bool { return !r.installed() }) {
		add(r.Tool+" is missing", firstLine(r.Note))
	}
	return notes
}

const extentNote = "Error bars span the single runs."

func barsHeight(bars int) float64 { return float64(80 + 18*bars) }

func barPanels(shown []criterion, rows []row) (panels []chart.Panel) {
	for _, c := range shown {
		bars := tabulate.Map(rows, func(r row) chart.Bar {
			bar := chart.Bar{Name: r.nameWithRanks(), Hue: r.hue, Value: c.value(r), Range: c.value.extent(r)}
			switch {
			case !r.Finished():
				bar.Excuse = string(r.Status)
			case c.timed && r.oversubscribed():
				bar.Excuse = "oversubscribed"
			case math.IsNaN(bar.Value):
				bar.Excuse = "unknown"
			}
			return bar
		})
		panels = append(panels, chart.Bars{Title: c.title, Label: c.label, Bars: bars})
	}
	return panels
}

func lineFigure(title string, notes []string, panels []chart.Panel) chart.Figure {
	const gaps = "Runs without a result are left out, as are the times of runs with more ranks than cores."
	return chart.Figure{Title: title, PanelHeight: 210, Notes: append(slices.Clip(notes), gaps), Panels: panels}
}

func linePanels(shown []criterion, axis chart.Axis, x measure, lines [][]row, name func(row) string) (panels []chart.Panel) {
	for _, c := range shown {
		series := tabulate.Map(lines, func(rows []row) chart.Series {
			return chart.Series{Name: name(rows[0]), Hue: rows[0].hue, Points: points(rows, x, c.value), Ranges: tabulate.Map(rows, c.value.extent)}
		})
		for i := 1; i < len(series); i++ {
			if series[i].Hue == series[i-1].Hue && len(lines[i-1]) > 1 {
				series[i].Look = chart.Alternate
			}
		}
		panels = append(panels, chart.Lines{Title: c.title, X: axis, Y: chart.Axis{Label: c.label, Log: c.wide}, Series: series})
	}
	return panels
}
