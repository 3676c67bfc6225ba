package bisect

import (
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// rootRows returns all of g as one part, in ranges of equal work on the first ranks. Collective.
func rootRows(g *ghost.Graph, members int) rows {
	c, bounds := g.Comm(), rootBounds(g, members)
	out, reader := make([][]uint64, c.Size()), rowReader{g: g}
	for rank := range members {
		if rank != c.Rank() {
			out[rank] = reader.read(g.OwnedBelow(bounds[rank]), g.OwnedBelow(bounds[rank+1])).appendTo(nil)
		}
	}
	messages := comm.Exchange(c, out)
	if c.Rank() >= members {
		return rows{}
	}

	from, to := bounds[c.Rank()], bounds[c.Rank()+1]
	received, next := make([]rows, c.Size()), make([]Index, c.Size())
	arcs := reader.arcs(g.OwnedBelow(from), g.OwnedBelow(to))
	for rank := range received {
		if rank != c.Rank() {
			received[rank] = nextRows(&messages[rank])
			arcs += len(received[rank].Adjacent)
		}
	}
	r := makeRows(int(to-from), arcs, g.Weighted())
	for v := from; v < to; v++ {
		if rank, local := g.Locate(v); rank == c.Rank() {
			reader.appendRow(&r, local)
		} else {
			r.extend(received[rank], next[rank], next[rank]+1)
			next[rank]++
		}
	}
	return r
}

// rootBounds divides the vertices by their work, since many files have their hubs first. Collective.
func rootBounds(g *ghost.Graph, members int) []partition.Vertex {
	const blocksPerMember = 64
	work := make([]int64, blocksPerMember*members)
	length := partition.Vertex(g.Vertices()/int64(len(work)) + 1)
	for v := range g.Owned() {
		work[g.Vertex(v)/length] += int64(len(g.Neighbors(v))) + vertexWork
	}
	comm.Sum(g.Comm(), work...)

	n := partition.Vertex(g.Vertices())
	bounds, share := make([]partition.Vertex, 1, members+1), WorkOf(g)/int64(members)+1
	var passed int64
	for block, each := range work {
		for passed += each; passed >= share*int64(len(bounds)); {
			bounds = append(bounds, min(n, partition.Vertex(block+1)*length))
		}
	}
	return append(bounds, slices.Repeat([]partition.Vertex{n}, members+1-len(bounds))...)
}

// rowReader copies the rows of the whole graph and sorts them, since a file's order must not matter.
type rowReader struct {
	g    *ghost.Graph
	keys []uint64
}

func (rr *rowReader) arcs(from, to partition.Local) (count int) {
	for v := from; v < to; v++ {
		count += len(rr.g.Neighbors(v))
	}
	return count
}

func (rr *rowReader) read(from, to partition.Local) rows {
	r := makeRows(int(to-from), rr.arcs(from, to), rr.g.Weighted())
	for v := from; v < to; v++ {
		rr.appendRow(&r, v)
	}
	return r
}

func (rr *rowReader) appendRow(r *rows, v partition.Local) {
	g, start := rr.g, len(r.Adjacent)
	r.Adjacent, r.Weights = append(r.Adjacent, mem.Cast[Index](g.Neighbors(v))...), append(r.Weights, g.Weights(v)...)
	r.Vertices, r.Degrees = append(r.Vertices, uint32(g.Vertex(v))), append(r.Degrees, g.Degree(v))
	r.Offsets = append(r.Offsets, int64(len(r.Adjacent)))
	row := r.Adjacent[start:]
	if !g.Complete() {
		for i, cell := range row {
			row[i] = Index(g.VertexAt(ghost.Cell(cell)))
		}
	}
	switch {
	case slices.IsSorted(row):
	case !g.Weighted():
		slices.Sort(row)
	default:
		rr.keys = rr.keys[:0]
		for i, u := range row {
			rr.keys = append(rr.keys, uint64(u)<<32|uint64(i))
		}
		slices.Sort(rr.keys)
		for i, key := range rr.keys {
			row[i], r.Weights[start+i] = Index(key>>32), g.Weights(v)[uint32(key)]
		}
	}
}

// Whole returns all of g as a part on all its ranks. Collective.
func Whole(g *ghost.Graph) *Part { return attach(g.Comm(), rootRows(g, g.Comm().Size())) }
