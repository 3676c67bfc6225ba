package bench

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/report"
)

func (c *comparison) publish() error {
	rows := append(c.session.rows(), c.absent...)
	slices.SortStableFunc(rows, func(a, b row) int {
		return cmp.Or(a.K-b.K, a.place()-b.place(), cmp.Compare(a.Variant, b.Variant), a.Ranks-b.Ranks)
	})
	columns := slices.Concat([]column{
		tabulate.Text("tool", "", row.toolName),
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
	}, timeColumns(), memoryColumns(), c.session.closingColumns(func(row) string { return c.Graph }), []column{
		tabulate.Text("settings", "", func(r row) string { return r.Settings }),
	})
	name := filepath.Base(c.Graph)
	return c.session.publish(results{"compare", name + ": pgem and its peers", columns, rows, nil, caveats(rows), comparisonFigures(name, rows)})
}

const comparisonNote = "Figures are medians. Only pgem balanced and the peers aim at equal parts, with none over 1.03 times the average."

func clusterCount(r row) float64 { return float64(r.K) }

// toolName tells ParMETIS at one rank apart, where it only calls METIS.
func (r row) toolName() string {
	if r.Tool == parmetisTool && r.Ranks == 1 && r.Finished() {
		return "METIS via ParMETIS"
	}
	return r.Tool
}

// contender names a tool, with its preset if it has several.
func (r row) contender() string {
	if r.Tool == pgemTool || r.Tool == parhipTool {
		return r.Tool + " " + r.Variant
	}
	if strings.HasSuffix(r.Variant, twoHopSuffix) {
		return r.Tool + twoHopSuffix
	}
	if r.toolName() == parmetisTool && r.Finished() && !strings.Contains(r.Variant, "split by") { // a driver of the first release
		return parmetisTool + ", split by vertices"
	}
	return r.toolName()
}

// place orders the contenders, and keeps each one's colour the same in every study.
func (r row) place() int {
	if r.Tool == pgemTool {
		return slices.Index(Modes(), r.Variant)
	}
	peers := []string{gpmetisTool, parmetisTool, parhipTool}
	if i := slices.Index(peers, r.Tool); i >= 0 {
		return len(Modes()) + i
	}
	return len(Modes()) + len(peers)
}
