package knn

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"

	"pgem/partition"
)

// searchTree offers each owned point its nearest in a block, by way of a k-d tree.
func searchTree(own Points, b *block, found []nearest) {
	tree := kdtree.Tree{Root: subtree(slices.Clone(b.points))}
	query, keep := &point{}, &keeper{}
	for v := range own.Owned() {
		*query = point{own.Vertex(v), own.at(v)}
		keep.self, keep.found = query.vertex, &found[v]
		tree.NearestSet(keep, query)
	}
}

// Compare implements kdtree.Comparable.
func (p *point) Compare(other kdtree.Comparable, axis kdtree.Dim) float64 {
	return p.coordinates[axis] - other.(*point).coordinates[axis]
}

// Dims implements kdtree.Comparable.
func (p *point) Dims() int { return len(p.coordinates) }

// Distance implements kdtree.Comparable.
func (p *point) Distance(other kdtree.Comparable) float64 {
	return squaredDistance(p.coordinates, other.(*point).coordinates)
}

// subtree halves the points along their widest axis. gonum's own builder takes the axes in turn,
// which wastes levels on a nearly constant column, and puts all equal values on one side.
func subtree(points []point) *kdtree.Node {
	if len(points) == 0 {
		return nil
	}
	axis, middle := widestAxis(points), len(points)/2
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.coordinates[axis], b.coordinates[axis]) })
	return &kdtree.Node{Point: &points[middle], Plane: kdtree.Dim(axis), Left: subtree(points[:middle]), Right: subtree(points[middle+1:])}
}

func widestAxis(points []point) (widest int) {
	var width float64
	for axis, least := range points[0].coordinates {
		greatest := least
		for _, p := range points {
			least, greatest = min(least, p.coordinates[axis]), max(greatest, p.coordinates[axis])
		}
		if greatest-least > width {
			widest, width = axis, greatest-least
		}
	}
	return widest
}

// keeper implements kdtree.Keeper on a point's neighbours so far, with their rule for ties. To
// the tree it looks empty, so that the tree does not sort it.
type keeper struct {
	self  partition.Vertex
	found *nearest
}

func (k *keeper) Keep(c kdtree.ComparableDist) {
	if vertex := c.Comparable.(*point).vertex; vertex != k.self {
		k.found.offer(neighbor{c.Dist, vertex})
	}
}

func (k *keeper) Max() kdtree.ComparableDist { return kdtree.ComparableDist{Dist: k.found.reach()} }
func (*keeper) Len() int                     { return 0 }
func (*keeper) Less(int, int) bool           { return false }
func (*keeper) Swap(int, int)                {}
func (*keeper) Push(any)                     {}
func (*keeper) Pop() any                     { return nil }
