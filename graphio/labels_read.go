package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"pgem/comm"
	"pgem/graphio/internal/guess"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/table"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// ReadLabels reads a partition of g: one label a line in the order of the vertices, or an id
// and a label a line in any order. Labels are numbered from 0 in their own order, so those
// that are 0 to k-1 already stay as they are. It returns them by partition.Local, and may add
// to g.Notes and g.Warnings. Collective.
func (g *Graph) ReadLabels(c comm.Comm, path string) (labels []partition.Label, clusters int, err error) {
	labels, names, err := g.ReadNamedLabels(c, path)
	return labels, names.Len(), err
}

// ReadNamedLabels is ReadLabels that also returns what the file calls the clusters. Collective.
func (g *Graph) ReadNamedLabels(c comm.Comm, path string) (labels []partition.Label, names LabelNames, err error) {
	file, err := g.open(c, path)
	if err != nil {
		return nil, names, err
	}
	defer file.Close()
	if err := transcodeLabels(file); err != nil {
		return nil, names, err
	}
	p, err := g.scanLabels(c, file)
	if err != nil {
		return nil, names, err
	}
	if err := g.checkLabelKinds(c, file, p); err != nil {
		return nil, names, err
	}
	distinct, toLabels, err := p.keys.Number(c, slices.Values([][]uint64{p.labels}))
	if err != nil || distinct.Vertices() > math.MaxInt32 {
		return nil, names, file.Errorf(0, "more than the limit of %d clusters", math.MaxInt32)
	}
	toLabels(p.labels)
	for i, label := range p.labels {
		p.claims[i].label = partition.Label(label)
	}
	if g.ids == nil {
		err = g.adoptVertices(c, p)
	} else if p.id != noColumn {
		err = file.Earliest(g.findClaimed(c, p))
	}
	if err != nil {
		return nil, names, err
	}
	settled, fault := settle(c, g.ids, p.claims, secondLabel)
	if err := file.Earliest(fault); err != nil {
		return nil, names, err
	}
	if err := g.checkAllClaimed(c, settled); err != nil {
		return nil, names, file.Errorf(0, "%w", err)
	}
	labels = make([]partition.Label, len(settled))
	for v := range labels {
		labels[v] = settled[v].label
	}
	return labels, LabelNames{distinct}, nil
}

// scanLabels is collective.
func (g *Graph) scanLabels(c comm.Comm, file *input.File) (*labelParser, error) {
	sample, err := sampleTable(file, namesLabels)
	if err != nil {
		return nil, err
	}
	if g.admitOwnMarks(c, sample); len(sample.Rows) == 0 {
		return nil, file.Errorf(0, "the file holds no labels")
	}
	top := takeTop(sample, labelTitleRows(sample.Rows))
	p, err := g.newLabelParser(file, sample, top)
	if err != nil {
		return nil, file.Errorf(sample.Rows[max(0, top.rows-1)].Line.Line, "%w", err)
	}
	// The scan ends with the round that holds a fault or a label too many, and the earlier of them counts.
	file.AfterRound = func(labels int64, _ float64) error {
		if err := file.Earliest(p.fault); err != nil || labels <= p.vertices {
			return err
		}
		return errSurplus
	}
	total, err := file.Scan(top.body, table.RowLimit(), p)
	g.reportSideTable(c, file, top, &p.splitter)
	switch {
	case errors.Is(err, errSurplus):
		return nil, g.explainSurplus(c, file, p)
	case g.ids == nil:
	case err == nil && p.id == noColumn && total.Records < p.vertices:
		err = file.Errorf(total.Lines, "the file holds %s, but the graph has %s",
			plural(total.Records, "label", "labels"), plural(p.vertices, "vertex", "vertices"))
	case err == nil && p.id == noColumn && g.named:
		g.tellOrder(c, file)
	}
	return p, err
}

var errSurplus = errors.New("more labels than vertices")

// explainSurplus blames the first label too many or, if labels have ids, the first of those that is
// wrong. Collective.
func (g *Graph) explainSurplus(c comm.Comm, file *input.File, p *labelParser) error {
	var fault input.Fault
	if p.id == noColumn {
		if last := len(p.claims) - 1; last >= 0 && int64(p.claims[last].vertex) == p.vertices {
			fault.Note(p.claims[last].line, 0, func() error {
				return fmt.Errorf("this is label %d, but the graph has %s", p.vertices+1, plural(p.vertices, "vertex", "vertices"))
			})
		}
		return file.Earliest(fault)
	}
	if err := file.Earliest(g.findClaimed(c, p)); err != nil {
		return err
	}
	_, fault = settle(c, g.ids, p.claims, secondLabel)
	return file.Earliest(fault)
}

const secondLabel = "vertex %s has a second label; the first is on line %d"

// tellOrder says how labels without ids were matched to vertices that have ids. Collective.
func (g *Graph) tellOrder(c comm.Comm, file *input.File) {
	var first []string
	for _, id := range g.IDs(c, []partition.Vertex{0, 1, 2}[:min(3, g.ids.Vertices())]) {
		first = append(first, table.Show([]byte(id)))
	}
	const message = "%s: the labels have no ids, so they were matched to the vertices in %s order (%s, ...), " +
		"not in the order of the graph's file; put an id before each label to be sure"
	if g.ids.Numeric {
		g.note(message, file.Name, "numeric", strings.Join(first, ", "))
	} else {
		g.warn(message, file.Name, "byte", strings.Join(first, ", "))
	}
}

