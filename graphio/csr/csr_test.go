package csr_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/graphio/csr"
	"pgem/internal/testkit"
	"pgem/partition"
)

// arrays returns c's rows of g in uneven ranges, with each row's own vertex and an edge of weight 0 added.
func arrays[I int32 | int64](c comm.Comm, g testkit.Graph, base I, directed bool) csr.Rows {
	g.InRanges = true
	s := g.Slice(c)
	offsets, neighbors, weights, own := []I{base}, []I{}, []float32{}, []I{}
	for v := range s.Owned() {
		self := I(s.Vertex(v))
		neighbors, weights = append(neighbors, self+base, (self+7)%I(g.Vertices)+base), append(weights, 1, 0)
		for arc := s.Offsets[v]; arc < s.Offsets[v+1]; arc++ {
			if to := I(s.Neighbor(arc)); !directed || to > self {
				neighbors, weights = append(neighbors, to+base), append(weights, float32(s.Weights[arc])/2)
			}
		}
		offsets, own = append(offsets, I(len(neighbors))+base), append(own, self, 2*self)
	}
	rows := csr.Rows{End: int64(s.Owned()), Base: int64(base), Directed: directed}
	if rows.End > 0 {
		rows.Offsets, rows.Neighbors, rows.Weights = csr.ArrayOf(offsets), csr.ArrayOf(neighbors), csr.ArrayOf(weights)
		rows.VertexWeights, rows.Constraints, rows.VertexSizes = csr.ArrayOf(own), 2, csr.ArrayOf(offsets[1:])
	}
	return rows
}

// listed has the vertices of rows, and a share of g's edges that has nothing to do with them.
func listed(c comm.Comm, g testkit.Graph, rows csr.Rows) csr.Rows {
	var sources, targets []int64
	var weights []float64
	for _, e := range slices.Backward(g.Edges) {
		sources, targets = append(sources, int64(e.V)+rows.Base), append(targets, int64(e.U)+rows.Base)
		weights = append(weights, float64(e.Weight)/2)
	}
	rows.Sources, rows.Neighbors, rows.Weights, rows.EndEdge = csr.ArrayOf(sources), csr.ArrayOf(targets), csr.ArrayOf(weights), int64(len(sources))
	share := rows.Share(c.Rank(), c.Size())
	rows.FirstEdge, rows.EndEdge = share.FirstEdge, share.EndEdge
	return rows
}

func TestAMeshIsReadIntoEvenRanges(t *testing.T) { testRead(t, testkit.Grid(70, 70), true, 1, 3, 5) }

func TestAGraphWithoutLocalityIsScattered(t *testing.T) {
	testRead(t, testkit.Communities(1, 1, 4900, 45000).WithIsolated(3), false, 3)
}

func TestEvenRangesStayUnlessHubsComeFirst(t *testing.T) {
	circulant := testkit.Graph{Vertices: 3000}
	for v := range partition.Vertex(3000) {
		for _, step := range []partition.Vertex{701, 1103, 1409} {
			circulant.Edges = append(circulant.Edges, testkit.Edge{U: v, V: (v + step) % 3000})
		}
	}
	for stay, g := range map[bool]testkit.Graph{true: circulant, false: testkit.Communities(1, 1, 3000, 20000)} {
		whole := arrays[int32](comm.Alone(), g.WithWeights(func(int) partition.Weight { return 2 }), 0, false)
		testkit.Run(t, 3, func(c comm.Comm) error {
			read, err := csr.Read(c, whole.Share(c.Rank(), c.Size()))
			if err == nil && (read.Layout == read.Home) != stay {
				err = fmt.Errorf("want the caller's ranges to stay: %v", stay)
			}
			return err
		})
	}
}

func testRead(t *testing.T, whole testkit.Graph, inRanges bool, rankCounts ...int) {
	whole = whole.WithWeights(func(edge int) partition.Weight { return partition.Weight(1 + edge%5) })
	want := map[[2]partition.Vertex]float64{}
	for _, e := range whole.Edges {
		want[[2]partition.Vertex{e.U, e.V}], want[[2]partition.Vertex{e.V, e.U}] = float64(e.Weight)/2, float64(e.Weight)/2
	}
	check := func(c comm.Comm) error {
		directed := arrays[int32](c, whole, 1, true)
		for _, rows := range []csr.Rows{arrays[int32](c, whole, 0, false), arrays[int64](c, whole, 1, false), directed, listed(c, whole, directed)} {
			g, err := csr.Read(c, rows)
			if err != nil {
				return err
			}
			if g.Edges() != int64(len(whole.Edges)) || c.Size() == 3 && (g.Owned() < 1500 || g.Contiguous() != inRanges) {
				return fmt.Errorf("%d edges, and %d vertices on rank %d", g.Edges(), g.Owned(), c.Rank())
			}
			if err := checkVertices(g, rows, want); err != nil {
				return err
			}
		}
		return nil
	}
	for _, ranks := range rankCounts {
		testkit.Run(t, ranks, check)
	}
}

