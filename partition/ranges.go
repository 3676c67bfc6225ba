package partition

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"unique"
	"unsafe"

	"pgem/comm"
	"pgem/internal/base/mem"
)

// NewRanges returns c's view of the layout in which rank r owns the vertices from bounds[r] to
// below bounds[r+1], as with ParMETIS's vtxdist. The bounds start at 0 and never fall, and
// every rank must give the same. A range may be empty. The bounds are copied.
func NewRanges(c comm.Comm, bounds []Vertex) (Layout, error) {
	return viewer{int32(c.Rank()), int32(c.Size())}.ranges(bounds)
}

func (w viewer) ranges(list []Vertex) (Layout, error) {
	if len(list) != int(w.ranks)+1 {
		return Layout{}, fmt.Errorf("the ranges of %d ranks need %d bounds, not %d", w.ranks, w.ranks+1, len(list))
	}
	if list[0] != 0 || !slices.IsSorted(list) {
		return Layout{}, errors.New("the bounds of the ranges must start at 0 and never fall")
	}
	for rank := range w.ranks {
		if owned := list[rank+1] - list[rank]; owned >= math.MaxInt32 {
			return Layout{}, fmt.Errorf("%d vertices are too many for rank %d: use more ranks", owned, rank)
		}
	}
	interned := bounds{unique.Make(string(mem.Cast[byte](list)))}
	return Layout{int64(list[w.ranks]), w, uint64(list[w.rank]), interned}, nil
}

// bounds is a list of vertices, interned as a string so that equal lists compare equal.
type bounds struct{ bytes unique.Handle[string] }

// list must not be written to. It is aligned, as is every allocation of a multiple of 8 bytes.
func (b bounds) list() []Vertex {
	bytes := b.bytes.Value()
	return unsafe.Slice((*Vertex)(unsafe.Pointer(unsafe.StringData(bytes))), len(bytes)/8)
}

// locateInRanges bisects without a branch on v. It finds the last range that starts at or
// below v, which passes over the empty ones.
func locateInRanges(l Layout, v Vertex) (rank int, local Local) {
	list := l.bounds.list()
	for left := int(l.ranks); left > 1; left -= left >> 1 {
		rank += left >> 1 &^ int((v-list[rank+left>>1])>>63)
	}
	return rank, Local(v - list[rank])
}
