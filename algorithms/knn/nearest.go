package knn

import (
	"math"

	"pgem/partition"
)

// squaredDistance decides every comparison. The searches only rule out pairs that are too far apart.
func squaredDistance(a, b []float64) float64 {
	var sum float64
	for i, x := range a {
		d := x - b[i]
		sum += float64(d * d) // the conversion forbids a fused multiply-add
	}
	return sum
}

type neighbor struct {
	distance float64 // squared
	vertex   partition.Vertex
}

func (n neighbor) nearerThan(other neighbor) bool {
	return n.distance < other.distance || n.distance == other.distance && n.vertex < other.vertex
}

// nearest keeps as many neighbours as its capacity allows, in a heap with the farthest on top.
type nearest []neighbor

// reach is the distance beyond which no point can enter.
func (h nearest) reach() float64 {
	if len(h) < cap(h) {
		return math.Inf(1)
	}
	return h[0].distance
}

func (h *nearest) offer(n neighbor) {
	heap, at := *h, 0
	switch {
	case len(heap) < cap(heap):
		heap = append(heap, n)
		for at = len(heap) - 1; at > 0 && heap[(at-1)/2].nearerThan(n); at = (at - 1) / 2 {
			heap[at] = heap[(at-1)/2]
		}
		*h = heap
	case n.nearerThan(heap[0]):
		for child := 1; child < len(heap); at, child = child, 2*child+1 {
			if child+1 < len(heap) && heap[child].nearerThan(heap[child+1]) {
				child++
			}
			if !n.nearerThan(heap[child]) {
				break
			}
			heap[at] = heap[child]
		}
	default:
		return
	}
	heap[at] = n
}
