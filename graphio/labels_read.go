package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/table"
	"pgem/partition"
)

// ReadLabels reads a partition of g: one label a line in the order of the vertices, or an id
// and a label a line in any order. Labels are numbered from 0 in their own order, so those
// that are 0 to k-1 already stay as they are. It returns them by partition.Local, and may add
// to g.Notes and g.Warnings. Collective.
func (g *Graph) ReadLabels(c comm.Comm, path string) (labels []partition.Label, clusters int, err error) {
	file, err := g.open(c, path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	p, err := g.scanLabels(c, file)
	if err != nil {
		return nil, 0, err
	}
	if err := g.checkLabelKinds(c, file, p); err != nil {
		return nil, 0, err
	}
	distinct, toLabels, err := p.keys.Number(c, slices.Values([][]uint64{p.labels}))
	if err != nil || distinct.Vertices() > math.MaxInt32 {
		return nil, 0, file.Errorf(0, "more than the limit of %d clusters", math.MaxInt32)
	}
	toLabels(p.labels)
	for i, label := range p.labels {
		p.claims[i].label = partition.Label(label)
	}
	if p.id != noColumn {
		if err := file.Earliest(g.findClaimed(c, p)); err != nil {
			return nil, 0, err
		}
	}
	settled, fault := settle(c, g.ids, p.claims, "vertex %s has a second label; the first is on line %d")
	if err := file.Earliest(fault); err != nil {
		return nil, 0, err
	}
	if err := g.checkAllClaimed(c, settled); err != nil {
		return nil, 0, file.Errorf(0, "%w", err)
	}
	labels = make([]partition.Label, len(settled))
	for v := range labels {
		labels[v] = settled[v].label
	}
	return labels, int(distinct.Vertices()), nil
}

// scanLabels is collective.
func (g *Graph) scanLabels(c comm.Comm, file *input.File) (*labelParser, error) {
	sample, err := sampleTable(file, namesLabels)
	if err != nil {
		return nil, err
	}
	if len(sample.Rows) == 0 {
		return nil, file.Errorf(0, "the file holds no labels")
	}
	top := takeTop(sample, labelTitleRows(sample.Rows))
	p := newLabelParser(sample, top)
	total, err := file.Scan(top.body, table.RowLimit(), p)
	g.reportSideTable(c, file, top, &p.splitter)
	if err == nil && p.id == noColumn && total.Records != g.ids.Vertices() {
		err = file.Errorf(total.Lines, "the file holds %s, but the graph has %s",
			plural(total.Records, "label", "labels"), plural(g.ids.Vertices(), "vertex", "vertices"))
	}
	return p, err
}

// checkLabelKinds looks for what would silently become a cluster among labels that are mostly
// integers. Among words, NA may well be a label. Collective.
func (g *Graph) checkLabelKinds(c comm.Comm, file *input.File, p *labelParser) error {
	sums := comm.Sum(c, p.integers, p.words)
	integers, words := sums[0], sums[1]
	if words > integers {
		return nil
	}
	var fault input.Fault
	if p.missing != nil {
		fault.Note(p.claims[p.missingAt].line, 0, func() error {
			return fmt.Errorf("the label %s marks a missing number, but every vertex needs a cluster", table.Show(p.missing))
		})
	}
	if words > 0 {
		g.warn("%s: most labels are integers, but %s not, so each spelling is a cluster of its own", file.Name, plural(words, "is", "are"))
	}
	return file.Earliest(fault)
}

// findClaimed is collective.
func (g *Graph) findClaimed(c comm.Comm, p *labelParser) (fault input.Fault) {
	for i, v := range g.ids.Find(c, &p.ids) {
		if p.claims[i].vertex = v; v == ids.Missing {
			fault.Note(p.claims[i].line, 0, func() error { return g.noSuchVertex(p.ids.At(i)) })
		}
	}
	return fault
}

// checkAllClaimed is collective.
func (g *Graph) checkAllClaimed(c comm.Comm, settled []claim) error {
	first, count := partition.Vertex(math.MaxInt64), int64(0)
	for v, held := range settled {
		if held.line == 0 {
			first, count = min(first, g.ids.Vertex(partition.Local(v))), count+1
		}
	}
	if count = comm.Sum(c, count)[0]; count == 0 {
		return nil
	}
	id := g.ids.Fetch(c, comm.Min(c, first)).At(0)
	return fmt.Errorf("%s no label; the first is %s", plural(count, "vertex has", "vertices have"), table.Show(id))
}

var (
	vertexWords = []*regexp.Regexp{regexp.MustCompile(`^((node|vertex)(id|name)?|id)$`), regexp.MustCompile(`^(name|user|userid)$`)}
	labelWords  = []*regexp.Regexp{
		regexp.MustCompile(`^(cluster|community|part|partition|block|module|membership|modularityclass|truth)(id|label)?$`),
		regexp.MustCompile(`^(class|group|category|label)(id)?$`),
	}
)

func namesLabels(row table.Row) bool {
	return findColumn(row, labelWords) != noColumn && (len(row.Fields) == 1 || len(row.Fields[0]) == 0 || findColumn(row, vertexWords) != noColumn)
}

// labelParser reads the rows of a partition.
type labelParser struct {
	splitter  table.Splitter
	id, label int // columns
	width     int
	// spaced says that a label is text with spaces, and runs to the end of its line.
	spaced bool

	keys   ids.Keys
	labels []uint64
	ids    ids.List
	claims []claim
	placed int

	integers, words int64
	missing         []byte // the first label that marks a missing number
	missingAt       int    // in claims
}

func newLabelParser(s *table.Sample, top tableTop) *labelParser {
	rows := s.Rows[min(top.rows, len(s.Rows)-1):]
	p := &labelParser{splitter: s.Splitter, width: max(table.Width(rows), len(top.names.Fields))}
	p.id, p.label = findColumn(top.names, vertexWords), findColumn(top.names, labelWords)
	spaces := s.Splitter.Separator == table.Blanks && top.names.Fields == nil
	switch {
	case p.id != noColumn && p.label != noColumn:
	case p.width == 1, spaces && !table.IsNumeric(rows, 0) && 2*len(distinctIn(rows, 0)) <= len(rows):
		p.id, p.label, p.width = noColumn, 0, 1
	default:
		used := filledColumns(top.names, rows, p.width)
		p.id, p.label, p.width = used[0], used[1], used[1]+1
	}
	p.spaced = spaces && !mostlyNumbers(rows, p.label)
	return p
}

func labelTitleRows(rows []table.SampleRow) int {
	for i, row := range rows[:min(len(rows), table.MaxTitleRows+1)] {
		others, named := table.WithoutCopies(rows[i+1:], row), namesLabels(row.Row)
		// A word that recurs is a label, unless it names the column of numbers in joined files.
		if i == 0 && len(row.Fields) == 1 && len(others) < len(rows)-1 && (!named || !table.IsNumeric(others, 0)) {
			return 0
		}
		if named && (i == 0 || len(row.Fields) > 1) {
			return i + 1
		}
	}
	// Scotch starts with the number of rows.
	if pandasHeader(rows) || len(rows[0].Fields) == 1 && table.IsNumber(rows[0].Fields[0]) && table.Width(rows[1:]) == 2 {
		return 1
	}
	return table.TextAboveNumbers(rows)
}

// Parse implements input.Parser.
func (p *labelParser) Parse(chunk []byte) (input.Count, error) {
	var count input.Count
	for line := range bytes.Lines(chunk) {
		if line = line[:len(line)-1]; !table.IsComment(line) {
			row, err := p.splitter.Split(line)
			if err == nil && len(row.Fields) > 0 {
				p.claims = append(p.claims, claim{vertex: partition.Vertex(count.Records), line: count.Lines + 1})
				count.Records++
				err = p.add(row)
			}
			if err != nil {
				return count, err
			}
		}
		count.Lines++
	}
	return count, nil
}

func (p *labelParser) add(row table.Row) error {
	label := row.Field(p.label)
	switch {
	case len(label) == 0 || p.id != noColumn && len(row.Field(p.id)) == 0:
		return errors.New("the row needs an id and a label, as the others have")
	case len(row.Fields) > p.width && p.spaced:
		label = bytes.Join(row.Fields[p.label:], []byte(" "))
	case len(row.Fields) > p.width:
		return fmt.Errorf("the row has %d fields where %d are expected: a partition has one label a line, or an id and a label, "+
			"or a header that names the columns id and cluster", len(row.Fields), p.width)
	}
	p.countKind(label)
	if p.labels = append(p.labels, p.keys.Of(label)); p.id != noColumn {
		p.ids.Add(ids.OneLine(row.Field(p.id)))
	}
	return nil
}

func (p *labelParser) countKind(label []byte) {
	_, integer := table.Natural(label)
	if !integer {
		_, integer = table.AppendInteger(nil, label)
	}
	switch {
	case integer:
		p.integers++
	case !table.IsMissing(label):
		p.words++
	case p.missing == nil:
		p.missing, p.missingAt = bytes.Clone(label), len(p.claims)-1
	}
}

// Place implements input.Parser.
func (p *labelParser) Place(before input.Count) {
	for ; p.placed < len(p.claims); p.placed++ {
		p.claims[p.placed].vertex += partition.Vertex(before.Records)
		p.claims[p.placed].line += before.Lines
	}
}
