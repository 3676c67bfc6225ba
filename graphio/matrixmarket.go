package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/table"
	"pgem/partition"
)

// maxUnlisted bounds the vertices that no entry can account for. They cost memory but no
// bytes, so without it a tiny file could exhaust a machine.
const maxUnlisted = 1 << 24

var matrixBanner = regexp.MustCompile(`(?i)^\s*%%?\s*MatrixMarket[ \t]+(.*)`)

func hasMatrixBanner(head []byte) bool { return matrixBanner.Match(head[:min(len(head), 1<<10)]) }

// matrixHeader is the banner and the line "rows columns entries".
type matrixHeader struct {
	line              int64
	body              input.Position
	vertices, entries int64
	values            int // after the indices of an entry: 0, 1, or 2 for a complex number
	skew              bool
}

func readMatrixHeader(f *input.File) (h matrixHeader, err error) {
	banner := matrixBanner.FindSubmatch(f.Head[:min(len(f.Head), 1<<10)])
	if banner != nil {
		if err := h.readBanner(strings.Fields(strings.ToLower(string(banner[1])))); err != nil {
			return h, f.Errorf(int64(bytes.Count(banner[0], []byte("\n")))+1, "%w", err)
		}
	}
	line, err := firstContent(f, input.Top)
	if err != nil {
		return h, err
	}
	size := counts(line.Text, 3)
	switch {
	case len(size) != 3:
		err = fmt.Errorf(`a Matrix Market size line is "rows columns entries", not %s`, table.Show(bytes.TrimSpace(line.Text)))
	case size[0] != size[1]:
		err = fmt.Errorf("the matrix is rectangular, %d by %d, and only a square one is a graph", size[0], size[1])
	case size[0] == 0:
		err = errNoVertices
	case slices.Max(size) > maxCount:
		err = errors.New("the header's counts are beyond any graph")
	case size[0] > 2*size[2]+maxUnlisted:
		err = fmt.Errorf("%d vertices with %d entries: more than the limit of %d would be isolated", size[0], size[2], maxUnlisted)
	}
	if err != nil {
		return h, f.Errorf(line.Line, "%w", err)
	}
	h.line, h.body, h.vertices, h.entries = line.Line, line.Next(), size[0], size[2]
	if first, err := firstContent(f, h.body); banner == nil && err == nil && len(bytes.Fields(first.Text)) > 2 {
		h.values = 1
	}
	return h, nil
}

func (h *matrixHeader) readBanner(words []string) error {
	if len(words) < 4 || words[0] != "matrix" {
		return errors.New(`the banner must read "%%MatrixMarket matrix coordinate FIELD SYMMETRY"`)
	}
	if words[1] != "coordinate" {
		return fmt.Errorf("the matrix is in %s format; save it as a sparse one, in coordinate format", table.Show([]byte(words[1])))
	}
	var known bool
	if h.values, known = map[string]int{"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}[words[2]]; !known {
		return fmt.Errorf("the field must be pattern, integer, real or complex, not %s", table.Show([]byte(words[2])))
	}
	if !slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, words[3]) {
		return fmt.Errorf("the symmetry must be general, symmetric, skew-symmetric or hermitian, not %s", table.Show([]byte(words[3])))
	}
	h.skew = words[3] == "skew-symmetric"
	return nil
}

func (r *reading) matrixMarket() (build.Result, error) {
	h, err := readMatrixHeader(r.file)
	if err != nil {
		return build.Result{}, err
	}
	p := &matrixParser{header: h}
	p.edges.Weighted = h.values == 1 && !r.Unweighted
	if size, known := r.file.Size(); !known || h.entries <= size { // or else the header is plainly false
		err := r.checkSize(Size{Vertices: h.vertices, Weighted: p.edges.Weighted, Rows: h.entries, RowBytes: listedEdgeBytes(p.edges.Weighted), Share: 1})
		if err != nil {
			return build.Result{}, err
		}
	}
	total, err := r.file.Scan(h.body, table.RowLimit(), p)
	if err != nil {
		return build.Result{}, err
	}
	if total.Records < h.entries {
		return build.Result{}, r.file.Errorf(total.Lines, "the file ends after %d of the %d entries that line %d promises",
			total.Records, h.entries, h.line)
	} else if total.Records > h.entries {
		return build.Result{}, r.file.Errorf(h.line, "the header says %d entries, but the file holds %d", h.entries, total.Records)
	}
	layout, err := partition.NewLayout(r.c, h.vertices)
	if err != nil {
		return build.Result{}, r.file.Errorf(h.line, "%w", err)
	}
	r.ids = ids.Consecutive(layout, 1)
	sums := comm.Sum(r.c, p.negatives, p.zeros)
	switch {
	case r.Unweighted:
	case h.values == 2:
		r.warn("the matrix is complex, so only its pattern was read")
	case h.values == 1 && (sums[0] > 0 || h.skew):
		r.warn("the matrix has negative values, so only its pattern was read")
		p.edges.Weighted = false
	case h.values == 1:
		r.note("used the matrix's values as weights")
	}
	built := p.edges.Build(r.c, layout, r.tuning.Tuning, func([]uint64) {})
	built.Zeros += sums[1]
	return built, nil
}

// matrixParser reads the entries of a matrix.
type matrixParser struct {
	header           matrixHeader
	edges            build.Edges
	negatives, zeros int64
}

// Place implements input.Parser.
func (*matrixParser) Place(input.Count) {}

// Parse implements input.Parser.
func (p *matrixParser) Parse(chunk []byte) (input.Count, error) {
	var count input.Count
	limit := uint64(p.header.vertices)
	for at := 0; at < len(chunk); count.Lines++ {
		row, middle := table.Digits(chunk, at)
		if p.header.values == 0 && middle > at && chunk[middle] == ' ' {
			if column, end := table.Digits(chunk, middle+1); end > middle+1 && chunk[end] == '\n' && row-1 < limit && column-1 < limit {
				p.edges.Add(row-1, column-1, 1)
				at, count.Records = end+1, count.Records+1
				continue
			}
		}
		line := chunk[at : at+bytes.IndexByte(chunk[at:], '\n')]
		if at += len(line) + 1; len(bytes.TrimSpace(line)) == 0 || table.IsComment(line) {
			continue
		}
		if err := p.anyEntry(line); err != nil {
			return count, err
		}
		count.Records++
	}
	return count, nil
}

func (p *matrixParser) anyEntry(line []byte) error {
	var room [5][]byte
	fields := room[:0]
	for field := range bytes.FieldsSeq(line) {
		if fields = append(fields, field); len(fields) == len(room) {
			break
		}
	}
	// Some collections keep values in files that they call patterns.
	if want := 2 + p.header.values; len(fields) < want || len(fields) > max(want, 3) {
		return fmt.Errorf("an entry of this matrix has %d numbers, not %s", want, table.Show(bytes.TrimSpace(line)))
	}
	var ends [2]uint64
	for i := range ends {
		index, ok := table.Whole(fields[i])
		if !ok || index < 1 || index > p.header.vertices {
			return errBadIndex("index", fields[i], p.header.vertices)
		}
		ends[i] = uint64(index - 1)
	}
	value := 1.0
	if p.edges.Weighted {
		var err error
		if value, err = table.Finite(fields[2], false); err != nil {
			return err
		}
	}
	if value < 0 {
		p.negatives++
	}
	if value == 0 && ends[0] != ends[1] {
		p.zeros++ // here, as it is no part of the pattern either
		return nil
	}
	p.edges.Add(ends[0], ends[1], math.Abs(value))
	return nil
}
