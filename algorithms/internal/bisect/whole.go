package bisect

import (
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Whole returns all of g as one Part on rank 0, and nil elsewhere. The graph must have
// fewer than 2^31 vertices. Collective.
//
// Replicating g would serve too, but costs every rank the memory that this costs one, and
// leaves rows in the file's order: see BenchmarkWhole.
func Whole(g *ghost.Graph) *Part {
	c := g.Comm()
	out := make([][]uint64, c.Size())
	out[0] = sortedRows(g)
	messages := comm.Exchange(c, out)
	if c.Rank() != 0 {
		return nil
	}

	n, arcs := int(g.Vertices()), int(2*g.Edges())
	p := &Part{
		Vertices: mem.Make[uint32](n), Degrees: mem.Make[partition.Weight](n),
		Offsets: mem.Make[int64](n + 1), Adjacent: mem.Make[Index](arcs),
	}
	if g.Weighted() {
		p.Weights = mem.Make[partition.Weight](arcs)
	}
	for v := range Index(n) {
		rank, _ := g.Locate(partition.Vertex(v))
		at := p.Offsets[v]
		p.Offsets[v+1] = at + int64(copy(p.Adjacent[at:], unpack[Index](&messages[rank])))
		if g.Weighted() {
			copy(p.Weights[at:], unpack[partition.Weight](&messages[rank]))
		}
		p.Vertices[v], p.Degrees[v] = uint32(v), p.InnerDegree(v)
	}
	return p
}

// sortedRows packs the owned rows in ascending order, since a file's order must not matter.
func sortedRows(g *ghost.Graph) []uint64 {
	words := 0
	for v := range g.Owned() {
		words += 1 + (len(g.Neighbors(v))+1)/2 + mem.Bit(g.Weighted()) + len(g.Weights(v))
	}
	message := mem.Make[uint64](words)[:0]
	var row []Index
	var keys []uint64
	var weights []partition.Weight
	for v := range g.Owned() {
		row = row[:0]
		for _, cell := range g.Neighbors(v) {
			row = append(row, Index(g.VertexAt(cell)))
		}
		if !g.Weighted() {
			slices.Sort(row)
			message = pack(message, row)
			continue
		}
		keys, weights = keys[:0], weights[:0]
		for i, u := range row {
			keys = append(keys, uint64(u)<<32|uint64(i))
		}
		slices.Sort(keys)
		for i, key := range keys {
			row[i], weights = Index(key>>32), append(weights, g.Weights(v)[uint32(key)])
		}
		message = pack(pack(message, row), weights)
	}
	return message
}

// Assignment gives a vertex of the whole graph its cluster.
type Assignment struct {
	Vertex uint32
	Label  partition.Label
}

// Deliver takes assignments from whichever ranks made them, and returns the labels of the
// owned vertices. Collective.
func Deliver(g *ghost.Graph, made []Assignment) []partition.Label {
	notes := comm.NewMailbox[ghost.Note[partition.Label]](g.Comm())
	for _, a := range made {
		rank, v := g.Locate(partition.Vertex(a.Vertex))
		notes.Put(rank, ghost.Note[partition.Label]{To: v, Value: a.Label})
	}
	labels := make([]partition.Label, g.Owned())
	for _, list := range notes.Exchange() {
		for _, note := range list {
			labels[note.To] = note.Value
		}
	}
	return labels
}
