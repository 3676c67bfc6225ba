package bench

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/report"
)

// The measures of both studies.
var (
	readSeconds    = reported(func(r report.Report) float64 { return r.Seconds.Read })
	computeSeconds = reported(func(r report.Report) float64 { return r.Seconds.Compute })
	peakMemory     = reported(func(r report.Report) float64 { return cmp.Or(float64(r.PeakRSSBytes), math.NaN()) })

	ncut       = scored(func(q report.Quality) float64 { return q.NCut })
	edgeCut    = scored(func(q report.Quality) float64 { return q.EdgeCut })
	within     = scored(func(q report.Quality) float64 { return q.Within })
	modularity = scored(func(q report.Quality) float64 { return q.Modularity })
	largest    = scored(func(q report.Quality) float64 { return float64(q.Size.Max) })
	smallest   = scored(func(q report.Quality) float64 { return float64(q.Size.Min) })

	clustersFound = reported(func(r report.Report) float64 { return float64(r.Clusters) })
	largestShare  = reported(func(r report.Report) float64 { return float64(r.Size.Max) / float64(r.Vertices) })
	trueClusters  = ofTruth(func(t report.Truth) float64 { return float64(t.TrueClusters) })
	nmi           = ofAgreement(func(a report.Agreement) float64 { return a.NMI })
	ari           = ofAgreement(func(a report.Agreement) float64 { return a.ARI })

	imbalance     = ofParts(func(p report.Parts) float64 { return p.Imbalance })
	edgeImbalance = ofParts(func(p report.Parts) float64 { return p.EdgeImbalance })
	commVolume    = ofParts(func(p report.Parts) float64 { return p.CommunicationVolume })
	pieces        = ofParts(func(p report.Parts) float64 { return float64(p.Pieces) })
)

type column = tabulate.Column[row]

func number(key, heading string, value measure) column { return tabulate.Number(key, heading, value) }

// headingIf keeps a column from people unless it is shown.
func headingIf(shown bool, heading string) string {
	if shown {
		return heading
	}
	return ""
}

func rankCount(r row) float64 { return float64(r.Ranks) }

func runColumns() []column {
	return []column{
		number("ranks", "ranks", rankCount),
		number("cores", "", func(r row) float64 { return float64(r.Cores) }),
		tabulate.Text("oversubscribed", "", func(r row) string { return strconv.FormatBool(r.oversubscribed()) }),
		tabulate.Text("status", "", func(r row) string { return string(r.Status) }),
		number("runs", "", func(r row) float64 { return float64(len(r.finished)) }),
	}
}

func timeColumns() []column {
	return []column{
		number("read_seconds", "read s", func(r row) float64 {
			if readSeconds(r) == 0 && r.Tool != gpmetisTool { // a command tells no such time
				return math.NaN()
			}
			return readSeconds(r)
		}),
		number("compute_seconds", "compute s", computeSeconds),
		number("compute_seconds_min", "", func(r row) float64 { return computeSeconds.extent(r).Low }),
		number("compute_seconds_max", "", func(r row) float64 { return computeSeconds.extent(r).High }),
		number("process_seconds", "", func(r row) float64 { return r.typical(func(r run) float64 { return r.ProcessSeconds }) }),
	}
}

func memoryColumns() []column {
	return []column{number("peak_rss_bytes", "", peakMemory), number("", "MiB", peakMemory.mebibytes())}
}

// closingColumns say where a row comes from, and what is special about it.
func (s *session) closingColumns(graph func(row) string) []column {
	return []column{
		tabulate.Text("graph", "", graph),
		number("vertices", "", reported(func(r report.Report) float64 { return float64(r.Vertices) })),
		number("edges", "", reported(func(r report.Report) float64 { return float64(r.Edges) })),
		tabulate.Text("transport", "", func(r row) string { return string(r.Report.Transport) }),
		tabulate.Text("pgem_version", "", func(r row) string { return cmp.Or(r.distinct(s.build), s.build(r.run)) }),
		tabulate.Text("machine", "", func(r row) string { return r.Machine }),
		tabulate.Text("host", "", func(r row) string { return r.Host }),
		tabulate.Text("started", "", func(r row) string {
			if r.Started.IsZero() {
				return ""
			}
			return r.Started.Format(time.RFC3339)
		}),
		tabulate.Text("note", "", func(r row) string { return firstLine(r.Note) }),
		tabulate.Text("nodes", "", func(r row) string { return r.distinct(nodeCount) }),
		tabulate.Text("ranks_per_node", "nodes x ranks", func(r row) string { return r.distinct(ranksPerNode) }),
		tabulate.Text("launch", "", func(r row) string { return r.distinct(func(r run) string { return r.Launch }) }),
		tabulate.Text("", "note", row.remark),
	}
}

func nodeCount(r run) string {
	if r.Report.Nodes == 0 {
		return "unknown"
	}
	return strconv.Itoa(r.Report.Nodes)
}

// ranksPerNode writes two nodes of 43 ranks and one of 42 as 2x43+1x42.
func ranksPerNode(r run) string {
	groups := groupBy(r.Report.RanksPerNode, func(ranks int) int { return ranks })
	terms := tabulate.Map(groups, func(nodes []int) string { return fmt.Sprint(len(nodes), "x", nodes[0]) })
	return cmp.Or(strings.Join(terms, "+"), "unknown")
}

func (r row) remark() string {
	switch {
	case !r.Finished():
		return r.summary()
	case r.oversubscribed() && r.Note != "":
		return "oversubscribed; " + r.Note
	case r.oversubscribed():
		return "oversubscribed"
	}
	return r.Note
}
