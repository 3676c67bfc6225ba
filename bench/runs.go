package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"pgem/bench/internal/launch"
	"pgem/bench/internal/tabulate"
	"pgem/internal/base/mem"
	"pgem/internal/present/chart"
	"pgem/internal/present/machine"
	"pgem/internal/present/report"
	"pgem/internal/present/version"
)

// trial is what one row measures.
type trial struct {
	Tool string `json:"tool"`
	// Variant is pgem's method or mode, or a peer's version or preset.
	Variant string `json:"variant"`
	// K is 0 in a study of scaling, and for a tool that finds its own number of clusters.
	K     int `json:"k,omitzero"`
	Ranks int `json:"ranks"`
	// Graph is empty in a study of one graph, and otherwise its family, a slash and its name.
	Graph string `json:"graph,omitzero"`
}

func (t trial) String() string {
	name := strings.TrimSpace(t.Tool + " " + t.Variant)
	if t.Graph != "" {
		name = t.Graph + ", " + name
	}
	if t.K > 0 {
		name += fmt.Sprint(", K=", t.K)
	}
	return name + ", " + ranksText(t.Ranks)
}

func ranksText(ranks int) string {
	if ranks == 1 {
		return "1 rank"
	}
	return fmt.Sprint(ranks, " ranks")
}

// fileName keeps what any file system takes.
func fileName(text string) string { return regexp.MustCompile(`[^\w.]+`).ReplaceAllString(text, "-") }

// sameName reports whether two names could share a file.
func sameName(a, b string) bool { return strings.EqualFold(fileName(a), fileName(b)) }

// describe names the seed only if it is not the study's own.
func (s *session) describe(t trial, seed uint64) string {
	if seed == s.Seed {
		return t.String()
	}
	return fmt.Sprint(t, ", seed ", seed)
}

// recordName is the name of a repeat in the journal.
func (s *session) recordName(e experiment, repeat int) string {
	return fileName(fmt.Sprintf("%s run %d", s.describe(e.trial, e.seed), repeat))
}

type status string

const (
	succeeded status = "ok"
	failed    status = "failed"
	timedOut  status = "timed out"
	missing   status = "missing"
)

// run is the record of one repeat of a trial.
type run struct {
	trial
	Repeat int    `json:"repeat"`
	Status status `json:"status"`
	// Note says what went wrong in its first line, with the job's output below, or qualifies a result.
	Note    string        `json:"note,omitzero"`
	Timeout time.Duration `json:"timeout_nanoseconds,omitzero"`

	Started time.Time `json:"started"`
	Host    string    `json:"host"`
	Machine string    `json:"machine"`
	Cores   int       `json:"cores"`
	// Build is pgem's version, and Settings are a peer's. Both are missing from the runs of the first release.
	Build    string `json:"pgem_version,omitzero"`
	Settings string `json:"settings,omitzero"`
	// Launch is the command that started the ranks, up to the program.
	Launch string `json:"launch,omitzero"`
	// Fingerprint identifies the graph, if the study has several.
	Fingerprint string `json:"graph_fingerprint,omitzero"`
	// Truth identifies the true clusters, if the labels were compared with any.
	Truth string `json:"truth_fingerprint,omitzero"`

	ProcessSeconds float64       `json:"process_seconds"`
	Report         report.Report `json:"report,omitzero"`
}

// Finished reports whether the run has a result.
func (r run) Finished() bool { return r.Status == succeeded }

// experiment is a trial and the way to run it.
type experiment struct {
	trial
	seed  uint64
	cores int
	// fingerprint and truth are as in a run.
	fingerprint, truth string
	// kept is the file that a run must leave behind, if any.
	kept string
	// measure fills in the run's report and seconds.
	measure func(context.Context, *run) error
}

// wantsMoreThan reports whether a finished run lacks its file, or its comparison with the truth.
func (e experiment) wantsMoreThan(r run) bool {
	_, err := os.Stat(e.kept)
	return e.kept != "" && err != nil || e.truth != "" && r.Truth == ""
}

// runAll does the runs that the journal lacks. The repeats take turns, so that a slow spell of
// the machine does not fall on one row. A trial ends at its first failure.
func (s *session) runAll(ctx context.Context, experiments []experiment) error {
	ended := map[trial]bool{}
	for repeat := 1; repeat <= s.Repeats; repeat++ {
		for _, e := range experiments {
			if ended[e.trial] {
				continue
			}
			r, known := s.journal.Runs[s.recordName(e, repeat)]
			if !known || !s.stands(r) || r.Finished() && e.wantsMoreThan(r) {
				fmt.Fprintf(s.Progress, "%s, run %d of %d: ", s.describe(e.trial, e.seed), repeat, s.Repeats)
				if r = s.runOnce(ctx, e, repeat); ctx.Err() != nil && !r.Finished() {
					fmt.Fprintln(s.Progress, "stopped")
					return fmt.Errorf("%w; the same command goes on from here", context.Cause(ctx))
				}
				fmt.Fprintln(s.Progress, r.summary())
				if err := s.journal.Record(s.recordName(e, repeat), r); err != nil {
					return err
				}
			}
			ended[e.trial] = !r.Finished()
		}
	}
	return nil
}

// stands reports whether an earlier run need not be done again. A failure may have been mended
// since, but a time-out would recur unless the limit is longer.
func (s *session) stands(r run) bool {
	return r.Finished() || r.Status == timedOut && s.Timeout > 0 && s.Timeout <= r.Timeout
}

