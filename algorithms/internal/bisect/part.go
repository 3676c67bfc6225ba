package bisect

import (
	"slices"

	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

// Index is a vertex's place in a Part.
type Index uint32

// Part is an induced subgraph, whole on one rank, in compressed sparse rows. The order of
// its vertices and of each row is the same at any rank count and from any file format.
type Part struct {
	// Vertices holds each vertex's number in the whole graph, and Degrees its degree there.
	Vertices []uint32
	Degrees  []partition.Weight

	Offsets  []int64
	Adjacent []Index
	Weights  []partition.Weight // empty in a graph without weights
}

// Size is the number of vertices.
func (p *Part) Size() Index { return Index(len(p.Vertices)) }

// Row returns v's neighbours within the part and, unless all are 1, the weights to them.
func (p *Part) Row(v Index) ([]Index, []partition.Weight) {
	from, to := p.Offsets[v], p.Offsets[v+1]
	if len(p.Weights) == 0 {
		return p.Adjacent[from:to], nil
	}
	return p.Adjacent[from:to], p.Weights[from:to]
}

// InnerDegree is the weight of v's edges within the part.
func (p *Part) InnerDegree(v Index) partition.Weight {
	row, weights := p.Row(v)
	if weights == nil {
		return partition.Weight(len(row))
	}
	return sum(weights)
}

// Volume is the sum of Degrees.
func (p *Part) Volume() partition.Weight { return sum(p.Degrees) }

// LookAhead fetches the rows that a loop over order will need soon after step i.
func (p *Part) LookAhead(order []Index, i int) {
	if i+2*prefetch.Ahead < len(order) {
		prefetch.Start(p.Offsets[order[i+2*prefetch.Ahead]:])
		prefetch.Start(p.Adjacent[p.Offsets[order[i+prefetch.Ahead]]:])
	}
}

// work estimates the cost of splitting the part.
func (p *Part) work() int64 { return int64(len(p.Adjacent)) + vertexWork*int64(p.Size()) }

// vertexWork is the number of arcs that cost as much as a vertex does.
const vertexWork = 8

func sum(weights []partition.Weight) (total partition.Weight) {
	for _, w := range weights {
		total += w
	}
	return total
}

// appendTo packs the part into a message.
func (p *Part) appendTo(message []uint64) []uint64 {
	message = slices.Grow(message, 3*len(p.Vertices)+len(p.Adjacent)/2+len(p.Weights)+8)
	message = pack(pack(pack(message, p.Vertices), p.Degrees), p.Offsets)
	return pack(pack(message, p.Adjacent), p.Weights)
}

// nextPart takes a part off the front of a message, whose storage it shares.
func nextPart(message *[]uint64) *Part {
	return &Part{
		Vertices: unpack[uint32](message), Degrees: unpack[partition.Weight](message), Offsets: unpack[int64](message),
		Adjacent: unpack[Index](message), Weights: unpack[partition.Weight](message),
	}
}

// pack appends a list's length in bytes, and then the list, padded to whole words.
func pack[T any](message []uint64, list []T) []uint64 {
	bytes := mem.Cast[byte](list)
	message = append(message, uint64(len(bytes)))
	start := len(message)
	message = append(message, make([]uint64, (len(bytes)+7)/8)...)
	copy(mem.Cast[byte](message[start:]), bytes)
	return message
}

func unpack[T any](message *[]uint64) []T {
	bytes, rest := (*message)[0], (*message)[1:]
	*message = rest[(bytes+7)/8:]
	return mem.Cast[T](mem.Cast[byte](rest)[:bytes])
}