// checkVertices is collective.
func checkVertices(g *csr.Graph, rows csr.Rows, want map[[2]partition.Vertex]float64) error {
	weights, _ := g.VertexWeights()
	var ids, sizes []partition.Label
	for v := range g.Owned() {
		for i, cell := range g.Neighbors(v) {
			if arc := [2]partition.Vertex{g.Vertex(v), g.VertexAt(cell)}; math.Abs(float64(g.Weights(v)[i])*g.WeightUnit-want[arc]) > 1e-9 {
				return fmt.Errorf("arc %v weighs %d", arc, g.Weights(v)[i])
			}
		}
		if weights[2*v+1] != 2*partition.Weight(g.Vertex(v)) {
			return fmt.Errorf("vertex %d weighs %v", g.Vertex(v), weights[2*v:][:2])
		}
		ids, sizes = append(ids, partition.Label(g.Vertex(v))), append(sizes, partition.Label(g.VertexSizes()[v]))
	}
	atHome, sizes := g.ToHome(ids), g.ToHome(sizes)
	for v := range g.Home.Owned() {
		if atHome[v] != partition.Label(g.Home.Vertex(v)) || int64(sizes[v]) != rows.VertexSizes.Int(int64(v)) {
			return fmt.Errorf("vertex %d came home as %d, of size %d", g.Home.Vertex(v), atHome[v], sizes[v])
		}
	}
	if !slices.Equal(g.FromHome(atHome), ids) {
		return fmt.Errorf("FromHome does not undo ToHome on rank %d", g.Comm().Rank())
	}
	return nil
}

func TestEveryRankGetsTheError(t *testing.T) {
	ints := func(values ...int32) csr.Array { return csr.ArrayOf(values) }
	for want, rows := range map[string]csr.Rows{
		"vertex 1 lists 2, but not the reverse":       {End: 2, Base: 1, Offsets: ints(1, 2, 2), Neighbors: ints(2)},
		"weighs 3, and its reverse 4":                 {End: 2, Offsets: ints(0, 1, 2), Neighbors: ints(1, 0), Weights: ints(3, 4)},
		"vertex 1 lists 2, but the vertices run from": {End: 2, Offsets: ints(0, 1, 2), Neighbors: ints(1, 2)},
		"vertex 2 lists 0, but the vertices run from": {End: 2, Base: 1, Offsets: ints(1, 2, 3), Neighbors: ints(2, 0)},
		"lists 4294967297":                            {End: 2, Offsets: ints(0, 1, 2), Neighbors: csr.ArrayOf([]int64{1<<32 + 1, 0})},
		"from vertex 0 to 1 weighs NaN":               {End: 2, Offsets: ints(0, 1, 1), Neighbors: ints(1), Weights: csr.ArrayOf([]float64{math.NaN()}), Directed: true},
		"vertex 1 has a weight or size of -1":         {End: 2, Offsets: ints(0, 0, 0), VertexWeights: ints(1, -1)},
		"never fall: 0 follows 1":                     {End: 2, Offsets: ints(0, 1, 0), Neighbors: ints(1)},
		"the first is 1":                              {End: 1, Offsets: ints(1, 1)},
		"entries of the rows":                         {End: 1, Offsets: ints(0, 1)},
		"offsets of the rows must be":                 {End: 1},
		"unknown type 0":                              {End: 1, Offsets: ints(0, 0), VertexSizes: csr.Array{Data: ints(1).Data}},
		"joins -1 and 1, but the vertices run from":   {End: 2, Sources: ints(-1), Neighbors: ints(1), EndEdge: 1, Directed: true},
		"from vertex 1 to 0 weighs -2":                {End: 2, Sources: ints(1), Neighbors: ints(0), Weights: ints(-2), EndEdge: 1, Directed: true},
		"a list of edges must be directed":            {End: 2, Sources: ints(1), Neighbors: ints(0), EndEdge: 1},
		"no vertices":                                 {},
	} {
		testkit.Run(t, 3, func(c comm.Comm) error {
			own := rows
			if c.Rank() != 1 {
				own = csr.Rows{Base: rows.Base, Directed: rows.Directed}
			}
			if _, err := csr.Read(c, own); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("rank %d: want an error about %q, got %v", c.Rank(), want, err)
			}
			return nil
		})
	}
}
