package bench

import (
	"cmp"
	"fmt"
	"io"
	"os"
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
	// details are only printed.
	details []table
	notes   []string
	figures map[string]chart.Figure
	// conclude, if set, prints and saves what follows the tables.
	conclude func() error
}

type table struct {
	caption string
	columns []column
	rows    []row
}

// publish writes the table and the plots, and prints the table.
func (s *session) publish(r results) error {
	if len(r.rows) == 0 {
		return nil
	}
	path := filepath.Join(s.Folder, r.name+".csv")
	shown := where(r.rows, row.installed) // a note tells people of the others
	if err := cmp.Or(saveCSV(path, r.columns, r.rows), saveForDocuments(s, r.name, r.columns, shown)); err != nil {
		return err
	}
	setting, wrote := s.setting(r.rows), path
	if slices.ContainsFunc(r.rows, row.Finished) {
		for name, figure := range r.figures {
			figure.Notes = append(slices.Clip(figure.Notes), setting)
			if err := s.saveFigure(r.name+"-"+name, figure); err != nil {
				return err
			}
		}
		wrote += ", and plots beside it"
	}
	for _, t := range append([]table{{chart.Printable(r.title) + "\n" + chart.Printable(setting), r.columns, shown}}, r.details...) {
		if len(t.rows) == 0 {
			continue
		}
		fmt.Fprintf(s.Out, "%s\n\n", t.caption)
		if err := tabulate.WriteAligned(s.Out, t.columns, t.rows); err != nil {
			return err
		}
		fmt.Fprintln(s.Out)
	}
	if r.conclude != nil {
		if err := r.conclude(); err != nil {
			return err
		}
	}
	for _, note := range r.notes {
		fmt.Fprintln(s.Out, note)
	}
	_, err := fmt.Fprintln(s.Out, "Wrote", wrote)
	return err
}

// figuresFolder holds what is meant for a document.
const figuresFolder = "figures"

func (s *session) saveFigure(name string, figure chart.Figure) error {
	err := cmp.Or(figure.Save(filepath.Join(s.Folder, name+".svg")), figure.Save(filepath.Join(s.Folder, name+".png")))
	if s.Figures == "" {
		return err
	}
	for title, panel := range figure.Apart() {
		title, _, _ = strings.Cut(strings.ToLower(title), " (")
		err = cmp.Or(err, panel.Save(filepath.Join(s.Folder, figuresFolder, fileName(name+" "+title)+"."+s.Figures)))
	}
	return err
}

// saveForDocuments writes a table as Markdown, and as LaTeX if the study has Figures.
func saveForDocuments[R any](s *session, name string, columns []tabulate.Column[R], rows []R) error {
	if err := save(filepath.Join(s.Folder, name+".md"), tabulate.WriteMarkdown, columns, rows); err != nil || s.Figures == "" {
		return err
	}
	folder := filepath.Join(s.Folder, figuresFolder)
	return cmp.Or(os.MkdirAll(folder, 0o777), save(filepath.Join(folder, name+".tex"), tabulate.WriteLaTeX, columns, rows))
}

// setting names the machines and the builds of pgem behind the rows, and the launcher.
func (s *session) setting(rows []row) string {
	all := row{}
	for _, r := range rows {
		all.finished = append(all.finished, r.finished...)
	}
	return fmt.Sprintf("%s; %s; launcher: %v; placement: %s.", cmp.Or(all.distinct(func(r run) string { return r.Machine }), machine.Describe()),
		cmp.Or(all.distinct(s.build), version.String()), s.launcher, s.launcher.Placement)
}

func saveCSV[R any](path string, columns []tabulate.Column[R], rows []R) error {
	return save(path, tabulate.WriteCSV, columns, rows)
}

func save[R any](path string, write func(io.Writer, []tabulate.Column[R], []R) error, columns []tabulate.Column[R], rows []R) error {
	return graphio.WriteText(comm.Alone(), path, func(w io.Writer) error { return write(w, columns, rows) })
}

// pgemFailure returns an error if one of the trials that pgem was asked to run has no result.
func (s *session) pgemFailure(experiments []experiment) error {
	for _, e := range experiments {
		if r := s.journal.Runs[s.recordName(e, 1)]; e.Tool == pgemTool && !r.Finished() {
			return fmt.Errorf("no result for %v: %s\nIts output is in %s", e.trial, firstLine(r.Note), s.journal.Path(s.recordName(e, 1)))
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
