package bench

import (
	"cmp"
	"path/filepath"
	"slices"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/report"
)

func (c *comparison) publish() error {
	rows := append(c.session.rows(), c.absent...)
	slices.SortStableFunc(rows, func(a, b row) int {
		return cmp.Or(a.K-b.K, a.place()-b.place(), cmp.Compare(a.Variant, b.Variant), a.Ranks-b.Ranks)
	})
	columns := slices.Concat([]column{
		tabulate.Text("tool", "", func(r row) string { return r.Tool }),
		tabulate.Text("variant", "", func(r row) string { return r.Variant }),
		tabulate.Text("", "tool", row.contender),
		number("k", "K", clusterCount),
	}, runColumns(), []column{
		number("clusters", "", reported(func(r report.Report) float64 { return float64(r.Clusters) })),
		number("ncut", "ncut", ncut),
		number("edge_cut", "edge cut", edgeCut),
		number("within", "", within),
		number("", "within %", within.times(100)),
		number("modularity", "", modularity),
		number("largest", "largest", largest),
		number("smallest", "smallest", smallest),
	}, timeColumns(), memoryColumns(), c.session.closingColumns(func(row) string { return c.Graph }))
	name := filepath.Base(c.Graph)
	return c.session.publish(results{"compare", name + ": pgem and its peers", columns, rows, []string{comparisonNote}, comparisonFigures(name, rows)})
}

const comparisonNote = "Figures are medians. Only pgem balanced and the peers aim at equal parts, with none over 1.03 times the average."

func clusterCount(r row) float64 { return float64(r.K) }

// contender names a tool, or a mode of pgem.
func (r row) contender() string {
	if r.Tool == pgemTool {
		return r.Tool + " " + r.Variant
	}
	return r.Tool
}

// place orders the contenders, and keeps each one's colour the same in every study.
func (r row) place() int {
	if r.Tool == pgemTool {
		return slices.Index(Modes(), r.Variant)
	}
	if i := slices.Index([]string{gpmetisTool, parmetisTool}, r.Tool); i >= 0 {
		return len(Modes()) + i
	}
	return len(Modes()) + 2
}
