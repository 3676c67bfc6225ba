package main

import (
	"fmt"
	"io"
	"slices"

	"pgem/bench/internal/tabulate"
)

// speedTrials are the runs behind one preset's column.
type speedTrials struct{ main, serial, largeK, small, manyRanks trial }

func (p plan) speedTrials(m mode, large, small string) speedTrials {
	return speedTrials{
		main:      trial{m, large, p.k, p.ranks, 1},
		serial:    trial{m, large, p.k, 1, 1},
		largeK:    trial{m, large, p.largeK, p.ranks, 1},
		small:     trial{m, small, p.k, p.ranks, 1},
		manyRanks: trial{m, large, p.k, p.manyRanks, 1},
	}
}

// speed compares time and memory on a large graph, which binary holds again in ParHIP's format.
func (p plan) speed(out io.Writer, measure measurer, large, binary, small string) error {
	peerTrial := trial{gpmetis, large, p.k, 1, 1}
	balancedTrial, binaryTrial := trial{balanced, large, p.k, p.ranks, 1}, trial{fast, binary, p.k, p.ranks, 1}
	columns := []speedTrials{p.speedTrials(fast, large, small), p.speedTrials(paper, large, small)}
	timed, untimed := []trial{peerTrial, balancedTrial, binaryTrial}, []trial{}
	for _, c := range columns {
		timed, untimed = append(timed, c.main, c.serial, c.largeK, c.small), append(untimed, c.manyRanks)
	}
	of, err := p.measureAll(measure, timed, untimed)
	if err != nil {
		return err
	}
	peer := of[peerTrial]
	compute := func(t trial) float64 { return of[t].Seconds.Compute }
	computePerEdge := func(t trial) float64 { return compute(t) / float64(of[t].Edges) }

	rows := [][]string{{"Measure", fast.String(), paper.String()}}
	row := func(name, format string, value func(speedTrials) float64) {
		rows = append(rows, append([]string{name}, figures(format, tabulate.Map(columns, value)...)...))
	}
	row("Compute, times faster than gpmetis's \"Partitioning\"", "%.1f",
		func(c speedTrials) float64 { return peer.Seconds.Compute / compute(c.main) })
	row("Whole process, times faster than gpmetis", "%.1f",
		func(c speedTrials) float64 { return peer.process / of[c.main].process })
	row("Peak memory over all ranks, bytes an edge", "%.1f",
		func(c speedTrials) float64 { return of[c.main].bytesPerEdge() })
	row(fmt.Sprintf("Compute at %d ranks, times faster than at 1", p.ranks), "%.2f",
		func(c speedTrials) float64 { return compute(c.serial) / compute(c.main) })
	row(fmt.Sprintf("Compute at K=%d over K=%d", p.largeK, p.k), "%.2f",
		func(c speedTrials) float64 { return compute(c.largeK) / compute(c.main) })
	row("Compute for each edge, over that on "+graphName(small), "%.2f",
		func(c speedTrials) float64 { return computePerEdge(c.main) / computePerEdge(c.small) })
	row("Memory for each edge, over that on "+graphName(small), "%.2f",
		func(c speedTrials) float64 { return of[c.main].bytesPerEdge() / of[c.small].bytesPerEdge() })
	row(fmt.Sprintf("Collectives, the most at 1, %d and %d ranks", p.ranks, p.manyRanks), "%.0f",
		func(c speedTrials) float64 {
			return float64(max(of[c.serial].collectives(), of[c.main].collectives(), of[c.manyRanks].collectives()))
		})
	row("Normalized cut over gpmetis's", "%.3f",
		func(c speedTrials) float64 { return of[c.main].NCut / peer.NCut })
	table(out, fmt.Sprintf("%s: %d vertices, %d edges, K=%d, %d ranks.",
		graphName(large), peer.Vertices, peer.Edges, p.k, p.ranks), rows)

	table(out, "Equal sizes, and reading:", [][]string{
		{"Measure", "Measured"},
		{balanced.String() + ": edge cut over gpmetis's", fmt.Sprintf("%.3f", of[balancedTrial].EdgeCut/peer.EdgeCut)},
		{balanced.String() + ": compute, times faster", fmt.Sprintf("%.1f", peer.Seconds.Compute/compute(balancedTrial))},
		{"METIS text, times faster than gpmetis's \"I/O\"", fmt.Sprintf("%.1f", peer.Seconds.Read/of[columns[0].main].Seconds.Read)},
		{"ParHIP binary, times faster than the same", fmt.Sprintf("%.1f", peer.Seconds.Read/of[binaryTrial].Seconds.Read)},
	})

	rows = [][]string{{"Run", "Read s", "Compute s", "Process s", "Bytes an edge", "Normalized cut", "Within %", "Edge cut"}}
	for _, t := range timed {
		r := of[t]
		rows = append(rows, slices.Concat([]string{t.String()}, figures("%.3f", r.Seconds.Read, r.Seconds.Compute, r.process),
			figures("%.1f", r.bytesPerEdge(), r.NCut, 100*r.Within), figures("%.0f", r.EdgeCut)))
	}
	table(out, "The runs. gpmetis's memory is its own \"Max memory used\".", rows)
	return nil
}
