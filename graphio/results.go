package graphio

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/output"
	parquetfile "pgem/graphio/internal/parquet"
	"pgem/graphio/internal/table"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// OutputFormat is the form in which labels and pairs are written.
type OutputFormat string

// The output formats. The empty one is TSV, with a note if the file's name promises another.
const (
	// TSV has no header, and no ids if the graph's file only numbers its vertices.
	TSV OutputFormat = "tsv"
	// CSV has a header, and an apostrophe before a name that a spreadsheet would take for a formula.
	CSV OutputFormat = "csv"
	// JSON is an array with an object for each row.
	JSON OutputFormat = "json"
	// Parquet has columns of 64-bit integers or of strings.
	Parquet OutputFormat = "parquet"
)

// Check returns an error unless f is one of the formats.
func (f OutputFormat) Check() error {
	if !slices.Contains([]OutputFormat{"", TSV, CSV, JSON, Parquet}, f) {
		return fmt.Errorf("--output-format must be %s, %s, %s or %s, not %q", TSV, CSV, JSON, Parquet, f)
	}
	return nil
}

// results is a table of two columns, of which each rank has some rows.
type results struct {
	names    [2]string
	integral [2]bool
	rows     int64
	// row returns one of this rank's rows, which is valid until the next call, and its place in the table.
	own int
	row func(i int) (fields [2][]byte, place int64)
	// write writes a text for each row, in the table's order. Collective.
	write func(w *output.Writer, text func(dst []byte, i int) []byte)
}

// writeResults is collective.
func (g *Graph) writeResults(c comm.Comm, path string, t results, asTSV func(dst []byte, i int) []byte) error {
	if err := g.OutputFormat.Check(); err != nil {
		return err
	}
	return g.Together(c, func() error {
		w := g.create(c, path)
		switch g.OutputFormat {
		case CSV:
			t.csv(w)
		case JSON:
			t.json(c, w)
		case Parquet:
			if err := t.parquet(c, w); err != nil {
				return fmt.Errorf("cannot write %s: %w", path, err)
			}
		default:
			t.write(w, asTSV)
		}
		if promised := OutputFormat(extension(path)); g.OutputFormat == "" && promised != "" && promised != TSV && promised.Check() == nil {
			g.note("%s holds tab-separated text, whatever its name; pass --output-format %s for that format", path, promised)
		}
		return output.Finish(c, w)
	})
}

func (t results) csv(w *output.Writer) {
	w.Put([]byte(t.names[0] + "," + t.names[1] + "\n"))
	t.write(w, func(line []byte, i int) []byte {
		fields, _ := t.row(i)
		for column, field := range fields {
			line = append(appendCell(line, field, t.integral[column]), ",\n"[column])
		}
		return line
	})
}

// appendCell appends a field of a CSV that a spreadsheet may open.
func appendCell(line, field []byte, number bool) []byte {
	if number || len(field) == 0 {
		return append(line, field...)
	}
	if startsFormula(bytes.TrimLeft(field, "'")) {
		field = append([]byte("'"), field...)
	}
	// Where spreadsheets split at semicolons, a formula could start after one.
	if bytes.IndexByte(field, ';') >= 0 {
		return appendQuoted(line, field)
	}
	return appendField(line, field, ',')
}

// hasApostrophe reports whether appendCell may have put one before an id.
func hasApostrophe(id []byte) bool { return id[0] == '\'' && startsFormula(bytes.TrimLeft(id, "'")) }

// WriteTable writes a CSV from batches of rows. Every rank must yield
// equally many batches, and the rows of each go out in the order of the ranks. Fields are escaped as
// in the format CSV, but for integers. Collective.
func (g *Graph) WriteTable(c comm.Comm, path string, header []string, batches iter.Seq[iter.Seq[[]string]]) error {
	return g.Together(c, func() error {
		w := g.create(c, path)
		w.Put([]byte(strings.Join(header, ",") + "\n"))
		var text []byte
		for rows := range batches {
			text = text[:0]
			for row := range rows {
				for _, field := range row {
					_, integer := table.Natural([]byte(strings.TrimPrefix(field, "-")))
					text = append(appendCell(text, []byte(field), integer), ',')
				}
				text[len(text)-1] = '\n'
			}
			w.PutEach(text)
		}
		return output.Finish(c, w)
	})
}

