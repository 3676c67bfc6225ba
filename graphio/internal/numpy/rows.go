package numpy

import (
	"errors"
	"fmt"
	"io"

	"pgem/graphio/internal/columnar"
	"pgem/graphio/internal/input"
	"pgem/internal/base/mem"
)

// Rows reads an array of two dimensions by ranges of whole rows. Table, which reads by columns,
// would pass over the bytes of a wide array once for each.
type Rows struct {
	*Array
	first, count int64
	items        []byte
}

// NewRows wants an array that fills a file of that size.
func NewRows(a *Array, size int64) (*Rows, error) {
	switch {
	case a.structured():
		return nil, errors.New("the array has named fields; save a plain one, as structured_to_unstructured or to_numpy gives")
	case !a.numeric() || a.fields[0].kind == 'c':
		return nil, errors.New("the array holds no real numbers; save it with astype(float)")
	case len(a.Shape) != 2:
		return nil, fmt.Errorf("the array has the shape %v, and not two dimensions; reshape(len(a), -1) gives it a row for each point", a.Shape)
	}
	return &Rows{Array: a}, checkSize(size, a.Size())
}

// RowBytes is the size of a row.
func (r *Rows) RowBytes() int64 { return r.Shape[1] * r.itemSize }

// Select turns to the rows from first up to end, and returns where their items lie.
func (r *Rows) Select(first, end int64) (extents []input.Extent) {
	r.first, r.count = first, end-first
	start := int64(len(r.Header))
	if !r.fortran {
		return []input.Extent{{Start: start + first*r.RowBytes(), Length: r.count * r.RowBytes()}}
	}
	for column := range r.Shape[1] {
		extents = append(extents, input.Extent{Start: start + (column*r.Shape[0]+first)*r.itemSize, Length: r.count * r.itemSize})
	}
	return extents
}

// Load reads those extents.
func (r *Rows) Load(extents []io.Reader) error {
	r.items = mem.Resize(r.items, int(r.count*r.RowBytes()))
	return readFull(io.MultiReader(extents...), r.items)
}

// Cell decodes an item of a loaded row.
func (r *Rows) Cell(row int64, column int, c *columnar.Cell) {
	at := (row-r.first)*r.Shape[1] + int64(column)
	if r.fortran {
		at = int64(column)*r.count + row - r.first
	}
	r.fields[0].convert(r.items[at*r.itemSize:][:r.itemSize], c)
}
