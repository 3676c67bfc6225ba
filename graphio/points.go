package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/table"
	"pgem/internal/base/pages"
	"pgem/partition"
)

// PointOptions overrides what ReadPoints detects. The zero value detects everything.
type PointOptions struct {
	// LabelColumn picks a column of classes, by name or by number from 1.
	LabelColumn string
	// IDColumn picks a column that names the rows. DropColumns picks, with commas between them,
	// others that are no coordinates.
	IDColumn, DropColumns string
	// Header says whether the first row names the columns.
	Header *bool
	// SizeChecker may be nil.
	SizeChecker SizeChecker
}

// Check returns an error if an option is malformed.
func (o PointOptions) Check() error {
	for _, pick := range o.picks() {
		if number, err := strconv.Atoi(pick); err == nil && number < 1 {
			return fmt.Errorf("columns are numbered from 1, so there is no column %d", number)
		}
	}
	if slices.Contains(o.dropped(), "") {
		return errors.New("--drop-columns takes names or numbers from 1, with commas between them")
	}
	return nil
}

func (o PointOptions) dropped() []string {
	if o.DropColumns == "" {
		return nil
	}
	return strings.Split(o.DropColumns, ",")
}

func (o PointOptions) picks() []string {
	return slices.DeleteFunc(append([]string{o.LabelColumn, o.IDColumn}, o.dropped()...), func(pick string) bool { return pick == "" })
}

// Points is one rank's share of a table's data rows, which are numbered in order from 0.
type Points struct {
	partition.Layout
	Dimension int
	// Coordinates holds Dimension finite numbers for each owned row, by partition.Local.
	Coordinates []float64
	// Classes holds each owned row's class if there is a label column. Classes are numbered
	// from 0: in numeric order if all are integers, else in byte order.
	Classes []partition.Label
	// Notes and Warnings say how the file was read. They are the same on all ranks.
	Notes, Warnings []string

	ids *ids.Table // nil without an id column
}

// Graph is FromSlice for a graph of the points, whose vertices keep the rows' ids if they have any.
func (p *Points) Graph(s *partition.Slice) *Graph {
	g := FromSlice(s)
	if p.ids != nil {
		g.ids, g.named = p.ids, true
	}
	return g
}

// WriteClasses writes the classes as the labels of the graph that was written to graphPath. Collective.
func (p *Points) WriteClasses(c comm.Comm, g *Graph, path, graphPath string) error {
	chosen, err := outputFormat(graphPath)
	if err = comm.Agree(c, err); err != nil {
		return err
	}
	written := *g
	written.named = g.named && chosen == edgeList
	return written.WriteLabels(c, path, p.Classes)
}

// ReadPoints reads a table of numbers, as text or as a NumPy array, from a file or standard input
// ("-"). Collective.
func ReadPoints(c comm.Comm, path string, o PointOptions) (*Points, error) {
	return defaultTuning().readPoints(c, path, o)
}

