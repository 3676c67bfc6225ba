package numpy

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"pgem/graphio/internal/columnar"
)

// Matrix is a sparse or dense matrix whose entries are yet to be read.
type Matrix struct {
	Rows, Columns int64

	// walk calls entry for each value of data in turn.
	walk func(entry func(row, column int64) error) error
	data *numbers // nil if every entry is 1
	// padded says that zeros, and positions outside the matrix, only fill the storage.
	padded bool
	opened []*numbers
}

// numbers reads an array in the order of its storage.
type numbers struct {
	Stream
	items
	cell columnar.Cell
}

func (m *Matrix) numbers(s Stream, err error) (*numbers, error) {
	if err == nil && !s.numeric() {
		err = s.explain(errors.New("the array holds no numbers"))
	}
	if err != nil {
		return nil, err
	}
	n := &numbers{Stream: s, items: items{field: s.fields[0], stride: s.itemSize, r: s.r, unread: s.count() * s.itemSize}}
	m.opened = append(m.opened, n)
	return n, nil
}

func (n *numbers) integer() (int64, error) {
	err := n.Next(&n.cell)
	if err == nil && n.cell.Kind != columnar.Integer {
		err = fmt.Errorf("%s is no index", &n.cell)
	}
	return n.cell.Integer, n.explain(err)
}

func (n *numbers) value() (float64, error) {
	err := n.explain(n.Next(&n.cell))
	return n.cell.Number(), err
}

// Complex reports whether the values have two parts, of which Entries gives any that is not 0.
func (m *Matrix) Complex() bool { return m.data != nil && m.data.kind == 'c' }

// Pattern reports whether the matrix has no values other than true and false.
func (m *Matrix) Pattern() bool { return m.data == nil || m.data.kind == 'b' }

// Entries passes on each stored entry, until add fails.
func (m *Matrix) Entries(add func(row, column int64, value float64) error) error {
	err := m.walk(func(row, column int64) (err error) {
		value := 1.0
		if m.data != nil {
			value, err = m.data.value()
		}
		outside := row < 0 || row >= m.Rows || column < 0 || column >= m.Columns
		switch {
		case err != nil, m.padded && (value == 0 || outside):
			return err
		case outside:
			return fmt.Errorf("the entry (%d, %d) lies outside the matrix of %d by %d", row, column, m.Rows, m.Columns)
		}
		return add(row, column, value)
	})
	for _, n := range m.opened {
		if err == nil { // an archive's checksum comes at the end
			var left int64
			left, err = io.Copy(io.Discard, io.LimitReader(n.Stream.r, n.unread+1))
			err = n.explain(cmp.Or(err, checkSize(left, n.unread)))
		}
	}
	return err
}

// IsMatrix reports whether an array is too wide to be a table of edges. If rectangular is not set,
// it must be square.
func (a *Array) IsMatrix(rectangular bool) bool {
	if !a.numeric() || len(a.Shape) != 2 {
		return false
	}
	const widestTable = 16
	short, long := min(a.Shape[0], a.Shape[1]), max(a.Shape[0], a.Shape[1])
	return short > 3 && (short == long || rectangular && (short > widestTable || long <= widestTable*short))
}

// Dense reads an array of which IsMatrix holds.
func Dense(s Stream) (m *Matrix, err error) {
	m = &Matrix{Rows: s.Shape[0], Columns: s.Shape[1], padded: true}
	m.walk = func(entry func(row, column int64) error) error { return eachOf(s.Shape, s.fortran, entry) }
	m.data, err = m.numbers(s, nil)
	return m, err
}

// eachOf goes through the positions of an array of two dimensions in the order of its storage.
func eachOf(shape []int64, fortran bool, visit func(i, j int64) error) (err error) {
	for at := int64(0); at < shape[0]*shape[1] && err == nil; at++ {
		if fortran {
			err = visit(at%shape[0], at/shape[0])
		} else {
			err = visit(at/shape[1], at%shape[1])
		}
	}
	return err
}

// sparsePrefixes are those of save_npz, and of the adjacency matrix in the GNN benchmarks' files.
var sparsePrefixes = []string{"", "adj_", "adj_matrix."}

// Sparse returns the matrix that scipy.sparse.save_npz wrote, or nil if the archive holds none.
func (z *Archive) Sparse() (*Matrix, error) {
	for _, prefix := range sparsePrefixes {
		if z.members[prefix+"shape"] != nil && z.first(prefix+"format", prefix+"indptr", prefix+"row") != "" {
			s := &sparse{Matrix: &Matrix{}, archive: z, prefix: prefix}
			s.describe()
			return s.Matrix, s.err
		}
	}
	return nil, nil
}

// sparse keeps its first error.
type sparse struct {
	*Matrix
	archive *Archive
	prefix  string
	err     error
}

// open wants an array of so many dimensions.
func (s *sparse) open(name string, dimensions int) *numbers {
	n, err := s.numbers(s.archive.open(s.prefix + name))
	if err == nil && (len(n.Shape) != dimensions || dimensions > 2 && n.fortran) {
		err = n.explain(errors.New("the array's shape or order is not that of a sparse matrix"))
	}
	s.err = cmp.Or(s.err, err)
	return n
}

