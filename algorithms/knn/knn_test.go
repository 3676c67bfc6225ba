package knn

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/kdtree"

	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

type table [][]float64

func draw(seed uint64, n, dimension int, value func(random *rand.Rand, row int) float64) table {
	random, rows := rand.New(rand.NewPCG(seed, 0)), make(table, n)
	for i := range rows {
		for range dimension {
			rows[i] = append(rows[i], value(random, i))
		}
	}
	return rows
}

func (t table) share(c comm.Comm) Points {
	layout, _ := partition.NewLayout(c, int64(len(t)))
	p := Points{Layout: layout, Dimension: len(t[0])}
	for v := range layout.Owned() {
		p.Coordinates = append(p.Coordinates, t[layout.Vertex(v)]...)
	}
	return p
}

// bruteForce sorts all others by their distance from each point, and returns the first k in
// ascending order.
func (t table) bruteForce(k int) [][]partition.Vertex {
	lists := make([][]partition.Vertex, len(t))
	for v, from := range t {
		distances := make([]float64, len(t))
		for u, to := range t {
			for axis := range to {
				distances[u] += float64((from[axis] - to[axis]) * (from[axis] - to[axis]))
			}
			if u != v {
				lists[v] = append(lists[v], partition.Vertex(u))
			}
		}
		slices.SortStableFunc(lists[v], func(a, b partition.Vertex) int { return cmp.Compare(distances[a], distances[b]) })
		lists[v] = slices.Sorted(slices.Values(lists[v][:k]))
	}
	return lists
}

var kinds = map[string]func(*rand.Rand, int) float64{
	"normal":      func(r *rand.Rand, _ int) float64 { return r.NormFloat64() },
	"ties":        func(r *rand.Rand, _ int) float64 { return float64(r.IntN(3)) },
	"identical":   func(*rand.Rand, int) float64 { return 7 },
	"far from 0":  func(r *rand.Rand, _ int) float64 { return 1e12 + r.Float64() },
	"far apart":   func(r *rand.Rand, row int) float64 { return float64(row%2)*1e7 + r.Float64() },
	"near ties":   func(r *rand.Rand, _ int) float64 { return float64(r.IntN(3)) + 1e-9*r.Float64() },
	"many scales": func(r *rand.Rand, row int) float64 { return math.Ldexp(r.NormFloat64(), 10*(row%20)-100) },
}

var searches = map[string]func(Points, *block, []nearest){
	"tree":    searchTree,
	"blas":    func(p Points, b *block, found []nearest) { searchProducts(p, b, found, blasKernel()) },
	"fastest": func(p Points, b *block, found []nearest) { searchProducts(p, b, found, fastestKernel()) },
}

func searchAll(search func(Points, *block, []nearest), p Points, k int, blockLimit int64) []nearest {
	found := make([]nearest, p.Owned())
	for v := range found {
		found[v] = make(nearest, 0, k)
	}
	for b := range blocks(comm.Alone(), p, k, blockLimit) {
		search(p, b, found)
	}
	return found
}

func TestEverySearchEqualsBruteForce(t *testing.T) {
	for kind, value := range kinds {
		for _, dimension := range []int{1, 3, 40} {
			rows, k := draw(1, 261, dimension, value), 1+dimension%11
			want := rows.bruteForce(k)
			for name, search := range searches {
				for v, found := range searchAll(search, rows.share(comm.Alone()), k, 2000) {
					var got []partition.Vertex
					for _, n := range found {
						got = append(got, n.vertex)
					}
					if slices.Sort(got); !slices.Equal(got, want[v]) {
						t.Fatalf("%s, %s, dimension %d: point %d has %v, want %v", name, kind, dimension, v, got, want[v])
					}
				}
			}
		}
	}
}

