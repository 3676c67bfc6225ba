package graphio

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pgem/graphio/internal/input"
	"pgem/graphio/internal/table"
)

const noColumn = -1

// columns says where an edge list keeps what.
type columns struct {
	source, target, weight int
	// width is the most fields that a row may have, or 0 if any more are ignored.
	width        int
	spacedNames  bool // so that a further field is no weight to ignore
	decimalComma bool
	provenComma  bool // by a weight, so that a point can only mark thousands
	headed       bool
	body         input.Position
}

// splitColumns reads the value of --columns.
func splitColumns(option string) ([]string, error) {
	if option == "" {
		return nil, nil
	}
	picks := strings.Split(option, ",")
	for i, pick := range picks {
		picks[i] = strings.TrimSpace(pick)
		number, err := strconv.Atoi(picks[i])
		if len(picks) < 2 || len(picks) > 3 || picks[i] == "" || err == nil && number < 1 || slices.Contains(picks[:i], picks[i]) {
			return nil, fmt.Errorf("--columns takes SOURCE,TARGET or SOURCE,TARGET,WEIGHT, "+
				"as different names or numbers from 1, not %q", option)
		}
	}
	return picks, nil
}

func (r *reading) chooseColumns(s *table.Sample) (columns, error) {
	picks, _ := splitColumns(r.Columns)
	top, err := r.findHeader(s, picks)
	if err != nil {
		return columns{}, err
	}
	body := s.Rows[top.rows:]
	if len(body) == 0 {
		if r.file.Whole {
			return columns{}, r.file.Errorf(0, "%w", errNoVertices)
		}
		body = s.Rows[top.rows-1:]
	}
	cols := columns{weight: noColumn, headed: top.rows > 0, body: top.body}
	if picks != nil {
		err = cols.pick(picks, top.names)
	} else {
		err = r.guessColumns(&cols, top.names, body, s.Splitter.Separator)
	}
	if err != nil {
		return cols, r.file.Errorf(s.Rows[max(0, top.rows-1)].Line.Line, "%w", err)
	}
	if err := r.applyKONECT(&cols, s.Comments); err != nil {
		return cols, err
	}
	if r.Unweighted {
		if cols.weight = noColumn; !cols.spacedNames {
			cols.width = 0
		}
	}
	if cols.weight != noColumn {
		r.note("used %s as weights", describeColumn(cols.weight, top.names))
		r.findDecimalMark(&cols, s.Splitter.Separator, body)
	}
	return cols, nil
}

func (r *reading) findDecimalMark(cols *columns, separator byte, body []table.SampleRow) {
	var doubtful []byte
	provenPoint := false
	for _, row := range body {
		weight := row.Field(cols.weight)
		cols.provenComma = cols.provenComma || table.ProvesDecimalComma(weight)
		if table.GroupsThousandsWith(weight, '.') {
			doubtful = weight
		} else if bytes.IndexByte(weight, '.') >= 0 {
			provenPoint = true
		}
	}
	cols.decimalComma = cols.provenComma || separator == ';' && !provenPoint
	if cols.decimalComma && !cols.provenComma && doubtful != nil {
		r.warn("read the point in weights such as %s as a decimal point, not as a mark of thousands", doubtful)
	}
}

func (cols *columns) pick(picks []string, names table.Row) error {
	for i, column := range []*int{&cols.source, &cols.target, &cols.weight}[:len(picks)] {
		if *column = columnPicked(picks[i], names); *column == noColumn {
			return fmt.Errorf("no header names a column %q; --columns also takes numbers, from 1", picks[i])
		}
	}
	if cols.source == cols.target || cols.weight == cols.source || cols.weight == cols.target {
		return fmt.Errorf("--columns %s picks one column twice", strings.Join(picks, ","))
	}
	return nil
}

func columnPicked(pick string, names table.Row) int {
	if number, err := strconv.Atoi(pick); err == nil {
		return number - 1
	}
	if exact := slices.IndexFunc(names.Fields, func(name []byte) bool { return string(name) == pick }); exact >= 0 {
		return exact
	}
	return slices.IndexFunc(names.Fields, func(name []byte) bool { return bytes.EqualFold(name, []byte(pick)) })
}

