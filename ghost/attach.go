package ghost

import (
	"fmt"
	"math"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Attach sets up the ghost cells of s. It rewrites s's arrays in place and leaves s empty.
// Collective.
func Attach(c comm.Comm, s *partition.Slice) (*Graph, error) { return attachSlice(c, s, false) }

// AttachComplete is Attach with a cell for every vertex on each rank, which suits a graph of few
// vertices. From 2^32 of them it is Attach. Collective.
func AttachComplete(c comm.Comm, s *partition.Slice) (*Graph, error) {
	return attachSlice(c, s, s.Vertices() <= math.MaxUint32)
}

func attachSlice(c comm.Comm, s *partition.Slice, complete bool) (*Graph, error) {
	if c.Size() > maxRanks {
		return nil, fmt.Errorf("%d ranks are too many: the most is %d", c.Size(), maxRanks)
	}
	g := &Graph{
		Layout: s.Layout, comm: c, offsets: s.Offsets, weights: s.Weights, weighted: s.Weighted,
		constraints: s.Constraints, vertexWeights: s.VertexWeights, vertexSizes: s.VertexSizes, own: mem.Make[Cell](int(s.Owned())),
	}
	narrow, wide := s.Narrow, s.Wide
	*s = partition.Slice{}
	if wide == nil && g.Vertices() <= math.MaxUint32 {
		g.adjacent = mem.Cast[Cell](narrow)
		attach(g, narrow, complete)
	} else {
		g.adjacent = mem.Make[Cell](len(wide))
		attach(g, wide, complete)
		if g.Complete() {
			for i, id := range wide {
				g.adjacent[i] = Cell(id)
			}
		}
	}
	if g.Vertices() > math.MaxUint32 {
		if most := comm.Max(c, int64(g.Cells()))[0]; most > math.MaxUint32 {
			return nil, fmt.Errorf("a rank would hold %d vertices and ghosts: use more ranks", most)
		}
	}
	return g, nil
}

func attach[T partition.ID](g *Graph, neighbors []T, complete bool) {
	ranks, arcs := int64(g.comm.Size()), g.offsets[g.Owned()]
	cut := arcs // near enough, unless the layout is in ranges
	if g.Contiguous() && ranks > 1 {
		cut = countOutside(neighbors[:arcs], T(g.Vertex(0)), T(g.Owned()))
	}
	total := comm.Sum(g.comm, arcs, cut)
	g.arcs = total[0]
	// Where most arcs are cut and each pair of ranks shares several, all ranks are neighbours.
	allNeighbors := !fewAreCut(total[1], g.arcs) && total[1]/ranks >= arcsPerPair*ranks
	if allNeighbors {
		g.partners = comm.Everyone(g.comm)
	}
	if complete || g.mirrorsMuch(total[1]/ranks) {
		for v := range g.Owned() {
			g.own[v] = Cell(g.Vertex(v))
		}
		g.indexBytes = bytesFor(g.Vertices())
		return
	}
	if ranks <= math.MaxUint8+1 {
		g.narrow = resolve[uint8](g, neighbors[:arcs], cut, allNeighbors)
	} else {
		g.wide = resolve[uint16](g, neighbors[:arcs], cut, allNeighbors)
	}
	for rank := range g.comm.Size() {
		g.indexBytes = max(g.indexBytes, bytesFor(int64(g.Of(rank).Owned())))
	}
}

func resolve[R rankID, T partition.ID](g *Graph, neighbors []T, cut int64, allNeighbors bool) (t *rankTables[R]) {
	if fewAreCut(cut, int64(len(neighbors))) {
		t = resolveAroundRange[R](g, neighbors, cut)
	} else {
		t = resolveAll[R](g, neighbors)
	}
	if !allNeighbors {
		g.partners = comm.Among(t.mirrors.peers())
	}
	return t
}

const (
	arcsPerPair = 4
	// smallGraph has so few vertices that messages cost more than cells.
	smallGraph = 1 << 14
)

func fewAreCut(cut, arcs int64) bool { return 4*cut < arcs }

// mirrorsMuch reports whether a good part of all vertices would be ghosts on every rank anyway,
// given the mean number of cut arcs on a rank. Then a cell for every vertex costs less than the tables
// of ghosts, spares translating each arc, and turns a message to each rank into one gather.
func (g *Graph) mirrorsMuch(cut int64) bool {
	n, ranks := g.Vertices(), int64(g.comm.Size())
	switch {
	case n > math.MaxUint32:
		return false
	case ranks == 1, ranks == 2 && !g.Contiguous():
		return true
	case n <= smallGraph:
		return n <= max(2, ranks/16)*cut
	}
	return n <= 2*cut
}

func countOutside[T partition.ID](ids []T, first, length T) (count int64) {
	for _, id := range ids {
		count += int64(mem.Bit(id-first >= length))
	}
	return count
}
