package tabulate

import (
	"encoding/csv"
	"io"
	"math"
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
	}, plain}
}

// Number returns a column of numbers, in which NaN and infinities stand for no value.
func Number[R any](key, heading string, value func(R) float64) Column[R] {
	format := func(absent string, write func(float64) string) func(R) string {
		return func(row R) string {
			if x := value(row); !math.IsNaN(x) && !math.IsInf(x, 0) {
				return write(x)
			}
			return absent
		}
	}
	return Column[R]{key, heading, format("", exactly), format("-", chart.Brief)}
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

// WriteAligned writes the columns that have a heading, for a person.
func WriteAligned[R any](w io.Writer, columns []Column[R], rows []R) error {
	lines := make([]string, 1+len(rows))
	for _, column := range columns {
		if column.Heading != "" {
			for i, cell := range append([]string{column.Heading}, Map(rows, column.brief)...) {
				lines[i] += cell + "\t"
			}
		}
	}
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, line := range lines {
		if _, err := io.WriteString(aligned, strings.TrimSuffix(line, "\t")+"\n"); err != nil {
			return err
		}
	}
	return aligned.Flush()
}
