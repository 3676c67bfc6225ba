package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/chart"
	"pgem/internal/present/report"
)

// phaseNames lists the phases of compute in the order in which they first occur.
func (s scaling) phaseNames() (names []string) {
	for _, r := range s.rows {
		for _, phase := range r.Report.Phases {
			if phase.CriticalShare != nil && !slices.Contains(names, phase.Name) {
				names = append(names, phase.Name)
			}
		}
	}
	return names
}

// phaseValue is a figure of one phase in a run on so many ranks.
type phaseValue func(ranks int, p report.Phase) float64

// over sums the value over the phases that have one of the names.
func (value phaseValue) over(names ...string) measure {
	return reported(func(r report.Report) (sum float64) {
		for _, phase := range r.Phases {
			if slices.Contains(names, phase.Name) {
				sum += value(r.Ranks, phase)
			}
		}
		return sum
	})
}

func phaseSeconds(_ int, p report.Phase) float64 { return p.Seconds }

func phasePath(p report.Phase) report.CriticalPath {
	path := report.CriticalPath{Collectives: p.Collectives}
	if p.CriticalShare != nil {
		path.CPUSeconds, path.Bytes, path.Messages = p.CPUSeconds, p.Bytes, p.Messages
	}
	return path
}

func (n Network) projectPhase(ranks int, p report.Phase) float64 {
	return n.project(ranks, phasePath(p))
}

type phaseRow struct {
	row
	phase string
}

func (s scaling) phaseRows() (rows []phaseRow) {
	for _, r := range where(s.rows, row.Finished) {
		for _, name := range s.phaseNames() {
			rows = append(rows, phaseRow{r, name})
		}
	}
	return rows
}

func (s scaling) phaseColumns() []tabulate.Column[phaseRow] {
	sum := func(key string, value phaseValue) tabulate.Column[phaseRow] {
		return tabulate.Number(key, "", func(r phaseRow) float64 { return value.over(r.phase)(r.row) })
	}
	speedup := func(key string, seconds func(phase string) measure) tabulate.Column[phaseRow] {
		return tabulate.Number(key, "", func(r phaseRow) float64 { return s.speedup(seconds(r.phase))(r.row) })
	}
	return []tabulate.Column[phaseRow]{
		tabulate.Number("ranks", "", func(r phaseRow) float64 { return rankCount(r.row) }),
		tabulate.Text("oversubscribed", "", func(r phaseRow) string { return strconv.FormatBool(r.oversubscribed()) }),
		tabulate.Text("phase", "", func(r phaseRow) string { return r.phase }),
		sum("seconds", phaseSeconds),
		sum("projected_seconds", s.Network.projectPhase),
		sum("critical_cpu_seconds", func(_ int, p report.Phase) float64 { return phasePath(p).CPUSeconds }),
		sum("collectives", func(_ int, p report.Phase) float64 { return float64(p.Collectives) }),
		sum("critical_bytes", func(_ int, p report.Phase) float64 { return float64(phasePath(p).Bytes) }),
		sum("bytes_sent", func(_ int, p report.Phase) float64 { return float64(p.BytesSent) }),
		sum("critical_messages", func(_ int, p report.Phase) float64 { return float64(phasePath(p).Messages) }),
		speedup("speedup", measuredPhase),
		speedup("projected_speedup", s.projectedPhase),
	}
}

func measuredPhase(name string) measure { return phaseValue(phaseSeconds).over(name).onOwnCores() }

func (s scaling) projectedPhase(name string) measure {
	return phaseValue(s.Network.projectPhase).over(name)
}

// phaseTable has a row for each rank count with such seconds, and a column for each phase.
func (s scaling) phaseTable(caption string, seconds func(phase string) measure, rows []row) table {
	columns := []column{number("", "ranks", rankCount)}
	for _, name := range s.phaseNames() {
		columns = append(columns, tabulate.Text("", name, func(r row) string {
			cell := chart.Brief(seconds(name)(r))
			if speedup := s.speedup(seconds(name))(r); speedup > 0 && !math.IsInf(speedup, 0) {
				cell += fmt.Sprintf(" (%.1f)", speedup)
			}
			return cell
		}))
	}
	return table{caption + " seconds of each phase, and its speedup:", columns, rows}
}

func (s scaling) phaseTables() []table {
	finished := where(s.rows, row.Finished)
	return []table{
		s.phaseTable("Measured", measuredPhase, where(finished, func(r row) bool { return !r.oversubscribed() })),
		s.phaseTable("Projected", s.projectedPhase, finished),
	}
}