func (s *session) runOnce(ctx context.Context, e experiment, repeat int) run {
	host, _ := os.Hostname()
	r := run{
		trial: e.trial, Repeat: repeat, Status: succeeded, Timeout: s.Timeout, Build: version.String(), Fingerprint: e.fingerprint, Truth: e.truth,
		Started: time.Now().Truncate(time.Second), Host: host, Machine: machine.Describe(), Cores: cmp.Or(s.Cores, e.cores),
	}
	if err := e.measure(ctx, &r); err != nil {
		r.Status, r.Note, r.Report = failed, err.Error(), report.Report{}
		if errors.Is(err, launch.ErrTimeout) {
			r.Status = timedOut
		}
	}
	// The launcher may have sent the ranks to other nodes than this one.
	r.Host, r.Machine = cmp.Or(r.Report.Host, r.Host), cmp.Or(r.Report.Machine, r.Machine)
	return r
}

func (r run) summary() string {
	switch r.Status {
	case succeeded:
		return fmt.Sprintf("compute %.3f s", r.Report.Seconds.Compute)
	case timedOut:
		return firstLine(r.Note)
	}
	return fmt.Sprint(r.Status, ": ", firstLine(r.Note))
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

// row gathers the seeds and repeats of one trial. Its own run is the first that finished, if any did.
type row struct {
	run
	finished []run
	hue      int // in a comparison
}

// rows covers all runs in the folder, also those of other rank counts than today's.
func (s *session) rows() []row {
	runs := slices.SortedFunc(maps.Values(s.journal.Runs), func(a, b run) int {
		return cmp.Or(cmp.Compare(a.Graph, b.Graph), a.K-b.K, a.Ranks-b.Ranks, cmp.Compare(a.Tool, b.Tool), cmp.Compare(a.Variant, b.Variant),
			mem.Bit(b.Finished())-mem.Bit(a.Finished()), a.Repeat-b.Repeat, cmp.Compare(a.Report.Seed, b.Report.Seed))
	})
	var rows []row
	for _, r := range runs {
		if len(rows) == 0 || rows[len(rows)-1].trial != r.trial {
			rows = append(rows, row{run: r})
		}
		last := &rows[len(rows)-1]
		if r.Finished() {
			last.finished, last.Cores = append(last.finished, r), min(last.Cores, r.Cores)
		} else if last.Finished() {
			last.Note = fmt.Sprintf("run %d: %s", r.Repeat, r.summary())
		}
		last.Cores = cmp.Or(s.Cores, last.Cores)
	}
	return rows
}

func (r row) installed() bool { return r.Status != missing }

func (r row) oversubscribed() bool { return r.Ranks > r.Cores }

func (r row) bySeed() [][]run {
	return groupBy(r.finished, func(r run) uint64 { return r.Report.Seed })
}

// typical is the mean over the seeds of the median over the repeats, and NaN if no run finished.
func (r row) typical(value func(run) float64) (mean float64) {
	seeds := r.bySeed()
	for _, repeats := range seeds {
		mean += tabulate.Median(repeats, value)
	}
	return mean / float64(len(seeds))
}

// distinct lists the values that the finished runs have.
func (r row) distinct(value func(run) string) string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(tabulate.Map(r.finished, value)))), " and ")
}

// measure is a figure of a row, or NaN if the row has none.
type measure func(row) float64

func reported(value func(report.Report) float64) measure {
	return func(r row) float64 { return r.typical(func(r run) float64 { return value(r.Report) }) }
}

// ofSection is NaN for a run whose report lacks that section.
func ofSection[S any](section func(report.Report) *S, value func(S) float64) measure {
	return reported(func(r report.Report) float64 {
		if section(r) == nil {
			return math.NaN()
		}
		return value(*section(r))
	})
}

func scored(value func(report.Quality) float64) measure {
	return ofSection(func(r report.Report) *report.Quality { return r.Quality }, value)
}

// ofParts is NaN for the runs of the first release.
func ofParts(value func(report.Parts) float64) measure {
	return ofSection(func(r report.Report) *report.Parts { return r.Parts }, value)
}

func ofTruth(value func(report.Truth) float64) measure {
	return ofSection(func(r report.Report) *report.Truth { return r.Truth }, value)
}

func ofAgreement(value func(report.Agreement) float64) measure {
	return ofSection(func(r report.Report) *report.Agreement { return r.Agreement }, value)
}

// inAny reports whether some row has the figure.
func (m measure) inAny(rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return !math.IsNaN(m(r)) })
}

// onOwnCores leaves out the rows whose ranks had to share cores.
func (m measure) onOwnCores() measure {
	return func(r row) float64 {
		if r.oversubscribed() {
			return math.NaN()
		}
		return m(r)
	}
}

// extent is the least and the greatest figure of the row's single runs.
func (m measure) extent(r row) chart.Range {
	if len(r.finished) == 0 {
		return chart.Range{Low: math.NaN(), High: math.NaN()}
	}
	values := tabulate.Map(r.finished, func(one run) float64 { return m(row{run: r.run, finished: []run{one}}) })
	return chart.Range{Low: slices.Min(values), High: slices.Max(values)}
}

func (m measure) times(factor float64) measure { return func(r row) float64 { return factor * m(r) } }

func (m measure) mebibytes() measure { return m.times(1.0 / (1 << 20)) }