func (r *reading) guessColumns(cols *columns, names table.Row, body []table.SampleRow, separator byte) error {
	width := table.Width(body)
	if len(names.Fields) > 0 {
		cols.width = len(names.Fields)
	} else if width <= 2 || isRagged(body) {
		cols.width = max(2, width)
	}
	var named bool
	if cols.source, cols.target, named = findEnds(names); named {
		cols.weight = findColumn(names, weightWords)
		for column := range names.Fields {
			if cols.weight == noColumn && column > max(cols.source, cols.target) && table.IsNumeric(body, column) && !r.Unweighted {
				r.note("ignored %s; --columns can make it the weights", describeColumn(column, names))
				break
			}
		}
		return nil
	}
	used := filledColumns(names, body, width)
	cols.source, cols.target = used[0], used[1]
	if plain := findColumn(names, weightWords[:1]); plain == cols.source || plain == cols.target {
		return fmt.Errorf("%s holds weights, which leaves no two columns of ids; --columns picks the columns", describeColumn(plain, names))
	}
	if cols.weight = findColumn(names, weightWords); cols.weight == cols.source || cols.weight == cols.target {
		cols.weight = noColumn
	}
	if err := refuseLookalike(*cols, body); err != nil {
		return err
	}
	switch {
	case len(used) == 2 || cols.weight != noColumn:
	case separator == table.Blanks && holdsSpacedNames(body, used):
		cols.width, cols.spacedNames = cols.target+1, true
	case r.Unweighted:
	case mostlyNumbers(body, used[2]) && !timeWords.MatchString(table.Word(names.Field(used[2]))):
		cols.weight = used[2]
	default:
		r.warn("ignored %s, which holds no weights; --columns picks the columns", describeColumn(used[2], names))
	}
	const enoughToSuspect = 10
	if len(used) > 2 && len(body) >= enoughToSuspect && countsRows(body, used[0]) {
		r.warn("column %d counts the rows, yet was read as the source; --columns picks the columns", used[0]+1)
	}
	return nil
}

// holdsSpacedNames reports whether only some rows have text after two names, as when a name
// has a space and no quotes.
func holdsSpacedNames(rows []table.SampleRow, used []int) bool {
	return !table.IsNumeric(rows, used[1]) && !mostlyNumbers(rows, used[2]) &&
		anyIn(rows, used[2], func(field []byte) bool { return len(field) == 0 })
}

// isRagged recognises lists of neighbours or of members, whose rows are no edges.
func isRagged(rows []table.SampleRow) bool {
	const optionalColumns = 2
	widths := map[int]bool{}
	for _, row := range rows {
		if table.IsNumber(row.Fields[len(row.Fields)-1]) {
			widths[len(row.Fields)] = true
		}
	}
	return len(widths) > 1+optionalColumns
}

// filledColumns returns the first two or three columns that are neither empty nor an index,
// nor stand in the way of the first two.
func filledColumns(names table.Row, body []table.SampleRow, width int) (used []int) {
	for column := 0; len(used) < 2 || len(used) < 3 && column < width; column++ {
		empty := !slices.ContainsFunc(body, func(row table.SampleRow) bool { return len(row.Field(column)) > 0 })
		index := len(names.Fields) > 0 && len(used) == 0 && width-column > 2 && isIndex(names.Field(column), body, column)
		aside := len(used) < 2 && width-column > 2-len(used) &&
			(asideWords.MatchString(table.Word(names.Field(column))) || len(used) == 1 && allIn(body, column, arrow.Match))
		if column >= width || !empty && !index && !aside {
			used = append(used, column)
		}
	}
	return used
}

var (
	indexWords = regexp.MustCompile(`^(id|index|row|rowid|no|nr|x|edge|edgeid)$`)
	asideWords = regexp.MustCompile(`^((edge)?weights?|(unix)?time(stamp)?|date(time)?)$`)
	arrow      = regexp.MustCompile(`^(<?[-=]+>?|:)$`)
)

// isIndex recognises the row numbers that pandas and R put first.
func isIndex(name []byte, body []table.SampleRow, column int) bool {
	word := table.Word(name)
	return word == "" || strings.HasPrefix(word, "unnamed") || indexWords.MatchString(word) && countsRows(body, column)
}

// countsRows reports whether a column counts up from 0 or 1.
func countsRows(rows []table.SampleRow, column int) bool {
	first, _ := table.Whole(rows[0].Field(column))
	for i, row := range rows {
		if number, ok := table.Whole(row.Field(column)); !ok || first > 1 || number != first+int64(i) {
			return false
		}
	}
	return true
}

func mostlyNumbers(rows []table.SampleRow, column int) bool {
	numbers := 0
	for _, row := range rows {
		// A field that only starts as a number is more likely a faulty weight than a label.
		if _, ok := table.Real(row.Field(column)); ok || weightStart.Match(row.Field(column)) {
			numbers++
		}
	}
	return 2*numbers >= len(rows)
}

var (
	weightStart  = regexp.MustCompile(`^[-+$€£]?[\d.,' ]+%?$`)
	konectBanner = regexp.MustCompile(`^%\s*(sym|asym|bip)\s+(\w+)\s*$`)
)

// applyKONECT heeds the first line of a KONECT file, such as "% sym unweighted".
func (r *reading) applyKONECT(cols *columns, comments []input.Line) error {
	if len(comments) == 0 || r.Columns != "" {
		return nil
	}
	banner := konectBanner.FindSubmatch(comments[0].Text)
	switch {
	case banner == nil:
	case string(banner[1]) == "bip":
		return r.file.Errorf(comments[0].Line, "a bipartite KONECT file numbers each side from 1, so its columns would be confused; "+
			"give one side other ids, or pass --columns 1,2 to take them as they are")
	case string(banner[2]) == "unweighted":
		cols.weight = noColumn // a third column only pads the way to the time stamps
	}
	return nil
}
