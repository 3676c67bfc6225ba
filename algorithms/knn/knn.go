// Package knn returns the exact k-nearest-neighbour graph of a set of points, by a k-d tree in few
// dimensions, and otherwise by a filter over all pairs whose survivors are measured exactly.
//
// The distance is Euclidean: the squared differences are summed in float64, in the order of
// the coordinates. Of points at one distance the earlier is the nearer, and a point is not its
// own neighbour. Each rank keeps the neighbours of its own points while all points pass by, a
// block at a time.
package knn

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// DefaultNeighbors is the number of neighbours used when none is given.
const DefaultNeighbors = 10

// maxDimension keeps the rounding error of single precision far below 1.
const maxDimension = 1 << 20

// Options tunes Graph. A zero field means its default.
type Options struct {
	Neighbors int
	// Mutual joins two points if each is among the other's neighbours. By default one suffices.
	Mutual bool
	// MinNeighbors joins each point to that many of its nearest even if they are not mutual.
	// Without it, a mutual graph leaves outliers isolated.
	MinNeighbors int
}

// Check returns an error if a field is out of range.
func (o Options) Check() error {
	switch k := cmp.Or(o.Neighbors, DefaultNeighbors); {
	case k < 0 || o.MinNeighbors < 0:
		return errors.New("the number of neighbours must not be negative")
	case o.MinNeighbors > k:
		return fmt.Errorf("a point cannot keep %d of its %d neighbours", o.MinNeighbors, k)
	}
	return nil
}

// Points is one rank's share of the points, which become the vertices.
type Points struct {
	partition.Layout
	Dimension int
	// Coordinates holds Dimension finite numbers for each owned point, by partition.Local.
	Coordinates []float64
}

func (p Points) at(v partition.Local) []float64 {
	return p.Coordinates[int(v)*p.Dimension:][:p.Dimension]
}

// Graph returns this rank's slice of the graph, without weights. It is the same at any rank
// count. Collective.
func Graph(c comm.Comm, points Points, o Options) (*partition.Slice, error) {
	result, err := Build(c, points, o)
	return result.Slice, err
}

// Result is a rank's slice of the graph, with what a user should know of it.
type Result struct {
	*partition.Slice
	// AmongCopies counts, over all ranks, the points whose neighbours are all copies of themselves.
	// Such copies choose no edge to the rest of the graph.
	AmongCopies int64
}

// Build is Graph with a fuller result. Collective.
func Build(c comm.Comm, points Points, o Options) (Result, error) {
	return graph(c, points, o, blockCoordinates)
}

func graph(c comm.Comm, points Points, o Options, blockLimit int64) (Result, error) {
	k := cmp.Or(o.Neighbors, DefaultNeighbors)
	if err := comm.Agree(c, errors.Join(o.Check(), points.check(k))); err != nil {
		return Result{}, err
	}
	points = points.withoutConstants(c).inSafeRange(c)
	owned := points.Owned()
	found, room := make([]nearest, owned), mem.Make[neighbor](int(owned)*k)
	for v := range found {
		found[v] = room[v*k : v*k : (v+1)*k]
	}
	for b := range blocks(c, points, k, blockLimit) {
		if b.suitsTree() {
			searchTree(points, b, found)
		} else {
			searchProducts(points, b, found, fastestKernel())
		}
	}
	var copies int64
	for _, list := range found {
		copies += int64(mem.Bit(list.reach() == 0))
	}
	copies = comm.Sum(c, copies)[0]
	if points.Vertices() > math.MaxUint32 {
		return Result{link[uint64](c, points.Layout, found, o), copies}, nil
	}
	return Result{link[uint32](c, points.Layout, found, o), copies}, nil
}

func (p Points) check(k int) error {
	switch {
	case p.Dimension < 1 || p.Dimension > maxDimension:
		return fmt.Errorf("points must have from 1 to %d coordinates, not %d", maxDimension, p.Dimension)
	case len(p.Coordinates) != p.Dimension*int(p.Owned()):
		return fmt.Errorf("%d coordinates do not make %d points of dimension %d", len(p.Coordinates), p.Owned(), p.Dimension)
	case int64(k) >= p.Vertices():
		return fmt.Errorf("%d neighbours need at least %d points, but there are %d: ask for fewer", k, uint64(k)+1, p.Vertices())
	case slices.ContainsFunc(p.Coordinates, func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }):
		return errors.New("a coordinate is infinite or not a number")
	}
	return nil
}

