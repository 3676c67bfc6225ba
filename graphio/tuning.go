package graphio

import (
	"pgem/graphio/internal/build"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/output"
	"pgem/graphio/internal/split"
)

// tuning holds the sizes at which reading and writing start another round or a wider type.
// They change time and memory, never what a file holds once it is decompressed.
type tuning struct {
	build.Tuning
	split       split.Tuning
	minChunk    int64 // bytes that a rank reads in a round
	minMoveArcs int64 // arcs that a rank sends in a round of the move to ranges
	streamRound int   // nodes and edges that rank 0 parses before it distributes them
	writeBlock  int   // bytes of an output that a rank writes or compresses at once
}

func defaultTuning() tuning {
	return tuning{Tuning: build.DefaultTuning(), split: split.DefaultTuning(), minChunk: input.BlockBytes, minMoveArcs: 1 << 17, streamRound: 1 << 18, writeBlock: output.BlockBytes}
}
