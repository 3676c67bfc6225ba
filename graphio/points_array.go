package graphio

import (
	"bytes"
	"errors"
	"math"

	"pgem/comm"
	"pgem/graphio/internal/columnar"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/numpy"
	"pgem/partition"
)

// scanPointArray reads a NumPy array with a row for each point, and counts the rows. Collective.
func (r *reading) scanPointArray(p *pointParser, o PointOptions) (int64, error) {
	rows, err := r.openPointArray()
	if err != nil {
		return 0, err
	}
	total, ranks := rows.Shape[0], int64(r.c.Size())
	p.pointColumns = pointColumns{width: int(rows.Shape[1]), label: noColumn, id: noColumn}
	if err := r.setColumnsAside(&p.pointColumns, o, nil); err != nil {
		return 0, r.file.Errorf(0, "%w", err)
	}
	if err := r.checkSize(Size{Rows: total, RowBytes: 8 * int64(p.dimension()), Share: 1}); err != nil {
		return 0, err
	}
	each := max(1, r.file.ChunkSize(rows.Size(), r.c.Size())/rows.RowBytes())
	for done := int64(0); done < total; done += each * ranks {
		first := min(done+each*int64(r.c.Rank()), total)
		if err := comm.Agree(r.c, p.decode(r.file, rows, first, min(first+each, total))); err != nil {
			return 0, err
		}
		p.Place(input.Count{Records: first, Lines: first})
	}
	return total, nil
}

// openPointArray is collective.
func (r *reading) openPointArray() (*numpy.Rows, error) {
	array, err := numpy.ReadHeader(bytes.NewReader(r.file.Head))
	switch {
	case input.IsNPZ(r.file.Head):
		err = errors.New("this is a NumPy archive; write the array of points alone, with numpy.save")
	case r.file.InParts():
		err = errors.New("an array of points cannot be in several parts; name one file")
	case r.Header != nil:
		err = errors.New("--header is for tables of text, not for a NumPy array")
	}
	if err != nil {
		return nil, r.file.Errorf(0, "%w", err)
	}
	_, size, _, err := r.file.Seekable(input.MaxCopy)
	if err != nil {
		return nil, err
	}
	rows, err := numpy.NewRows(array, size)
	switch {
	case err != nil:
	case rows.Shape[0] == 0 || rows.Shape[1] == 0:
		err = errNoPoints
	default:
		return rows, nil
	}
	return nil, r.file.Errorf(0, "%w", err)
}

// decode is Parse for a range of an array's rows, which count as lines. Collective.
func (p *pointParser) decode(file *input.File, rows *numpy.Rows, first, end int64) error {
	extents, err := file.Fetch(rows.Select(first, end))
	if err != nil {
		return err
	}
	if err := rows.Load(extents); err != nil {
		return file.Errorf(0, "%w", input.Cause(err))
	}
	p.parsed = p.parsed[:0]
	var cell columnar.Cell
	for row := first; row < end; row++ {
		for column := range p.width {
			rows.Cell(row, column, &cell)
			switch value := cell.Number(); {
			case p.ignored[column]:
			case math.IsNaN(value) || math.IsInf(value, 0):
				return file.Errorf(0, "row %d: %s holds %v, which is no finite number", row+1, p.describe(column), value)
			case column == p.id && cell.Kind == columnar.Real && math.Abs(value) >= math.Ldexp(1, int(cell.Digits)):
				return file.Errorf(0, "row %d: the id %s is so large that its floating-point type may have rounded it", row+1, &cell)
			case column == p.id:
				p.ids = append(p.ids, p.idKeys.Of([]byte(cell.String())))
			case column == p.label:
				p.classes = append(p.classes, p.keys.Of(p.classOf([]byte(cell.String()))))
			default:
				p.parsed = append(p.parsed, value)
			}
		}
		if p.label != noColumn || p.id != noColumn {
			p.rows = append(p.rows, claim{vertex: partition.Vertex(row - first), line: row - first + 1})
		}
	}
	return nil
}
