package build

import (
	"pgem/comm"
	"pgem/internal/base/pages"
	"pgem/partition"
)

// NewOwnedRows returns a builder for rows that are with their owners already, and have at most so
// many arcs on this rank.
func NewOwnedRows[T partition.ID](c comm.Comm, layout partition.Layout, arcs int64, weighted bool) *Rows[T] {
	r := NewRows[T](c, Shape{Layout: layout, Weighted: weighted})
	r.offsets, r.neighbors = append(pages.Untouched[int64](int(layout.Owned())+1), 0), pages.Untouched[T](int(arcs))
	if weighted {
		r.weights = pages.Untouched[float64](int(arcs))
	}
	return r
}

// AddOwned takes the row of this rank's next vertex, and may overwrite it.
func (r *Rows[T]) AddOwned(row []T, weights []float64) { r.appendRow(row, weights) }

// DropIfAsymmetric reports whether some arc has no equal reverse, and then gives back the rows' memory.
// It is quicker than Finish, which would look for that arc. Collective.
func (r *Rows[T]) DropIfAsymmetric() bool {
	if comm.Sum(r.c, int64(r.skew))[0] == 0 {
		return false
	}
	pages.Release(r.offsets)
	pages.Release(r.neighbors)
	pages.Release(r.weights)
	return true
}

// FixedPoint converts the weights of vertices as those of a file are, in place. Collective.
func FixedPoint(c comm.Comm, weights []float64) ([]partition.Weight, Scale) {
	return toFixedPoint(c, weights)
}
