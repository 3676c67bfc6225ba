package bench

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"pgem/bench/internal/tabulate"
	"pgem/comm"
	"pgem/graphio"
	"pgem/internal/present/chart"
	"pgem/internal/present/machine"
	"pgem/internal/present/version"
)

// results are what a study shows.
type results struct {
	// name is that of the CSV file, and starts those of the plots.
	name    string
	title   string
	columns []column
	rows    []row
	notes   []string
	figures map[string]chart.Figure
}

// publish writes the table and the plots, and prints the table.
func (s *session) publish(r results) error {
	if len(r.rows) == 0 {
		return nil
	}
	table := filepath.Join(s.Folder, r.name+".csv")
	if err := saveCSV(table, r.columns, r.rows); err != nil {
		return err
	}
	machines := slices.Compact(slices.Sorted(slices.Values(tabulate.Map(where(r.rows, row.Finished), func(r row) string { return r.Machine }))))
	setting := fmt.Sprintf("%s; %s; launcher: %v.", cmp.Or(strings.Join(machines, " and "), machine.Describe()), version.String(), s.launcher)
	wrote := table
	if slices.ContainsFunc(r.rows, row.Finished) {
		for name, figure := range r.figures {
			figure.Notes = append(figure.Notes, setting)
			for _, extension := range []string{".svg", ".png"} {
				if err := figure.Save(filepath.Join(s.Folder, r.name+"-"+name+extension)); err != nil {
					return err
				}
			}
		}
		wrote += ", and plots beside it"
	}
	fmt.Fprintf(s.Out, "%s\n%s\n\n", chart.Printable(r.title), chart.Printable(setting))
	if err := tabulate.WriteAligned(s.Out, r.columns, r.rows); err != nil {
		return err
	}
	fmt.Fprintln(s.Out)
	for _, note := range r.notes {
		fmt.Fprintln(s.Out, note)
	}
	_, err := fmt.Fprintln(s.Out, "Wrote", wrote)
	return err
}

func saveCSV[R any](path string, columns []tabulate.Column[R], rows []R) error {
	return graphio.WriteText(comm.Alone(), path, func(w io.Writer) error { return tabulate.WriteCSV(w, columns, rows) })
}

// pgemFailure returns an error if one of the trials that pgem was asked to run has no result.
func (s *session) pgemFailure(experiments []experiment) error {
	for _, e := range experiments {
		if r := s.journal.Runs[e.recordName(1)]; e.Tool == pgemTool && !r.Finished() {
			return fmt.Errorf("no result for %v: %s\nIts output is in %s", e.trial, firstLine(r.Note), s.journal.Path(e.recordName(1)))
		}
	}
	return nil
}

func points(rows []row, x, y measure) []chart.Point {
	return tabulate.Map(rows, func(r row) chart.Point { return chart.Point{X: x(r), Y: y(r)} })
}

// countAxis is a logarithmic axis with a tick at each of the rows' values.
func countAxis(label string, rows []row, count measure) chart.Axis {
	ticks := tabulate.Map(rows, func(r row) int { return int(count(r)) })
	slices.Sort(ticks)
	return chart.Axis{Label: label, Log: true, Ticks: slices.Compact(ticks)}
}

func where(rows []row, keep func(row) bool) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !keep(r) })
}
