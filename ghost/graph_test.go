package ghost_test

import (
	"fmt"
	"maps"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/testkit"
	"pgem/partition"
)

// At enough ranks, sparse graphs get cells for their ghosts only, and dense ones a cell
// for every vertex.
var samples = map[string]testkit.Graph{
	"sparse":   testkit.UniformGraph(1, 400, 250, 0),
	"dense":    testkit.UniformGraph(2, 60, 900, 0),
	"weighted": testkit.UniformGraph(3, 200, 180, 1<<40),
	"one edge": testkit.UniformGraph(4, 2, 1, 0),
	"no edges": {Vertices: 9},
	"mesh":     mesh(40, 5),
	"path":     mesh(700, 1),
}

// mesh numbers its vertices row by row.
func mesh(rows, columns partition.Vertex) testkit.Graph {
	g := testkit.Graph{Vertices: int64(rows * columns)}
	for v := range rows * columns {
		if v%columns > 0 {
			g.Edges = append(g.Edges, testkit.Edge{U: v - 1, V: v})
		}
		if v >= columns {
			g.Edges = append(g.Edges, testkit.Edge{U: v - columns, V: v})
		}
	}
	return g
}

func widen(s *partition.Slice) {
	wide := make([]uint64, len(s.Narrow))
	for i, id := range s.Narrow {
		wide[i] = uint64(id)
	}
	partition.SetNeighbors(s, wide)
}

// onEachSample runs a check on every sample, id width, layout and rank count.
func onEachSample(t *testing.T, check func(g *ghost.Graph, whole testkit.Graph) error) {
	t.Helper()
	for name, whole := range samples {
		for variant := range 4 {
			wide := variant&1 != 0
			whole.InRanges = variant&2 != 0
			t.Run(fmt.Sprintf("%s,wide=%v,ranges=%v", name, wide, whole.InRanges), func(t *testing.T) {
				testkit.AtEachRankCount(t, func(c comm.Comm) error {
					s := whole.Slice(c)
					if wide {
						widen(s)
					}
					g, err := ghost.Attach(c, s)
					if err != nil {
						return err
					}
					return check(g, whole)
				})
			})
		}
	}
}

type row = map[partition.Vertex]partition.Weight

func rowOf(whole testkit.Graph, v partition.Vertex) (neighbors row, degree partition.Weight) {
	neighbors = row{}
	for _, e := range whole.Edges {
		if e.U == v || e.V == v {
			neighbors[e.U+e.V-v] = e.Weight
			degree += max(1, e.Weight)
		}
	}
	return neighbors, degree
}

func TestAttachKeepsTheGraph(t *testing.T) {
	onEachSample(t, func(g *ghost.Graph, whole testkit.Graph) error {
		if g.Vertices() != whole.Vertices || g.Edges() != int64(len(whole.Edges)) {
			return fmt.Errorf("%d vertices and %d edges", g.Vertices(), g.Edges())
		}
		for v := range g.Owned() {
			got := row{}
			for i, cell := range g.Neighbors(v) {
				got[g.VertexAt(cell)] = 0
				if g.Weighted() {
					got[g.VertexAt(cell)] = g.Weights(v)[i]
				}
			}
			want, degree := rowOf(whole, g.Vertex(v))
			if !maps.Equal(got, want) || g.Degree(v) != degree || g.VertexAt(g.Cell(v)) != g.Vertex(v) {
				return fmt.Errorf("vertex %d has degree %d and row %v, want %d and %v", g.Vertex(v), g.Degree(v), got, degree, want)
			}
		}
		return nil
	})
}

func TestCellsAscendWithTheirVertices(t *testing.T) {
	onEachSample(t, func(g *ghost.Graph, whole testkit.Graph) error {
		next := ghost.Cell(0)
		for v := range partition.Vertex(whole.Vertices) {
			if cell, found := g.Find(v); found {
				if cell != next || g.VertexAt(cell) != v {
					return fmt.Errorf("vertex %d has cell %d, want %d", v, cell, next)
				}
				next++
			}
		}
		if int(next) != g.Cells() {
			return fmt.Errorf("found %d of %d cells", next, g.Cells())
		}
		return nil
	})
}

