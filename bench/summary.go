package bench

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/report"
)

// instance is one problem that the contenders solve.
type instance struct {
	graph string
	k     int
}

func (t trial) instance() instance { return instance{t.Graph, t.K} }

func (i instance) String() string {
	if i.k == 0 {
		return i.graph
	}
	return strings.TrimSpace(fmt.Sprint(i.graph, " K=", i.k))
}

// summary relates each contender to a baseline, over the instances.
type summary struct {
	baseline    string
	imbalance   float64
	communities bool
	// contenders holds the rows of each tool, variant and rank count that has a result.
	contenders [][]row
	base       map[instance]row
}

// summarize finds no summary unless the baseline and another contender have results.
func (c *comparison) summarize(rows []row, communities bool) (s summary, found bool) {
	rows = slices.SortedStableFunc(slices.Values(rows), compareContenders)
	s = summary{imbalance: c.imbalance(), communities: communities, base: map[instance]row{}}
	for _, own := range groupBy(rows, func(r row) trial { return trial{Tool: r.Tool, Variant: r.Variant, Ranks: r.Ranks} }) {
		if slices.ContainsFunc(own, row.Finished) {
			s.contenders = append(s.contenders, own)
		}
	}
	candidates := where(rows, func(r row) bool {
		return r.Finished() && (c.Baseline == "" && r.Tool != pgemTool || sameName(c.Baseline, r.kind()))
	})
	if len(candidates) == 0 && c.Baseline == "" && communities {
		candidates = where(rows, row.Finished)
	}
	if len(candidates) == 0 || len(s.contenders) < 2 {
		return s, false
	}
	leader := leadingRow(where(candidates, func(r row) bool { return r.Tool == candidates[0].Tool && r.Variant == candidates[0].Variant }))
	for _, r := range candidates {
		if compareContenders(r, leader) == 0 {
			s.base[r.instance()] = r
		}
	}
	s.baseline = leader.nameWithRanks()
	return s, true
}

// standing is a contender's results on some of the instances that the baseline solved.
type standing struct {
	summary
	family string
	// first names the contender, and rows may be empty.
	first row
	rows  []row
}

func (s summary) standing(family string, contender []row, keep func(row) bool) standing {
	return standing{s, family, where(contender, row.Finished)[0], where(contender, func(r row) bool { return s.base[r.instance()].Finished() && keep(r) })}
}

// allFamilies names the standings over every graph.
const allFamilies = "all"

// standings lists the contenders in each family, if there are several, and then over all.
func (s summary) standings() (list []standing) {
	families := slices.Compact(slices.Sorted(slices.Values(tabulate.Map(slices.Concat(s.contenders...), row.family))))
	for _, family := range families {
		for _, contender := range s.contenders {
			if len(families) > 1 {
				list = append(list, s.standing(family, contender, func(r row) bool { return r.family() == family }))
			}
		}
	}
	for _, contender := range s.contenders {
		list = append(list, s.standing(allFamilies, contender, func(row) bool { return true }))
	}
	return list
}

// breaksLimits reports whether a run has other than K parts, or a part above its limit, which is rounded up.
func (s summary) breaksLimits(r run) bool {
	return r.Report.Clusters != r.K || slices.ContainsFunc(balanced(r.Report.Parts), func(l report.Load) bool {
		limit := l.Heaviest / (1 + l.Imbalance) * (1 + s.imbalance)
		return l.Heaviest > math.Ceil(limit*(1-1e-11))
	})
}

func (s summary) columns() []tabulate.Column[standing] {
	tally := func(key string, keep func(row) bool) tabulate.Column[standing] {
		return tabulate.Number(key, key, func(s standing) float64 { return float64(len(where(s.rows, keep))) })
	}
	sizes := tabulate.Number("unbalanced", "unbalanced", func(s standing) float64 {
		if finished := where(s.rows, row.Finished); len(finished) > 0 && !imbalance.inAny(finished) {
			return math.NaN()
		}
		return float64(len(where(s.rows, func(r row) bool { return slices.ContainsFunc(r.finished, s.breaksLimits) })))
	})
	if s.communities {
		sizes = tabulate.Number("clusters", "clusters", func(s standing) float64 {
			mean, _ := tabulate.Geometric(tabulate.Map(where(s.rows, row.Finished), clustersFound))
			return mean
		})
	}
	columns := []tabulate.Column[standing]{
		tabulate.Text("family", "family", func(s standing) string { return s.family }),
		tabulate.Text("tool", "tool", func(s standing) string { return s.first.contender() }),
		tabulate.Number("ranks", "ranks", func(s standing) float64 { return rankCount(s.first) }),
		tabulate.Text("baseline", "", func(s standing) string { return s.baseline }),
		tally("solved", row.Finished),
		tally("failed", func(r row) bool { return !r.Finished() }),
		sizes,
	}
	for _, m := range s.metrics() {
		columns = append(columns,
			tabulate.Ratio(m.key, m.headings[0], func(s standing) float64 { return s.aggregate(m).mean }),
			tabulate.Ratio(m.key+"_spread", m.headings[1], func(s standing) float64 { return s.aggregate(m).spread }),
			tabulate.Ratio(m.key+"_best", "", func(s standing) float64 { return s.aggregate(m).best }),
			tabulate.Ratio(m.key+"_worst", m.headings[2], func(s standing) float64 { return s.aggregate(m).worst }),
			tabulate.Text(m.key+"_worst_case", m.headings[3], func(s standing) string { return s.aggregate(m).worstCase }))
	}
	return columns
}

func (s summary) caption() string {
	if s.communities {
		return fmt.Sprintf("Modularity and agreement are means over the graphs; more is better. Compute and memory are geometric means "+
			"of the ratios to %s; below 1 is better.", s.baseline)
	}
	return fmt.Sprintf("Ratios to %s, as geometric means over the graphs and K; below 1 is better.", s.baseline)
}

func (s summary) publish(session *session) error {
	const name = "compare-summary"
	columns, standings, legend := s.columns(), s.standings(), "The spread is the geometric standard deviation."
	if s.communities {
		legend += " A gap is a modularity less the baseline's."
	}
	fmt.Fprintf(session.Out, "%s\n%s\n\n", s.caption(), legend)
	defer fmt.Fprintln(session.Out)
	return cmp.Or(saveCSV(filepath.Join(session.Folder, name+".csv"), columns, standings), saveForDocuments(session, name, columns, standings),
		tabulate.WriteAligned(session.Out, columns, standings))
}
