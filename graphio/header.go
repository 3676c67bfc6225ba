package graphio

import (
	"bytes"
	"regexp"
	"slices"

	"pgem/graphio/internal/table"
)

// words matches any of the alternatives, alone or with a word for a vertex around it.
func words(alternatives string) *regexp.Regexp {
	return regexp.MustCompile(`^(node|vertex)?(` + alternatives + `)(node|vertex)?(id|name|label|index)?$`)
}

// numbered matches a word for a vertex with any of the endings.
func numbered(endings string) *regexp.Regexp {
	return regexp.MustCompile(`^(node|vertex|id|name|user|protein|gene)(id)?(` + endings + `)(id)?$`)
}

// endWords are the pairs of names for the ends of an edge, the plainest first.
var endWords = [][2]*regexp.Regexp{
	{words("source|src"), words("target|tgt|trg|dst|dest|destination")},
	{words("from|start|origin"), words("to|end|dest|destination|target")},
	{words("sender|follower|citing|parent"), words("receiver|recipient|followee|followed|cited|child")},
	{words("head"), words("tail")},
	{numbered("1|a"), numbered("2|b")},
	{regexp.MustCompile(`^userid$`), regexp.MustCompile(`^friendid$`)},
	{regexp.MustCompile(`^(u|v1)$`), regexp.MustCompile(`^(v|v2)$`)},
}

var (
	weightWords = []*regexp.Regexp{
		regexp.MustCompile(`^(edge)?(weights?|wt|wgt)$`),
		regexp.MustCompile(`^(w|v3|value|count|strength|similarity|(combined)?score|frequency|freq)$`),
	}
	timeWords = regexp.MustCompile(`^(t|ts|(unix)?time(stamp)?|unixts|date(time)?|year)$`)
)

// findColumn returns the first column whose name matches the earliest pattern, or noColumn.
func findColumn(names table.Row, patterns []*regexp.Regexp) int {
	for _, pattern := range patterns {
		if i := slices.IndexFunc(names.Fields, func(name []byte) bool { return pattern.MatchString(table.Word(name)) }); i >= 0 {
			return i
		}
	}
	return noColumn
}

func findEnds(names table.Row) (source, target int, found bool) {
	return findEndsAmong(names, endWords)
}

func findEndsAmong(names table.Row, pairs [][2]*regexp.Regexp) (source, target int, found bool) {
	for _, pair := range pairs {
		if source, target = findColumn(names, pair[:1]), findColumn(names, pair[1:]); min(source, target) >= 0 {
			return source, target, true
		}
	}
	return 0, 1, false
}

func namesEnds(row table.Row) bool {
	_, _, found := findEnds(row)
	return found
}

func (r *reading) findHeader(s *table.Sample, picks []string) (tableTop, error) {
	if r.Header != nil && !*r.Header {
		return takeTop(s, 0), nil
	}
	rows, err := r.rowsThroughHeader(s, picks)
	if err != nil {
		return tableTop{}, err
	}
	top := takeTop(s, rows)
	if rows == 0 {
		top.names = headerInComment(s)
	}
	r.noteTop(top)
	return top, nil
}

func (r *reading) rowsThroughHeader(s *table.Sample, picks []string) (int, error) {
	textRows, width := table.TextAboveNumbers(s.Rows), table.Width(s.Rows)
	titlesOnly := true // so far, no row has the shape of an edge
	for i, row := range s.Rows[:min(len(s.Rows), table.MaxTitleRows+1)] {
		_, _, plain := findEndsAmong(row.Row, endWords[:1])
		if plain && (titlesOnly || i <= 2) || namesPicks(row.Row, picks) {
			return i + 1, nil
		}
		if titlesOnly && namesEnds(row.Row) {
			if name := usedAsID(row, s.Rows[i+1:]); name != nil && r.Header == nil {
				return 0, r.file.Errorf(row.Line.Line, "this row looks like a header, but %s is also a vertex below; "+
					"pass --header=true or --header=false", table.Show(name))
			}
			return i + 1, nil
		}
		titlesOnly = titlesOnly && (i < textRows || len(row.Fields) != width)
	}
	switch {
	case textRows > 0:
		return textRows, nil
	case r.Header != nil, pandasHeader(s.Rows):
		return 1, nil
	}
	return 0, nil
}

// namesPicks reports whether a row holds all the names in --columns, if that has any.
func namesPicks(row table.Row, picks []string) (holds bool) {
	for _, pick := range picks {
		if columnPicked(pick, row) == noColumn {
			return false
		}
		holds = holds || columnPicked(pick, table.Row{}) == noColumn
	}
	return holds
}

// usedAsID returns the name of an end of the header that also occurs as an id, or nil.
func usedAsID(header table.SampleRow, body []table.SampleRow) []byte {
	source, target, _ := findEnds(header.Row)
	for _, row := range table.WithoutCopies(body, header) {
		for _, name := range [][]byte{header.Fields[source], header.Fields[target]} {
			if bytes.Equal(row.Field(source), name) || bytes.Equal(row.Field(target), name) {
				return name
			}
		}
	}
	return nil
}

// headerInComment returns the names in a last comment such as "# source target weight".
func headerInComment(s *table.Sample) table.Row {
	if len(s.Comments) == 0 {
		return table.Row{}
	}
	splitter := s.Splitter
	row, err := splitter.Split(bytes.TrimLeft(s.Comments[len(s.Comments)-1].Text, "#% "))
	if err != nil || len(row.Fields) != table.Width(s.Rows) || !namesEnds(row) {
		return table.Row{}
	}
	return row
}