// withoutConstants drops the axes on which all points agree, but for one if there are no others. They
// add nothing to a distance, but would count against the k-d tree. Collective.
func (p Points) withoutConstants(c comm.Comm) Points {
	// The greatest bits on each axis, and then the complements of the least.
	extremes := slices.Repeat([]int64{math.MinInt64}, 2*p.Dimension)
	for v := range p.Owned() {
		for axis, x := range p.at(v) {
			bits := int64(math.Float64bits(x + 0)) // adding 0 turns -0 into 0
			extremes[axis], extremes[p.Dimension+axis] = max(extremes[axis], bits), max(extremes[p.Dimension+axis], ^bits)
		}
	}
	extremes = comm.Max(c, extremes...)
	var axes []int
	for axis := range p.Dimension {
		if extremes[axis] != ^extremes[p.Dimension+axis] || axes == nil && axis == p.Dimension-1 {
			axes = append(axes, axis)
		}
	}
	if len(axes) == p.Dimension {
		return p
	}
	kept := make([]float64, 0, len(axes)*int(p.Owned()))
	for v := range p.Owned() {
		for _, axis := range axes {
			kept = append(kept, p.at(v)[axis])
		}
	}
	return Points{p.Layout, len(axes), kept}
}

// inSafeRange scales huge or tiny points by a power of two, which is exact, so that their
// squares neither overflow nor vanish. Collective.
func (p Points) inSafeRange(c comm.Comm) Points {
	var largest uint64 // the bits of positive numbers have their order
	for _, x := range p.Coordinates {
		largest = max(largest, math.Float64bits(math.Abs(x)))
	}
	_, exponent := math.Frexp(math.Float64frombits(uint64(comm.Max(c, int64(largest))[0])))
	if exponent < -100 || exponent > 400 {
		p.Coordinates = slices.Clone(p.Coordinates)
		for i, x := range p.Coordinates {
			p.Coordinates[i] = math.Ldexp(x, 400-exponent)
		}
	}
	return p
}

// link makes the neighbour lists symmetric. Collective.
func link[T partition.ID](c comm.Comm, layout partition.Layout, found []nearest, o Options) *partition.Slice {
	type choice struct {
		of partition.Local
		by T
	}
	mail := comm.NewMailbox[choice](c)
	for v, list := range found {
		by := T(layout.Vertex(partition.Local(v)))
		choose := func(chosen nearest) {
			for _, n := range chosen {
				rank, u := layout.Locate(n.vertex)
				mail.Put(rank, choice{u, by})
				mail.Put(c.Rank(), choice{partition.Local(v), T(n.vertex)})
			}
		}
		if choose(list); o.MinNeighbors > 0 {
			slices.SortFunc(list, func(a, b neighbor) int { return mem.Bit(b.nearerThan(a)) - mem.Bit(a.nearerThan(b)) })
			choose(list[:o.MinNeighbors])
		}
	}
	received := mail.Exchange()

	// Counts start two places up, so that filling the rows leaves their bounds behind.
	bounds := make([]int64, len(found)+2)
	for _, list := range received {
		for _, ch := range list {
			bounds[ch.of+2]++
		}
	}
	for v := 1; v < len(bounds); v++ {
		bounds[v] += bounds[v-1]
	}
	both := mem.Make[T](int(bounds[len(bounds)-1]))
	for _, list := range received {
		for _, ch := range list {
			both[bounds[ch.of+1]] = ch.by
			bounds[ch.of+1]++
		}
	}

	// A mutual neighbour is in its row twice or more, and so is one that a point has chosen twice.
	s, kept := &partition.Slice{Layout: layout, Offsets: make([]int64, len(found)+1)}, both[:0]
	for v := range found {
		row := both[bounds[v]:bounds[v+1]]
		slices.Sort(row)
		for i, u := range row {
			if last := i+1 == len(row) || row[i+1] != u; last && (!o.Mutual || i > 0 && row[i-1] == u) {
				kept = append(kept, u)
			}
		}
		s.Offsets[v+1] = int64(len(kept))
	}
	partition.SetNeighbors(s, kept)
	return s
}
