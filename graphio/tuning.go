package graphio

import (
	"pgem/graphio/internal/build"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/output"
)

// tuning holds the sizes at which reading and writing start another round or a wider type.
// They change time and memory, never a result.
type tuning struct {
	build.Tuning
	minChunk   int64 // bytes that a rank reads in a round
	gmlRound   int   // nodes and edges that rank 0 parses before it distributes them
	writeRound int   // bytes of an output that rank 0 holds at a time
}

func defaultTuning() tuning {
	return tuning{Tuning: build.DefaultTuning(), minChunk: input.BlockBytes, gmlRound: 1 << 18, writeRound: output.RoundBytes}
}