func (s *sparse) format() string {
	if s.archive.members[s.prefix+"format"] == nil {
		if s.archive.members[s.prefix+"row"] != nil {
			return "coo"
		}
		return "csr"
	}
	stream, err := s.archive.open(s.prefix + "format")
	var name columnar.Cell
	if err == nil {
		err = (&items{field: stream.fields[0], stride: stream.itemSize, r: stream.r, unread: stream.itemSize}).Next(&name)
	}
	s.err = cmp.Or(s.err, err)
	return name.String()
}

func (s *sparse) describe() {
	shape, format := s.open("shape", 1), s.format()
	if s.err != nil {
		return
	}
	if shape.count() != 2 {
		s.err = fmt.Errorf("the sparse array has %d dimensions, and a graph needs 2", shape.count())
		return
	}
	if s.Rows, s.err = shape.integer(); s.err == nil {
		s.Columns, s.err = shape.integer()
	}
	if s.err == nil && (min(s.Rows, s.Columns) < 0 || max(s.Rows, s.Columns) > maxBytes) {
		s.err = errors.New("the matrix's shape is beyond any graph")
	}
	if s.archive.members[s.prefix+"data"] != nil || format == "bsr" || format == "dia" {
		s.data = s.open("data", cmp.Or(map[string]int{"dia": 2, "bsr": 3}[format], 1))
	}
	if s.err != nil {
		return
	}
	switch format {
	case "csr", "csc", "bsr":
		s.compressed(format)
	case "coo":
		s.coordinates()
	case "dia":
		s.diagonals()
	default:
		s.err = fmt.Errorf("the sparse format %.20q is none of csr, csc, coo, bsr and dia", format)
	}
}

// want checks the length of an array.
func (s *sparse) want(n *numbers, length int64) {
	if s.err == nil && n != nil && n.Shape[0] != length {
		s.err = n.explain(fmt.Errorf("the array has %d values where %d are expected", n.Shape[0], length))
	}
}

func (s *sparse) compressed(format string) {
	starts, indices, block := s.open("indptr", 1), s.open("indices", 1), []int64{1, 1}
	if s.padded = format == "bsr"; s.padded {
		block = s.data.Shape[1:]
	}
	lines := s.Rows / max(1, block[0])
	if format == "csc" {
		lines = s.Columns
	}
	if s.want(starts, lines+1); s.err != nil {
		return
	}
	s.want(s.data, indices.count())
	s.walk = func(entry func(row, column int64) error) error {
		var line, index int64
		inBlock := func(i, j int64) error { return entry(line*block[0]+i, index*block[1]+j) }
		var at int64
		for line = -1; line < lines; line++ {
			end, err := starts.integer()
			if err == nil && (end < at || end > indices.count() || line < 0 && end != 0) {
				err = starts.explain(fmt.Errorf("the value %d at position %d is out of order or range", end, line+1))
			}
			for ; at < end && err == nil; at++ {
				switch index, err = indices.integer(); {
				case err != nil:
				case format == "csc":
					err = entry(index, line)
				case format == "csr":
					err = entry(line, index)
				case index < 0 || index > s.Columns/max(1, block[1]):
					err = indices.explain(fmt.Errorf("the block %d lies outside the matrix", index))
				default:
					err = eachOf(block, false, inBlock)
				}
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
}

func (s *sparse) coordinates() {
	var rows, columns *numbers
	if s.archive.members[s.prefix+"coords"] == nil {
		rows, columns = s.open("row", 1), s.open("col", 1)
	} else if rows, columns = s.open("coords", 2), s.open("coords", 2); s.err == nil {
		if s.want(rows, 2); rows.fortran {
			columns = rows
		}
	}
	if s.err != nil {
		return
	}
	count := rows.Shape[len(rows.Shape)-1]
	if s.want(s.data, count); len(columns.Shape) == 1 {
		s.want(columns, count)
	}
	s.walk = func(entry func(row, column int64) error) (err error) {
		for skipped := count; skipped < columns.count() && columns != rows && err == nil; skipped++ {
			_, err = columns.integer()
		}
		for at := int64(0); at < count && err == nil; at++ {
			row, rowErr := rows.integer()
			column, columnErr := columns.integer()
			if err = cmp.Or(rowErr, columnErr); err == nil {
				err = entry(row, column)
			}
		}
		return err
	}
}

func (s *sparse) diagonals() {
	const maxDiagonals = 1 << 20
	stored := s.open("offsets", 1)
	if s.want(stored, min(s.data.Shape[0], maxDiagonals)); s.err != nil || s.data.Shape[0] > maxDiagonals {
		s.err = cmp.Or(s.err, fmt.Errorf("more than the limit of %d diagonals", maxDiagonals))
		return
	}
	offsets := make([]int64, stored.count())
	for i := 0; i < len(offsets) && s.err == nil; i++ {
		offsets[i], s.err = stored.integer()
		offsets[i] = max(offsets[i], math.MinInt64/2)
	}
	s.padded, s.walk = true, func(entry func(row, column int64) error) error {
		return eachOf(s.data.Shape, s.data.fortran, func(diagonal, column int64) error { return entry(column-offsets[diagonal], column) })
	}
}
