package graphio

import "pgem/internal/base/mem"

// Size is what is known of an input before it has all been read.
type Size struct {
	// Vertices and Edges are the least that the graph has, and 0 while unknown.
	Vertices, Edges int64
	Weighted        bool
	// Rows counts the entries that the reader holds all at once, repeats included. Each takes
	// RowBytes or more.
	Rows, RowBytes int64
	// Share is the part of the file's bytes that Rows come from, and 0 if its length is unknown.
	Share float64
}

// SizeChecker may refuse an input for its size. It hears of a header or a spec before anything
// is built, and of a file without a header after each round of chunks. All ranks get the same
// Size, and must give the same answer.
type SizeChecker interface {
	CheckSize(Size) error
}

func (o Options) checkSize(size Size) error {
	if o.SizeChecker == nil {
		return nil
	}
	return o.SizeChecker.CheckSize(size)
}

// checkGrowth has the next Scan check its rows as they accumulate.
func (r *reading) checkGrowth(rowBytes int64, weighted bool) {
	r.file.AfterRound = func(rows int64, share float64) error {
		return r.checkSize(Size{Weighted: weighted, Rows: rows, RowBytes: rowBytes, Share: share})
	}
}

// listedEdgeBytes is the least that build.Edges stores for an edge.
func listedEdgeBytes(weighted bool) int64 { return int64(8 + 8*mem.Bit(weighted)) }
