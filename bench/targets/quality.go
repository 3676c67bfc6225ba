package main

import (
	"fmt"
	"io"
	"slices"

	"pgem/bench/internal/tabulate"
)

// series is one mode at one K and rank count, on any graph with any seed.
type series struct {
	mode     mode
	k, ranks int
}

// survey holds the results of several series on the same graphs and seeds.
type survey struct {
	graphs  []string
	seeds   int
	results map[trial]result
}

func (s survey) trials(graphs []string, all ...series) []trial {
	var trials []trial
	for _, graph := range graphs {
		for seed := 1; seed <= s.seeds; seed++ {
			for _, x := range all {
				trials = append(trials, trial{x.mode, graph, x.k, x.ranks, seed})
			}
		}
	}
	return trials
}

// mean is the geometric mean of a value over the seeds and the given graphs.
func (s survey) mean(x series, value func(result) float64, graphs ...string) float64 {
	return geometricMean(s.trials(graphs, x), func(t trial) float64 { return value(s.results[t]) })
}

func (s survey) ratio(x, y series, value func(result) float64) float64 {
	return s.mean(x, value, s.graphs...) / s.mean(y, value, s.graphs...)
}

func (s survey) ratiosByGraph(x, y series, value func(result) float64) []float64 {
	return tabulate.Map(s.graphs, func(graph string) float64 { return s.mean(x, value, graph) / s.mean(y, value, graph) })
}

func ncut(r result) float64       { return r.NCut }
func within(r result) float64     { return r.Within }
func modularity(r result) float64 { return r.Modularity }
func seconds(r result) float64    { return r.Seconds.Compute }

func (p plan) quality(out io.Writer, measure measurer, graphs []string) (err error) {
	s := survey{graphs: graphs, seeds: p.seeds}
	timed := []series{{gpmetis, p.k, 1}}
	for _, m := range []mode{fast, strong, narrow, balanced, paper} {
		timed = append(timed, series{m, p.k, p.ranks})
	}
	pairs := [][2]series{{{paper, p.k, p.manyRanks}, {paper, p.k, 1}}}
	for _, k := range p.otherK {
		pairs = append(pairs, [2]series{{fast, k, p.ranks}, {gpmetis, k, 1}})
	}
	var untimed []series
	for _, pair := range pairs {
		untimed = append(untimed, pair[:]...)
	}
	if s.results, err = p.measureAll(measure, s.trials(graphs, timed...), s.trials(graphs, untimed...)); err != nil {
		return err
	}
	table(out, fmt.Sprintf("K=%d, %d ranks. Ratios to gpmetis, as geometric means over %d graphs and %d seeds. "+
		"The last three columns are the most uneven cluster of any run, as a multiple of the average.",
		p.k, p.ranks, len(graphs), p.seeds), s.modeRows(timed[0], timed))
	table(out, "Normalized cut / % of edges within clusters / compute seconds.", s.graphRows(timed))
	table(out, "Ratios of normalized cuts.", s.pairRows(pairs))
	return nil
}

func (s survey) modeRows(peer series, modes []series) [][]string {
	rows := [][]string{{
		"Mode", "Normalized cut", "On the worst graph", "Within", "Modularity", "Times faster",
		"Least volume", "Greatest volume", "Greatest size",
	}}
	for _, x := range modes {
		rows = append(rows, slices.Concat(
			[]string{x.mode.String()},
			figures("%.3f", s.ratio(x, peer, ncut), slices.Max(s.ratiosByGraph(x, peer, ncut)), s.ratio(x, peer, within), s.ratio(x, peer, modularity)),
			figures("%.1f", s.ratio(peer, x, seconds)),
			s.extremes(x),
		))
	}
	return rows
}

// extremes are the least volume, the greatest volume and the greatest size of any cluster, over the average.
func (s survey) extremes(x series) []string {
	// The report has no total volume, but the cut and its share of the weight give it.
	averageVolume := func(r result) float64 {
		if r.EdgeCut == 0 {
			return 2 * float64(r.Edges) / float64(r.Clusters)
		}
		return 2 * r.EdgeCut / (1 - r.Within) / float64(r.Clusters)
	}
	runs := tabulate.Map(s.trials(s.graphs, x), func(t trial) result { return s.results[t] })
	return figures("%.3f",
		slices.Min(tabulate.Map(runs, func(r result) float64 { return r.Volume.Min / averageVolume(r) })),
		slices.Max(tabulate.Map(runs, func(r result) float64 { return r.Volume.Max / averageVolume(r) })),
		slices.Max(tabulate.Map(runs, func(r result) float64 { return float64(r.Size.Max) * float64(r.Clusters) / float64(r.Vertices) })),
	)
}

func (s survey) graphRows(all []series) [][]string {
	rows := [][]string{append([]string{"Graph"}, tabulate.Map(all, func(x series) string { return x.mode.String() })...)}
	for _, graph := range s.graphs {
		rows = append(rows, append([]string{graphName(graph)}, tabulate.Map(all, func(x series) string {
			return fmt.Sprintf("%.1f / %.1f / %.2f", s.mean(x, ncut, graph), 100*s.mean(x, within, graph), s.mean(x, seconds, graph))
		})...))
	}
	return rows
}

func (s survey) pairRows(pairs [][2]series) [][]string {
	rows := [][]string{append([]string{"Ratio", "Mean"}, tabulate.Map(s.graphs, graphName)...)}
	for _, pair := range pairs {
		x, y := pair[0], pair[1]
		name := fmt.Sprintf("%v over %v at K=%d", x.mode, y.mode, x.k)
		if x.mode == y.mode {
			name = fmt.Sprintf("%v at %d ranks over %d", x.mode, x.ranks, y.ranks)
		}
		rows = append(rows, slices.Concat([]string{name}, figures("%.3f", s.ratio(x, y, ncut)), figures("%.3f", s.ratiosByGraph(x, y, ncut)...)))
	}
	return rows
}
