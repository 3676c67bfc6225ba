package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"golang.org/x/text/unicode/norm"

	"pgem/graphio/internal/table"
)

// Almost any text splits into two columns. The checks here look at a table whose ends were
// guessed, for signs that its rows are not the edges that the user means.

// refuseLookalike recognises other ways to write down a graph.
func refuseLookalike(cols columns, body []table.SampleRow) error {
	const advice = "; write one edge a row, as in 1 2, or pass --columns to take the rows as they are"
	switch {
	case isMatrix(body):
		return errors.New("this looks like a full matrix, not an edge list; write one edge a row, as in 1 2, " +
			"or pass --columns 1,2,3 if the rows are edges with weights")
	case cols.weight == noColumn && hasKindBetweenEnds(body, cols.source, cols.target):
		return fmt.Errorf("column %d looks like the kind of each edge, as in a SIF file; if each row is one edge, "+
			"pass --columns %d,%d, or else the columns of its ends", cols.target+1, cols.source+1, cols.target+2)
	case allIn(body, cols.source, opensBracket):
		return errors.New("the rows look like tuples or lists, whose brackets would become part of the ids" + advice)
	case allIn(body, cols.source, endsInColon) && !anyIn(body, cols.target, endsInColon):
		return errors.New("the rows look like lists of neighbours, each after an id and a colon" + advice)
	}
	return nil
}

func anyIn(rows []table.SampleRow, column int, test func([]byte) bool) bool {
	return slices.ContainsFunc(rows, func(row table.SampleRow) bool { return test(row.Field(column)) })
}

func allIn(rows []table.SampleRow, column int, test func([]byte) bool) bool {
	return !anyIn(rows, column, func(field []byte) bool { return !test(field) })
}

func opensBracket(id []byte) bool {
	return bytes.IndexAny(id, "([{") == 0 && !bytes.ContainsAny(id, ")]}")
}

func endsInColon(id []byte) bool { return bytes.HasSuffix(id, []byte(":")) }

// hasKindBetweenEnds recognises rows such as "a binds b": the middle column has a few words that
// are no vertices, and the next has ids like those of the first.
func hasKindBetweenEnds(rows []table.SampleRow, first, middle int) bool {
	sources, kinds, targets := distinctIn(rows, first), distinctIn(rows, middle), distinctIn(rows, middle+1)
	if len(targets) == 0 || anyIn(rows, middle, table.IsNumber) || anyIn(rows, middle, func(kind []byte) bool { return sources[string(kind)] }) {
		return false
	}
	if anyIn(rows, middle+1, func(id []byte) bool { return sources[string(id)] }) {
		return len(kinds) <= len(targets)
	}
	return len(kinds) == 1 && len(targets) > 1 && table.IsNumeric(rows, first) == table.IsNumeric(rows, middle+1)
}

func distinctIn(rows []table.SampleRow, column int) map[string]bool {
	seen := map[string]bool{}
	for _, row := range rows {
		if field := row.Field(column); len(field) > 0 {
			seen[string(field)] = true
		}
	}
	return seen
}

// isMatrix reports whether rows of numbers, after any row names, are no more than their
// columns. A few edges with a weight or a time stamp have that shape too, so a narrow table must
// also be square and look like a graph's matrix. Two rows of two are always edges.
func isMatrix(rows []table.SampleRow) bool {
	const narrowest, wide = 3, 9
	width := table.Width(rows)
	if width < narrowest || len(rows) > width || len(rows) < narrowest && width < wide && table.IsNumeric(rows, 0) {
		return false
	}
	for column := 1; column < min(width, wide); column++ {
		if !table.IsNumeric(rows, column) {
			return false
		}
	}
	names := width - len(rows)
	if width >= wide || names > 1 {
		return width >= wide
	}
	cell := func(i, j int) string { return string(rows[i].Field(names + j)) }
	symmetric, hollow, level, binary := true, true, true, true
	for i, row := range rows {
		diagonal, ok := table.Real(row.Field(names + i))
		hollow, level = hollow && ok && diagonal == 0, level && cell(i, i) == cell(0, 0)
		for j := range rows {
			value, ok := table.Whole(row.Field(names + j))
			symmetric, binary = symmetric && cell(i, j) == cell(j, i), binary && ok && value <= 1
		}
	}
	return hollow || binary || symmetric && (level || len(rows) > narrowest)
}

// doubtFirstRow tells of a first edge that may be a header in unknown words, or the counts of
// vertices and edges. Neither can be proven, so the row stays an edge.
func (r *reading) doubtFirstRow(cols columns, rows []table.SampleRow, edges int64) {
	if r.Header != nil || cols.headed || len(rows) < 2 {
		return
	}
	first, rest := rows[0], rows[1:]
	from, to := first.Field(cols.source), first.Field(cols.target)
	n, _ := table.Whole(from)
	m, _ := table.Whole(to)
	recurs := func(id []byte) bool { return bytes.Equal(id, from) || bytes.Equal(id, to) }
	// The two counts may themselves have become vertices.
	switch extra := r.ids.Vertices() - n; {
	case len(first.Fields) == 2 && m > 2 && m == edges-1 && 0 <= extra && extra <= 2:
		r.warn("read line %d as an edge, but it matches the numbers of vertices and edges; --header=true skips it", first.Line.Line)
	case !table.IsNumber(from) && !table.IsNumber(to) && cols.weight == noColumn &&
		!anyIn(rest, cols.source, recurs) && !anyIn(rest, cols.target, recurs):
		r.note("read line %d as an edge: %s; if it is a header, pass --header=true", first.Line.Line, table.Show(bytes.TrimSpace(first.Text)))
	}
}

// roundedID is how a spreadsheet saves a number of 12 digits or more.
var roundedID = regexp.MustCompile(`^\d[.,]\d{1,5}E\+(1[1-9]|[2-9]\d)$`)

// doubtIDs warns of spellings that may have merged two vertices, or split one.
func (r *reading) doubtIDs(cols columns, rows []table.SampleRow) {
	sampled := distinctIn(rows, cols.source)
	maps.Copy(sampled, distinctIn(rows, cols.target))
	var rounded, grouped, plain, split bool
	for text := range sampled {
		id, composed := []byte(text), norm.NFC.String(text)
		_, natural := table.Natural(id)
		rounded, split = rounded || roundedID.Match(id), split || composed != text && sampled[composed]
		grouped, plain = grouped || table.GroupsThousandsWith(id, '.'), plain || natural
	}
	if rounded {
		r.warn("ids in the form 1.23457E+17 look rounded by a spreadsheet, which may have merged vertices; save them as text")
	}
	if grouped && plain && r.ids.Numeric {
		r.warn("read ids in the form 2.000 as 2; if the point marks thousands, write them without it")
	}
	if split {
		r.warn("some names differ only in how their accents are encoded, and are separate vertices; normalize the file to NFC")
	}
}
