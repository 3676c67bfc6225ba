package tabulate

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"pgem/internal/present/chart"
)

// Column is one column of a table whose rows are of type R.
type Column[R any] struct {
	// Key heads the column in CSV, and Heading on a terminal. Where one is empty, the column is left out.
	Key, Heading string

	exact, brief func(R) string
	numeric      bool
}

// Text returns a column of words, which no spreadsheet will take for a formula.
func Text[R any](key, heading string, value func(R) string) Column[R] {
	plain := func(row R) string { return chart.Printable(value(row)) }
	return Column[R]{key, heading, func(row R) string {
		text := plain(row)
		if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
			return "'" + text
		}
		return text
	}, plain, false}
}

// Number returns a column of numbers, in which NaN and infinities stand for no value.
func Number[R any](key, heading string, value func(R) float64) Column[R] {
	return numeric(key, heading, value, chart.Brief)
}

// Ratio is Number for values of the order of 1, whose decimals line up.
func Ratio[R any](key, heading string, value func(R) float64) Column[R] {
	return numeric(key, heading, value, func(x float64) string { return strconv.FormatFloat(x, 'f', 3, 64) })
}

func numeric[R any](key, heading string, value func(R) float64, brief func(float64) string) Column[R] {
	format := func(absent string, write func(float64) string) func(R) string {
		return func(row R) string {
			if x := value(row); !math.IsNaN(x) && !math.IsInf(x, 0) {
				return write(x)
			}
			return absent
		}
	}
	return Column[R]{key, heading, format("", exactly), format("-", brief), true}
}

func exactly(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e18 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 10, 64)
}

// WriteCSV writes the columns that have a key.
func WriteCSV[R any](w io.Writer, columns []Column[R], rows []R) error {
	records := make([][]string, 1+len(rows))
	for _, column := range columns {
		if column.Key != "" {
			for i, cell := range append([]string{column.Key}, Map(rows, column.exact)...) {
				records[i] = append(records[i], cell)
			}
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

// forPeople returns the headings and then the rows, in the columns that have a heading and some value.
func forPeople[R any](columns []Column[R], rows []R, escape func(string) string) (lines [][]string, numeric []bool) {
	lines = make([][]string, 1+len(rows))
	for _, column := range columns {
		if column.Heading != "" && slices.ContainsFunc(rows, func(row R) bool { return column.exact(row) != "" }) {
			numeric = append(numeric, column.numeric)
			for i, cell := range append([]string{column.Heading}, Map(rows, column.brief)...) {
				lines[i] = append(lines[i], escape(cell))
			}
		}
	}
	return lines, numeric
}

// WriteAligned writes the columns that have a heading, for a terminal.
func WriteAligned[R any](w io.Writer, columns []Column[R], rows []R) error {
	lines, _ := forPeople(columns, rows, strings.Clone)
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, line := range lines {
		if _, err := io.WriteString(aligned, strings.Join(line, "\t")+"\n"); err != nil {
			return err
		}
	}
	return aligned.Flush()
}

// WriteMarkdown writes the columns that have a heading.
func WriteMarkdown[R any](w io.Writer, columns []Column[R], rows []R) error {
	lines, numeric := forPeople(columns, rows, strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`).Replace)
	text := Map(lines, func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" })
	text[0] += strings.Join(Map(numeric, either("|---", "|--:")), "") + "|\n"
	_, err := io.WriteString(w, strings.Join(text, ""))
	return err
}

// WriteLaTeX writes the columns that have a heading as a tabular, which needs no package.
func WriteLaTeX[R any](w io.Writer, columns []Column[R], rows []R) error {
	lines, numeric := forPeople(columns, rows, strings.NewReplacer(
		`\`, `\textbackslash{}`, "~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
		"&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "{", `\{`, "}", `\}`, "[", "{[}", "*", "{*}", "--", "-{}-").Replace)
	text := Map(lines, func(cells []string) string { return strings.Join(cells, " & ") + ` \\` + "\n" })
	_, err := fmt.Fprintf(w, "\\begin{tabular}{%s}\n\\hline\n%s\\hline\n%s\\hline\n\\end{tabular}\n",
		strings.Join(Map(numeric, either("l", "r")), ""), text[0], strings.Join(text[1:], ""))
	return err
}

func either(forText, forNumbers string) func(numeric bool) string {
	return func(numeric bool) string {
		if numeric {
			return forNumbers
		}
		return forText
	}
}