func wantGraph(t *testing.T, rows table, lists [][]partition.Vertex, o Options) {
	t.Helper()
	kept := rows.bruteForce(o.MinNeighbors)
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		s, err := graph(c, rows.share(c), o, 300)
		if err != nil {
			return err
		}
		for local := range s.Owned() {
			v, want := s.Vertex(local), []uint32{}
			for u := range partition.Vertex(len(rows)) {
				out, in := slices.Contains(lists[v], u), slices.Contains(lists[u], v)
				if out && in || !o.Mutual && (out || in) || slices.Contains(kept[v], u) || slices.Contains(kept[u], v) {
					want = append(want, uint32(u))
				}
			}
			if got := s.Narrow[s.Offsets[local]:s.Offsets[local+1]]; !slices.Equal(got, want) {
				return fmt.Errorf("%+v: vertex %d has %v, want %v", o, v, got, want)
			}
		}
		return nil
	})
}

func TestUnionAndMutualGraphs(t *testing.T) {
	for _, rows := range []table{draw(2, 150, 4, kinds["ties"]), draw(3, 5, 2, kinds["normal"])} {
		for _, mutual := range []bool{false, true} {
			for _, least := range []int{0, 2, 4} {
				wantGraph(t, rows, rows.bruteForce(4), Options{Neighbors: 4, Mutual: mutual, MinNeighbors: least})
			}
		}
	}
}

func TestConstantColumnsAreDropped(t *testing.T) {
	rows := draw(5, 60, 2, kinds["normal"])
	want := rows.bruteForce(DefaultNeighbors)
	for i, row := range rows {
		rows[i] = []float64{-3, row[0], math.Copysign(0, row[0]), row[1]}
	}
	wantGraph(t, rows, want, Options{})
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		some, all := rows.share(c).withoutConstants(c), draw(1, 3, 5, kinds["identical"]).share(c).withoutConstants(c)
		if some.Dimension != 2 || all.Dimension != 1 {
			return fmt.Errorf("%d and %d axes are left", some.Dimension, all.Dimension)
		}
		return nil
	})
}

func TestTreeSpendsNoLevelOnANearlyConstantColumn(t *testing.T) {
	var points []point
	for _, row := range draw(6, 200, 2, kinds["normal"]) {
		points = append(points, point{coordinates: []float64{7 + 1e-12*row[0], row[1]}})
	}
	for nodes := []*kdtree.Node{subtree(points)}; len(nodes) > 0; nodes = nodes[1:] {
		if n := nodes[0]; n != nil && n.Left != nil {
			if nodes = append(nodes, n.Left, n.Right); n.Plane != 1 {
				t.Fatalf("%v parts axis %d", n.Point, n.Plane)
			}
		}
	}
}

func TestCopiesThatUseUpTheNeighboursAreCounted(t *testing.T) {
	rows := table{{1}, {1}, {1}, {2}, {2}, {5}}
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		result, err := Build(c, rows.share(c), Options{Neighbors: 2})
		if result.AmongCopies != 3 {
			t.Errorf("counted %d", result.AmongCopies)
		}
		return err
	})
}

func TestHugeAndTinyCoordinates(t *testing.T) {
	want := draw(4, 40, 3, kinds["normal"]).bruteForce(DefaultNeighbors)
	for _, exponent := range []int{-900, 1000} {
		wantGraph(t, draw(4, 40, 3, func(r *rand.Rand, _ int) float64 { return math.Ldexp(r.NormFloat64(), exponent) }), want, Options{})
	}
}

func TestRefusals(t *testing.T) {
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		for _, bad := range []struct {
			rows table
			k    int
		}{{table{{1}, {2}}, 2}, {table{{1}, {2}}, -1}, {table{{1}, {math.NaN()}}, 1}, {table{{1}, {2, 3}}, 1}, {table{{}, {}}, 1}} {
			if _, err := Graph(c, bad.rows.share(c), Options{Neighbors: bad.k}); err == nil {
				return fmt.Errorf("accepted %v", bad)
			}
		}
		return nil
	})
}

func BenchmarkSearch(b *testing.B) {
	for _, size := range [][2]int{{5000, 2}, {30_000, 2}, {30_000, 4}, {5000, 16}, {2000, 256}} {
		points := draw(1, size[0], size[1], kinds["normal"]).share(comm.Alone())
		for _, name := range []string{"tree", "blas", "fastest"} {
			b.Run(fmt.Sprintf("n=%d/dimension=%d/%s", size[0], size[1], name), func(b *testing.B) {
				for b.Loop() {
					searchAll(searches[name], points, DefaultNeighbors, blockCoordinates)
				}
			})
		}
	}
}
