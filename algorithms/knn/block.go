package knn

import (
	"iter"
	"unsafe"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// blockCoordinates bounds what a rank holds of the others' points.
const blockCoordinates = 1 << 22

// block is some of the points, in their order.
type block struct {
	dimension int
	points    []point
}

type point struct {
	vertex      partition.Vertex
	coordinates []float64
}

// blocks shows every rank all points that could be among the k nearest of another, one range of
// vertices at a time, with up to limit coordinates. Collective.
func blocks(c comm.Comm, p Points, k int, limit int64) iter.Seq[*block] {
	return func(yield func(*block) bool) {
		total, each := partition.Vertex(p.Vertices()), partition.Vertex(max(1, limit/int64(p.Dimension)))
		b, sent := &block{dimension: p.Dimension}, 0
		for first := partition.Vertex(0); first < total; first += each {
			end := min(first+each, total)
			upTo := int(p.OwnedBelow(end))
			unread := comm.Gather(c, p.Coordinates[sent*p.Dimension:upTo*p.Dimension])
			b.points, sent = b.points[:0], upTo
			// Only the first k+1 copies of a point can be anyone's neighbours. Leaving out the
			// rest spares both searches their worst case.
			copies := map[string]int{}
			for v := first; v < end; v++ {
				rank, _ := p.Locate(v)
				coordinates := unread[rank][:p.Dimension]
				unread[rank] = unread[rank][p.Dimension:]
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
