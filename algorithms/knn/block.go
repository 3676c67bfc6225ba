package knn

import (
	"iter"
	"unsafe"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// blockCoordinates bounds what a rank holds of the others' points. Tests lower it.
var blockCoordinates int64 = 1 << 22

// block is some of the points, in their order.
type block struct {
	dimension int
	points    []point
}

type point struct {
	vertex      partition.Vertex
	coordinates []float64
}

// blocks shows every rank all points that could be among the k nearest of another. Collective.
func blocks(c comm.Comm, p Points, k int) iter.Seq[*block] {
	return func(yield func(*block) bool) {
		ranks, dimension := int64(c.Size()), int64(p.Dimension)
		each := max(1, blockCoordinates/dimension/ranks)
		b := &block{dimension: p.Dimension}
		for first := int64(0); first*ranks < p.Vertices(); first += each {
			own := p.Coordinates[min(first*dimension, int64(len(p.Coordinates))):]
			shares := comm.Gather(c, own[:min(each*dimension, int64(len(own)))])
			b.points = b.points[:0]
			// Only the first k+1 copies of a point can be anyone's neighbours. Leaving out the
			// rest spares both searches their worst case.
			copies := map[string]int{}
			for v := partition.Vertex(first * ranks); int64(v) < min((first+each)*ranks, p.Vertices()); v++ {
				rank, local := p.Locate(v)
				coordinates := shares[rank][(int64(local)-first)*dimension:][:dimension]
				bytes := mem.Cast[byte](coordinates)
				if key := unsafe.String(&bytes[0], len(bytes)); copies[key] <= k {
					copies[key]++
					b.points = append(b.points, point{v, coordinates})
				}
			}
			if !yield(b) {
				return
			}
		}
	}
}

// suitsTree reports whether a k-d tree beats trying all pairs. Each dimension about quadruples
// the number of points at which the two meet: see BenchmarkSearch.
func (b *block) suitsTree() bool { return len(b.points)>>(2*b.dimension+8) > 0 }
