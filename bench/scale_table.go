package bench

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/report"
)

// scaling is a Scale with its rows, in ascending order of ranks.
type scaling struct {
	Scale
	rows []row
}

func (s scaling) publish(session *session) error {
	if len(s.rows) == 0 {
		return nil
	}
	if err := saveCSV(filepath.Join(s.Folder, "scale-phases.csv"), s.phaseColumns(), s.phaseRows()); err != nil {
		return err
	}
	notes := []string{s.speedupNote(), s.Network.explanation()}
	if slices.ContainsFunc(s.rows, row.oversubscribed) {
		notes = append(notes, oversubscribedNote)
	}
	return session.publish(results{"scale", s.title(), s.columns(session), s.rows, s.phaseTables(), notes, s.figures(), nil})
}

const oversubscribedNote = "Oversubscribed runs had more ranks than cores, so their wall times say nothing about speedup."

func (s scaling) title() string {
	title := fmt.Sprintf("pgem %s: %s", strings.Join(append([]string{s.Method, filepath.Base(s.Graph)}, s.Arguments...), " "), s.kind())
	if s.Weak {
		title += ", with this much graph for each rank"
	}
	return title
}

func (s scaling) findsK() bool { return slices.Contains(communityMethods(), s.Method) }

// base is the row that speedups are relative to: the first with a result.
func (s scaling) base() row { return s.rows[max(0, slices.IndexFunc(s.rows, row.Finished))] }

func (s scaling) speedupNote() string {
	note := "Times are medians. Speedups are of compute, over " + ranksText(s.base().Ranks)
	if s.Weak {
		note += ", and multiplied by the growth of the graph"
	}
	return note + "."
}

func (s scaling) idealSpeedup(r row) float64 { return float64(r.Ranks) / float64(s.base().Ranks) }

// growth is how many times the base's work a row does.
func (s scaling) growth(r row) float64 {
	if s.Weak {
		return s.idealSpeedup(r)
	}
	return 1
}

func (s scaling) speedup(seconds measure) measure {
	return func(r row) float64 { return s.growth(r) * seconds(s.base()) / seconds(r) }
}

func (s scaling) efficiency(seconds measure) measure {
	return func(r row) float64 { return s.speedup(seconds)(r) / s.idealSpeedup(r) }
}

// ofRanks is NaN for in-process ranks, which have no memory of their own.
func ofRanks(memory func(report.Report) *report.OverRanks, pick func(report.OverRanks) int64) measure {
	return ofSection(memory, func(o report.OverRanks) float64 { return float64(pick(o)) })
}

func rankHeap(r report.Report) *report.OverRanks { return r.RankHeapBytes }
func rankRSS(r report.Report) *report.OverRanks  { return r.RankRSSBytes }
func rankCPUs(r report.Report) *report.OverRanks { return r.RankCPUs }
func meanRank(o report.OverRanks) int64          { return o.Mean }
func largestRank(o report.OverRanks) int64       { return o.Max }

func (s scaling) columns(session *session) []column {
	measured, projected := computeSeconds.onOwnCores(), measure(s.Network.projectedSeconds)
	return slices.Concat(runColumns(), timeColumns(), []column{
		number("speedup", "speedup", s.speedup(measured)),
		number("efficiency", "", s.efficiency(measured)),
		number("projected_seconds", "projected s", projected),
		number("projected_speedup", "projected speedup", s.speedup(projected)),
		number("projected_over_measured", "", func(r row) float64 { return projected(r) / measured(r) }),
		number("projection_latency_seconds", "", func(row) float64 { return s.Network.Latency.Seconds() }),
		number("projection_bytes_per_second", "", func(row) float64 { return s.Network.GigabytesPerSecond * 1e9 }),
		number("critical_cpu_seconds", "", onPath(func(p report.CriticalPath) float64 { return p.CPUSeconds })),
		number("critical_collectives", "", onPath(func(p report.CriticalPath) float64 { return float64(p.Collectives) })),
		number("critical_bytes", "", onPath(func(p report.CriticalPath) float64 { return float64(p.Bytes) })),
	}, memoryColumns(), []column{
		number("rank_heap_bytes_mean", "", ofRanks(rankHeap, meanRank)),
		number("rank_heap_bytes_max", "", ofRanks(rankHeap, largestRank)),
		number("rank_rss_bytes_mean", "", ofRanks(rankRSS, meanRank)),
		number("rank_rss_bytes_max", "", ofRanks(rankRSS, largestRank)),
		number("clusters", headingIf(s.findsK(), "clusters"), clustersFound),
		number("ncut", headingIf(!s.findsK(), "ncut"), ncut),
		number("edge_cut", headingIf(!s.findsK(), "edge cut"), edgeCut),
		number("within", "", within),
		number("modularity", headingIf(s.findsK(), "modularity"), modularity),
		tabulate.Text("method", "", func(row) string { return s.methodLine() }),
	}, session.closingColumns(func(r row) string { return s.graphAt(r.Ranks) }), []column{
		number("critical_messages", "", onPath(func(p report.CriticalPath) float64 { return float64(p.Messages) })),
		number("projection_message_seconds", "", func(row) float64 { return s.Network.MessageTime.Seconds() }),
		number("rank_cpus_max", "", ofRanks(rankCPUs, largestRank)),
	})
}