func TestCellsFollowTheSliceUnlessNearlyAllAreGhosts(t *testing.T) {
	testkit.Run(t, 8, func(c comm.Comm) error {
		if g := samples["dense"].Attach(c); int64(g.Cells()) != g.Vertices() {
			return fmt.Errorf("dense: %d cells for %d vertices", g.Cells(), g.Vertices())
		}
		g := samples["sparse"].Attach(c)
		known := row{}
		for v := range g.Owned() {
			neighbors, _ := rowOf(samples["sparse"], g.Vertex(v))
			maps.Copy(known, neighbors)
			known[g.Vertex(v)] = 0
		}
		if g.Cells() != len(known) {
			return fmt.Errorf("sparse: %d cells for %d vertices and ghosts", g.Cells(), len(known))
		}
		return nil
	})
}

func TestMeshInRangesKnowsOnlyItsNeighbors(t *testing.T) {
	const columns = 20
	whole := mesh(400, columns)
	whole.InRanges = true
	for _, ranks := range []int{2, 8, 40} {
		testkit.Run(t, ranks, func(c comm.Comm) error {
			g := whole.Attach(c)
			cells, stop := make([]byte, g.Cells()), comm.Record(c)
			ghost.Share(g, cells)
			ghost.NewChannel[byte](g).Flush(cells)
			ghost.NewBackchannel[byte](g).Receive()
			intervals, ghosts := stop(), g.Cells()-int(g.Owned())
			neighbors := map[int]bool{c.Rank(): true}
			for cell := range ghost.Cell(g.Cells()) {
				owner, _ := g.Owner(cell)
				neighbors[owner] = true
			}
			for _, interval := range intervals {
				if ghosts > 2*columns || interval.Bytes > int64(ghosts) || interval.Messages != int64(len(neighbors)-1) {
					return fmt.Errorf("rank %d has %d ghosts of ranks %v, and recorded %+v", c.Rank(), ghosts, neighbors, intervals)
				}
			}
			return nil
		})
	}
}

// shareOfMany is rank 0 of a job that is too large to start. Its collectives involve no one.
type shareOfMany struct {
	comm.Comm
	ranks int
}

func (c shareOfMany) Size() int { return c.ranks }

func TestVerticesPast32Bits(t *testing.T) {
	const vertices = 1 << 34
	c := shareOfMany{comm.Alone(), 1 << 16}
	layout, err := partition.NewLayout(c, vertices)
	if err != nil {
		t.Fatal(err)
	}
	last := layout.Owned() - 1
	neighbors := []uint64{vertices - 1<<20, 7, 1<<32 + 7, uint64(layout.Vertex(last - 1))}
	s := &partition.Slice{Layout: layout, Offsets: make([]int64, last+2), Wide: neighbors}
	s.Offsets[last+1] = int64(len(neighbors))
	g, err := ghost.Attach(c, s)
	if err != nil {
		t.Fatal(err)
	}
	for i, cell := range g.Neighbors(last) {
		if got := g.VertexAt(cell); uint64(got) != neighbors[i] {
			t.Errorf("neighbour %d became %d", neighbors[i], got)
		}
	}
	if got := g.Neighbors(last)[3]; got != g.Cell(last-1) {
		t.Errorf("an owned neighbour has cell %d, want %d", got, g.Cell(last-1))
	}
}

func TestAttachCompleteGivesEveryVertexACell(t *testing.T) {
	whole := samples["path"]
	whole.InRanges = true
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		g, err := ghost.AttachComplete(c, whole.Slice(c))
		if err != nil {
			return err
		}
		own := make([]partition.Vertex, g.Owned())
		for v := range g.Owned() {
			own[v] = g.Vertex(v)
		}
		cells := ghost.Spread(g, own)
		for v := range partition.Vertex(whole.Vertices) {
			if int(v) >= len(cells) || cells[v] != v {
				return fmt.Errorf("vertex %d is not in cell %d", v, v)
			}
		}
		return nil
	})
}