func (t tuning) readPoints(c comm.Comm, path string, o PointOptions) (*Points, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	g := &Graph{tuning: t}
	file, err := g.open(c, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r := &reading{Graph: g, Options: Options{Header: o.Header, SizeChecker: o.SizeChecker}, c: c, file: file}
	p, scan := &pointParser{c: c}, r.scanPointText
	if binaryFormat(file.Head).among(npy, npz) {
		scan = r.scanPointArray
	}
	total, err := scan(p, o)
	if err != nil {
		return nil, err
	}
	if total == 0 {
		return nil, file.Errorf(0, "%w", errNoPoints)
	}
	layout, err := partition.NewLayout(c, total)
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	points := &Points{Layout: layout, Dimension: p.dimension(), Coordinates: p.distribute(layout)}
	if p.label != noColumn {
		if points.Classes, err = p.numberClasses(layout); err != nil {
			return nil, file.Errorf(0, "%w", err)
		}
	}
	if p.id != noColumn {
		if points.ids, err = p.nameRows(file, layout); err != nil {
			return nil, err
		}
	}
	r.reportSplitting(c, &p.splitter)
	points.Notes, points.Warnings = r.Notes, r.Warnings
	return points, nil
}

// scanPointText reads a table of text, and counts its points. Collective.
func (r *reading) scanPointText(p *pointParser, o PointOptions) (_ int64, err error) {
	if p.pointColumns, err = r.findPointColumns(o); err != nil {
		return 0, err
	}
	r.checkGrowth(8*int64(p.dimension()), false)
	total, err := r.file.Scan(p.body, table.RowLimit(), p)
	return total.Records, err
}

var errNoPoints = errors.New("the table has no rows of data")

// pointParser reads the rows of a table of points.
type pointParser struct {
	pointColumns
	c comm.Comm

	parsed []float64 // of the latest chunk
	// Rows stay with the rank that parsed them until their number, and so the layout, is known.
	batches []pointBatch
	keys    ids.Keys
	classes []uint64
	idKeys  ids.Keys
	ids     []uint64
	// rows holds the line and the number of each row that has a class or an id.
	rows     []claim
	placed   int
	spelling []byte
}

// pointBatch holds consecutive rows.
type pointBatch struct {
	first       partition.Vertex
	coordinates []float64
}

// Parse implements input.Parser.
func (p *pointParser) Parse(chunk []byte) (input.Count, error) {
	var count input.Count
	p.parsed = p.parsed[:0]
	for line := range bytes.Lines(chunk) {
		row, err := p.dataRow(line[:len(line)-1])
		if err == nil && len(row.Fields) > 0 {
			if err = p.add(row); p.label != noColumn || p.id != noColumn {
				p.rows = append(p.rows, claim{vertex: partition.Vertex(count.Records), line: count.Lines + 1})
			}
			count.Records++
		}
		if err != nil {
			return count, err
		}
		count.Lines++
	}
	return count, nil
}

// dataRow splits a line. The row is empty if the line holds no point.
func (p *pointParser) dataRow(line []byte) (table.Row, error) {
	if table.IsComment(line) && !table.StartsWithErrorValue(line) {
		return table.Row{}, nil
	}
	return p.splitter.Split(line)
}

func (p *pointParser) add(row table.Row) error {
	if len(row.Fields) > p.width {
		return fmt.Errorf("the row has %d cells where %d are expected", len(row.Fields), p.width)
	}
	for column := range p.width {
		switch cell := row.Field(column); {
		case p.ignored[column]:
		case len(cell) == 0:
			return fmt.Errorf("%s is empty", p.describe(column))
		case column == p.id:
			p.ids = append(p.ids, p.idKeys.Of(cell))
		case column == p.label:
			p.classes = append(p.classes, p.keys.Of(p.classOf(cell)))
		default:
			value, err := p.coordinate(cell)
			if err != nil {
				return fmt.Errorf("%s holds %s, %w", p.describe(column), table.Show(cell), err)
			}
			p.parsed = append(p.parsed, value)
		}
	}
	return nil
}

func (p *pointParser) coordinate(cell []byte) (float64, error) {
	if p.decimalComma && table.GroupsThousandsWith(cell, '.') {
		return 0, errors.New("whose point may mark thousands, since decimals have a comma here; write it without a point")
	}
	if value, ok := table.ShortDecimal(cell); ok {
		return value, nil
	}
	value, ok := table.Real(cell)
	switch {
	case !ok && !table.IsMissing(cell):
		return 0, errors.New("which is not a number; if the column holds no coordinates, pass --label-column, --id-column or --drop-columns")
	case !ok || math.IsNaN(value):
		return 0, errors.New("which is not a number")
	case math.IsInf(value, 0):
		return 0, errors.New("which is infinite")
	case !p.decimalComma && bytes.IndexByte(cell, ',') > 0 && !table.ProvesDecimalComma(cell):
		return 0, errors.New("whose comma may mark thousands or decimals; write it without a comma")
	}
	return value, nil
}

// classOf spells equal numbers alike, so that 6, +6 and 6.0000 are one class.
func (p *pointParser) classOf(cell []byte) []byte {
	var integer bool
	if p.spelling, integer = table.AppendInteger(p.spelling[:0], cell); integer {
		return p.spelling
	}
	if !table.IsNumber(cell) {
		return cell
	}
	value, _ := table.Real(cell)
	p.spelling = strconv.AppendFloat(p.spelling, value+0, 'f', -1, 64) // adding 0 turns -0 into 0
	return p.spelling
}

// Place implements input.Parser.
func (p *pointParser) Place(before input.Count) {
	first := partition.Vertex(before.Records)
	p.batches = append(p.batches, pointBatch{first, slices.Clone(p.parsed)})
	for ; p.placed < len(p.rows); p.placed++ {
		p.rows[p.placed].vertex += first
		p.rows[p.placed].line += before.Lines
	}
}

// distribute returns the coordinates of the owned rows, which arrive in order. It frees each
// batch as it sends it. Collective.
func (p *pointParser) distribute(layout partition.Layout) []float64 {
	mail := comm.NewMailbox[float64](p.c)
	owned := pages.Untouched[float64](int(layout.Owned()) * p.dimension())
	for _, batch := range p.batches {
		row := batch.first
		for coordinates := range slices.Chunk(batch.coordinates, p.dimension()) {
			rank, _ := layout.Locate(row)
			mail.Out[rank] = append(mail.Out[rank], coordinates...)
			row++
		}
		pages.Release(batch.coordinates)
		for _, coordinates := range mail.Exchange() {
			owned = append(owned, coordinates...)
		}
	}
	return owned
}

// numberClasses returns the classes of the owned rows. Collective.
func (p *pointParser) numberClasses(layout partition.Layout) ([]partition.Label, error) {
	distinct, toLabels, err := p.keys.Number(p.c, slices.Values([][]uint64{p.classes}))
	if err != nil || distinct.Vertices() > math.MaxInt32 {
		return nil, fmt.Errorf("more than the limit of %d classes", math.MaxInt32)
	}
	toLabels(p.classes)
	return byRow[partition.Label](p, layout, p.classes), nil
}

// nameRows returns the ids of the owned rows, which must all differ. Collective.
func (p *pointParser) nameRows(file *input.File, layout partition.Layout) (*ids.Table, error) {
	sorted, toVertices, err := p.idKeys.Number(p.c, slices.Values([][]uint64{p.ids}))
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	toVertices(p.ids)
	claims := slices.Clone(p.rows)
	for i, v := range p.ids {
		claims[i].vertex = partition.Vertex(v)
	}
	_, fault := settle(p.c, sorted, claims, "two rows have the id %s; the first is on line %d")
	if err := file.Earliest(fault); err != nil {
		return nil, err
	}
	return sorted.Reorder(p.c, layout, byRow[partition.Vertex](p, layout, p.ids)), nil
}

// byRow sends a value for each of p.rows to the row's owner. Collective.
func byRow[T partition.Label | partition.Vertex](p *pointParser, layout partition.Layout, values []uint64) []T {
	type entry struct {
		row   partition.Local
		value T
	}
	mail := comm.NewMailbox[entry](p.c)
	for i, row := range p.rows {
		rank, local := layout.Locate(row.vertex)
		mail.Put(rank, entry{local, T(values[i])})
	}
	owned := make([]T, layout.Owned())
	for _, list := range mail.Exchange() {
		for _, each := range list {
			owned[each.row] = each.value
		}
	}
	return owned
}
