package bench

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/chart"
	"pgem/internal/present/report"
)

func (c *comparison) publish() error {
	rows := append(c.session.rows(), c.absent...)
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.Graph, b.Graph), a.K-b.K, compareContenders(a, b)) })
	assignHues(rows)
	name, communities := filepath.Base(c.graphs[0].source), areCommunities(rows)
	instances, figures := spreadOverK(where(rows, row.installed)), map[string]chart.Figure{}
	if c.several() {
		name = fmt.Sprint(len(byGraph(rows)), " graphs")
	}
	for _, own := range byGraph(instances) {
		if graph := own[0].Graph; graph == "" || communities { // a study of partitions may have hundreds of instances
			for key, figure := range c.figures(cmp.Or(graph, name), own, communities) {
				figures[strings.TrimPrefix(fileName(graph+" "+key), "-")] = figure
			}
		}
	}
	r := results{name: "compare", title: "A comparison on " + name, columns: c.columns(communities), rows: rows, notes: c.caveats(rows, communities), figures: figures}
	if s, found := c.summarize(instances, communities); found {
		maps.Copy(figures, s.figures(name, r.notes))
		r.conclude = func() error { return s.publish(c.session) }
	} else if c.Baseline != "" {
		r.notes = append(r.notes, "There are no ratios, since the baseline has no result, or nothing else was run.")
	}
	return c.session.publish(r)
}

// areCommunities reports whether rows are judged by modularity and the truth, and not by cuts and balance.
func areCommunities(rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return r.K == 0 || r.Truth != "" })
}

func byGraph(rows []row) [][]row { return groupBy(rows, func(r row) string { return r.Graph }) }

// spreadOverK sets a row that had no K beside those of each K that its graph has.
func spreadOverK(rows []row) (spread []row) {
	for _, own := range byGraph(rows) {
		free, given := where(own, func(r row) bool { return r.K == 0 }), where(own, func(r row) bool { return r.K > 0 })
		if len(given) == 0 {
			spread = append(spread, free...)
		}
		for _, ofK := range groupBy(given, func(r row) int { return r.K }) {
			for _, r := range free {
				r.K = ofK[0].K
				ofK = append(ofK, r)
			}
			spread = append(spread, slices.SortedStableFunc(slices.Values(ofK), compareContenders)...)
		}
	}
	return spread
}

// columns begin, in CSV, with those of the first release in their order.
func (c *comparison) columns(communities bool) []column {
	shown := []column{
		number("", "ncut", ncut), number("", "edge cut", edgeCut), number("", "within %", within.times(100)),
		number("", "largest", largest), number("", "smallest", smallest),
		number("", "imbalance %", imbalance.times(100)), number("", "of edges %", edgeImbalance.times(100)),
		number("", "comm. volume", commVolume), number("", "pieces", pieces),
	}
	if communities {
		shown = []column{
			number("", "clusters", clustersFound), number("", "true clusters", trueClusters), number("", "largest %", largestShare.times(100)),
			tabulate.Ratio("", "modularity", modularity), tabulate.Ratio("", "NMI", nmi), tabulate.Ratio("", "ARI", ari),
		}
	}
	return slices.Concat([]column{
		tabulate.Text("", "graph", func(r row) string { return r.Graph }),
		tabulate.Text("tool", "", row.toolName),
		tabulate.Text("variant", "", func(r row) string { return r.Variant }),
		tabulate.Text("", "tool", row.contender),
		number("k", "K", func(r row) float64 { return cmp.Or(clusterCount(r), math.NaN()) }),
	}, runColumns(), shown, []column{
		number("clusters", "", clustersFound),
		number("ncut", "", ncut),
		number("edge_cut", "", edgeCut),
		number("within", "", within),
		number("modularity", "", modularity),
		number("largest", "", largest),
		number("smallest", "", smallest),
	}, timeColumns(), memoryColumns(), c.session.closingColumns(func(r row) string { return cmp.Or(r.Graph, c.graphs[0].source) }), []column{
		tabulate.Text("settings", "", func(r row) string { return r.Settings }),
		number("seeds", "", func(r row) float64 { return float64(len(r.bySeed())) }),
		number("edge_cut_min", "", func(r row) float64 { return edgeCut.extent(r).Low }),
		number("edge_cut_max", "", func(r row) float64 { return edgeCut.extent(r).High }),
		number("imbalance", "", imbalance),
		tabulate.Text("imbalances", "", imbalances),
		number("edge_imbalance", "", edgeImbalance),
		number("lightest", "", ofParts(func(p report.Parts) float64 { return p.Balance[0].Lightest })),
		number("heaviest", "", ofParts(func(p report.Parts) float64 { return p.Balance[0].Heaviest })),
		number("comm_volume", "", commVolume),
		number("largest_halo", "", ofParts(func(p report.Parts) float64 { return p.LargestHalo })),
		number("pieces", "", pieces),
		number("most_neighbors", "", ofParts(func(p report.Parts) float64 { return float64(p.MostNeighbors) })),
		number("modularity_min", "", func(r row) float64 { return modularity.extent(r).Low }),
		number("modularity_max", "", func(r row) float64 { return modularity.extent(r).High }),
		number("true_clusters", "", trueClusters),
		number("truth_vertices", "", ofTruth(func(t report.Truth) float64 { return float64(t.TruthVertices) })),
		number("nmi", "", nmi),
		number("ari", "", ari),
		number("accuracy", "", ofAgreement(func(a report.Agreement) float64 { return a.Accuracy })),
	})
}

// balanced returns the loads that the tools were asked to balance. The edges come after them.
func balanced(p *report.Parts) []report.Load {
	if p == nil {
		return nil
	}
	return p.Balance[:len(p.Balance)-1]
}

// imbalances lists that of each weight.
func imbalances(r row) string {
	var list []string
	for i := range balanced(r.Report.Parts) {
		list = append(list, fmt.Sprintf("%.6g", ofParts(func(p report.Parts) float64 { return p.Balance[i].Imbalance })(r)))
	}
	return strings.Join(list, " ")
}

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

// usualContenders have the same colours in every study.
func usualContenders() []string {
	return []string{"fast", "strong", "balanced", "paper", gpmetisTool, parmetisTool, parhipTool}
}

// kind is a mode of pgem, or a peer whatever its settings.
func (r row) kind() string {
	if r.Tool == pgemTool {
		return r.Variant
	}
	return r.Tool
}

// compareContenders puts pgem's modes first, and the user's own peers last.
func compareContenders(a, b row) int {
	order := slices.Concat(presetModes(), methodsWithK(), communityMethods(), []string{gpmetisTool, parmetisTool, parhipTool})
	place := func(r row) uint {
		name, _, _ := strings.Cut(r.kind(), " ")
		return uint(slices.Index(order, name))
	}
	return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a.Tool, b.Tool), cmp.Compare(a.Variant, b.Variant), a.Ranks-b.Ranks)
}

// assignHues gives the other contenders the colours of usual ones that are absent, as far as those last.
func assignHues(rows []row) {
	kinds := tabulate.Map(where(rows, row.Finished), row.kind)
	byHue := usualContenders()
	for i, r := range rows {
		if !slices.Contains(byHue, r.kind()) {
			if free := slices.IndexFunc(byHue, func(kind string) bool { return !slices.Contains(kinds, kind) }); free >= 0 && r.Finished() {
				byHue[free] = r.kind()
			} else {
				byHue = append(byHue, r.kind())
			}
		}
		rows[i].hue = slices.Index(byHue, r.kind())
	}
}