// admitOwnMarks makes data of rows that start with # or %, if the graph has such names. Collective.
func (g *Graph) admitOwnMarks(c comm.Comm, s *table.Sample) {
	if g.ids == nil {
		return
	}
	marks := false
	var id []byte
	for v := range g.ids.Owned() {
		if marks || g.ids.Numeric {
			break
		}
		id = g.ids.Append(id[:0], v)
		marks = table.StartsWithMarkedName(id)
	}
	if comm.Max(c, int64(mem.Bit(marks)))[0] == 0 {
		return
	}
	width := table.Width(slices.Concat(s.Rows, s.Marked))
	var names ids.List
	for _, row := range s.Marked {
		names.Add(row.Fields[0])
	}
	// Comments above the first known name stay comments.
	found := g.ids.Find(c, &names)
	for len(found) > 0 && found[0] == ids.Missing {
		found = found[1:]
	}
	s.AdmitMarked(slices.DeleteFunc(s.Marked[names.Len()-len(found):], func(row table.SampleRow) bool { return len(row.Fields) != width }), width)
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
	for i, v := range g.findWritten(c, &p.ids)[:len(p.claims)] {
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

func namesLabels(row table.Row) bool { return guess.NamesLabels(row.Strings()) }

// labelParser reads the rows of a partition.
type labelParser struct {
	splitter  table.Splitter
	id, label int // columns
	width     int
	// spaced says that a label is text with spaces, and runs to the end of its line.
	spaced bool
	// ownCSV says that the table starts as WriteLabels starts a CSV.
	ownCSV   bool
	vertices int64

	// fault waits in faulty until its place is known, since a surplus label may precede it.
	faulty error
	parsed input.Count
	fault  input.Fault

	keys   ids.Keys
	labels []uint64
	ids    ids.List
	claims []claim
	placed int

	integers, words int64
	missing         []byte // the first label that marks a missing number
	missingAt       int    // in claims
}

func (g *Graph) newLabelParser(file *input.File, s *table.Sample, top tableTop) (*labelParser, error) {
	rows := s.Rows[min(top.rows, len(s.Rows)-1):]
	t := top.sample(rows)
	p := &labelParser{splitter: s.Splitter, width: max(t.Width(), len(t.Names)), vertices: math.MaxInt64}
	if g.ids != nil {
		p.vertices = g.ids.Vertices()
	}
	p.ownCSV = s.Splitter.Separator == ',' && slices.Equal(t.Names, []string{"id", "cluster"})
	spaces, picked := s.Splitter.Separator == table.Blanks && top.names.Fields == nil, noColumn
	if g.labelColumn != "" && p.width > 2 {
		if picked = columnPicked(g.labelColumn, t.Names); picked < 0 || picked >= p.width {
			return nil, fmt.Errorf("the table has no column %q for --label-column", g.labelColumn)
		}
	}
	if p.width == 1 || spaces && picked == noColumn && !table.IsNumeric(rows, 0) && 2*len(distinctIn(rows, 0)) <= len(rows) {
		p.id, p.label, p.width = noColumn, 0, 1
	} else {
		var named bool
		var err error
		if p.id, p.label, named, err = guess.Labels(t, picked); err != nil {
			return nil, err
		} else if !named {
			p.width = p.label + 1
		} else if p.width > 2 {
			g.note("%s: used %s as the ids and %s as the clusters; eval's --label-column picks other clusters", file.Name, t.Describe(p.id), t.Describe(p.label))
		}
	}
	p.spaced = spaces && picked == noColumn && !t.MostlyNumbers(p.label)
	return p, nil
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
	first := rows[0].Strings()
	// A wrong guess would drop a vertex's row, so the header must at least name the ids.
	if text := table.TextAboveNumbers(rows); text > 0 || first[0] != "" && guess.VertexColumn(first) == noColumn || guess.Header(first, table.Cells(rows[1:])) != guess.Yes {
		return text
	}
	return 1
}

// Parse implements input.Parser.
func (p *labelParser) Parse(chunk []byte) (input.Count, error) {
	p.parsed = input.Count{}
	for line := range bytes.Lines(chunk) {
		if line = line[:len(line)-1]; !p.splitter.IsComment(line) {
			row, err := p.splitter.Split(line)
			if err == nil && len(row.Fields) > 0 {
				if err = p.add(row); err == nil {
					p.claims = append(p.claims, claim{vertex: partition.Vertex(p.parsed.Records), line: p.parsed.Lines + 1})
					p.parsed.Records++
				}
			}
			if p.faulty = err; err != nil || p.parsed.Records > p.vertices {
				break
			}
		}
		p.parsed.Lines++
	}
	return p.parsed, nil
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
		p.missing, p.missingAt = bytes.Clone(label), len(p.claims)
	}
}

// Place implements input.Parser.
func (p *labelParser) Place(before input.Count) {
	for ; p.placed < len(p.claims); p.placed++ {
		p.claims[p.placed].vertex += partition.Vertex(before.Records)
		p.claims[p.placed].line += before.Lines
	}
	if p.faulty != nil && before.Records+p.parsed.Records <= p.vertices {
		p.fault.Note(before.Lines+p.parsed.Lines+1, 0, func() error { return p.faulty })
	}
	for len(p.claims) > 0 && int64(p.claims[len(p.claims)-1].vertex) > p.vertices {
		p.claims = p.claims[:len(p.claims)-1]
	}
}
