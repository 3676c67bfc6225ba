package bench

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/chart"
)

// metric is a figure that a summary gathers over the instances.
type metric struct {
	key, title string
	value      measure
	kind       metricKind
	// headings are what a person sees: of its mean, spread, worst figure and worst case.
	headings [4]string
}

type metricKind int

const (
	// A cost is compared by ratios, and less is better. Its 0 is below the resolution of a clock.
	cost metricKind = iota
	// A count is a cost whose 0 is true, and is taken for 1, as is usual, so that it has a ratio.
	count
	// A score is compared by differences, since it may be 0 or negative, and more is better.
	score
)

const computeKey = "compute"

// metrics are in order of importance.
func (s summary) metrics() []metric {
	compute := metric{computeKey, "Compute time", computeSeconds.onOwnCores(), cost, [4]string{"compute", "spread", "worst"}}
	memory := metric{"memory", "Peak memory", residentMemory, cost, [4]string{"memory"}}
	if s.communities {
		return []metric{
			{"modularity", "Modularity", modularity, score, [4]string{"modularity", "", "worst gap", "worst case"}},
			{"nmi", "NMI", nmi, score, [4]string{"NMI"}},
			{"ari", "ARI", ari, score, [4]string{"ARI"}},
			compute, memory,
		}
	}
	return []metric{
		{"edge_cut", "Edge cut", edgeCut, count, [4]string{"edge cut", "spread", "worst", "worst case"}},
		compute,
		{"comm_volume", "Communication volume", commVolume, count, [4]string{"comm. volume"}},
		memory,
		{"ncut", "Normalized cut", ncut, cost, [4]string{}},
	}
}

// residentMemory leaves out a program's own count, which lacks its code and buffers.
func residentMemory(r row) float64 {
	if slices.ContainsFunc(r.finished, func(r run) bool { return strings.Contains(r.Note, ownCountNote) }) {
		return math.NaN()
	}
	return peakMemory(r)
}

// of is positive or NaN, unless the metric is a score.
func (m metric) of(r row) float64 {
	switch value := m.value(r); m.kind {
	case cost:
		return cmp.Or(value, math.NaN())
	case count:
		return cmp.Or(value, 1)
	default:
		return value
	}
}

// loss is the greater, the worse a value is than another: a cost's ratio, or a score's shortfall.
func (m metric) loss(value, other float64) float64 {
	if m.kind == score {
		return other - value
	}
	return value / other
}

// noLoss is the loss between equals.
func (m metric) noLoss() float64 { return m.loss(1, 1) }

// aggregate sums up a metric. For a cost it has the geometric mean and deviation of the ratios to the
// baseline, and their extremes. For a score it has the mean and deviation of the values themselves,
// and the extremes of their differences from the baseline's.
type aggregate struct {
	mean, spread, best, worst float64
	errorBar                  chart.Range
	worstCase                 string
}

func (s standing) aggregate(m metric) aggregate {
	var values, losses []float64
	a := aggregate{best: math.Inf(1), worst: math.Inf(-1)}
	for _, r := range s.rows {
		loss := m.loss(m.of(r), m.of(s.base[r.instance()]))
		if math.IsNaN(loss) {
			continue
		}
		if values, losses, a.best = append(values, m.of(r)), append(losses, loss), min(a.best, loss); loss > a.worst {
			a.worst, a.worstCase = loss, r.instance().String()
		}
	}
	if len(s.base) == 1 || a.best == m.noLoss() && a.worst == m.noLoss() {
		a.worstCase = ""
	}
	if m.kind == score {
		a.mean, a.spread = tabulate.Arithmetic(values)
		a.best, a.worst = 0-a.best, 0-a.worst // -x would make 0 negative
		if len(values) > 0 {
			a.errorBar = chart.Range{Low: slices.Min(values), High: slices.Max(values)}
		}
	} else {
		a.mean, a.spread = tabulate.Geometric(losses)
		a.errorBar = chart.Range{Low: a.mean / a.spread, High: a.mean * a.spread}
	}
	return a
}