// findWritten is Find for ids that may have the apostrophe of a CSV output. Collective.
func (g *Graph) findWritten(c comm.Comm, wanted *ids.List) []partition.Vertex {
	found := g.ids.Find(c, wanted)
	var bare ids.List
	var places []int
	for i := range found {
		if id := wanted.At(i); hasApostrophe(id) {
			bare.Add(id[1:])
			places = append(places, i)
		}
	}
	if comm.Max(c, int64(len(places)))[0] == 0 {
		return found
	}
	// A file has the apostrophes on all such names or on none, and then all are found without them.
	again := g.ids.Find(c, &bare)
	if comm.Max(c, int64(mem.Bit(slices.Contains(again, ids.Missing))))[0] == 0 && comm.Max(c, int64(mem.Bit(slices.Contains(found, ids.Missing))))[0] == 1 {
		for i, place := range places {
			found[place] = again[i]
		}
	}
	return found
}

// fitting says which columns hold only integers of so many bits. Collective.
func (t results) fitting(c comm.Comm, bits int) (fits [2]bool) {
	all := []int64{int64(mem.Bit(t.integral[0])), int64(mem.Bit(t.integral[1]))}
	for i := range t.own {
		fields, _ := t.row(i)
		for column, field := range fields {
			const safeDigits = 15
			if all[column] == 1 && len(field) > safeDigits {
				_, err := strconv.ParseInt(string(field), 10, bits)
				all[column] = int64(mem.Bit(err == nil))
			}
		}
	}
	all = comm.Min(c, all...)
	return [2]bool{all[0] == 1, all[1] == 1}
}

// json writes ids as strings if some reader would round one of them. Collective.
func (t results) json(c comm.Comm, w *output.Writer) {
	const exactBits = 54 // with the sign
	numbers := t.fitting(c, exactBits)
	var quoted bytes.Buffer
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	w.Put([]byte("[\n"))
	t.write(w, func(line []byte, i int) []byte {
		fields, place := t.row(i)
		for column, field := range fields {
			if !numbers[column] {
				quoted.Reset()
				_ = encoder.Encode(string(field)) // a string cannot fail
				field = bytes.TrimSuffix(quoted.Bytes(), []byte("\n"))
			}
			line = append(append(append(append(line, "{,"[column], '"'), t.names[column]...), `":`...), field...)
		}
		if line = append(line, '}'); place < t.rows-1 {
			line = append(line, ',')
		}
		return append(line, '\n')
	})
	w.Put([]byte("]\n"))
}

// parquet is collective.
func (t results) parquet(c comm.Comm, w *output.Writer) error {
	numbers, plan := t.fitting(c, 64), parquetfile.Plan{Rows: t.rows}
	for column, name := range t.names {
		planned := parquetfile.PlannedColumn{Name: name}
		if !numbers[column] {
			sizes := make([]int64, plan.Pages()+1)
			var value []byte
			for i := range t.own {
				fields, place := t.row(i)
				value = parquetfile.AppendText(value[:0], fields[column])
				sizes[place/parquetfile.PageRows] += int64(len(value))
			}
			planned.TextBytes = comm.Sum(c, sizes...)
		}
		plan.Columns = append(plan.Columns, planned)
	}
	if err := plan.Check(); err != nil {
		return err
	}
	w.Put(plan.Start())
	for column := range t.names {
		t.write(w, func(dst []byte, i int) []byte {
			fields, place := t.row(i)
			if place%parquetfile.PageRows == 0 {
				dst = append(dst, plan.PageHeader(column, int(place/parquetfile.PageRows))...)
			}
			if !numbers[column] {
				return parquetfile.AppendText(dst, fields[column])
			}
			number, _ := strconv.ParseInt(string(fields[column]), 10, 64)
			return parquetfile.AppendInteger(dst, number)
		})
	}
	w.Put(plan.Footer())
	return nil
}
