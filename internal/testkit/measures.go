package testkit

import (
	"slices"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/partition"
)

// Measures is a partition's quality, counted from the list of edges.
type Measures struct {
	NCut          float64
	Cut           partition.Weight
	Volume, Links []partition.Weight
	Load          []partition.Weight // vertex weight, or size
}

// Measure scores the labels of all vertices, which lie below k.
func (g Graph) Measure(k int, labels []partition.Label) Measures {
	m := Measures{Volume: make([]partition.Weight, k), Links: make([]partition.Weight, k), Load: make([]partition.Weight, k)}
	for v, l := range labels {
		if g.VertexWeights == nil {
			m.Load[l]++
		} else {
			m.Load[l] += g.VertexWeights[v]
		}
	}
	for _, e := range g.Edges {
		a, b, w := labels[e.U], labels[e.V], max(1, e.Weight)
		m.Volume[a] += w
		m.Volume[b] += w
		if a == b {
			m.Links[a] += 2 * w
		} else {
			m.Cut += w
		}
	}
	for l, volume := range m.Volume {
		if volume > 0 {
			m.NCut += float64(volume-m.Links[l]) / float64(volume)
		}
	}
	return m
}

// Labels returns the label that a function gives each vertex.
func (g Graph) Labels(of func(v int) int) []partition.Label {
	labels := make([]partition.Label, g.Vertices)
	for v := range labels {
		labels[v] = partition.Label(of(v))
	}
	return labels
}

// Label runs a method on in-process ranks, and returns the labels of all vertices.
func (g Graph) Label(ranks int, method func(*ghost.Graph) ([]partition.Label, error)) (whole []partition.Label, err error) {
	err = comm.Run(ranks, func(c comm.Comm) error {
		attached := g.Attach(c)
		labels, err := method(attached)
		if err != nil {
			return err
		}
		if labels = partition.Everyone(c, attached.Layout, labels); c.Rank() == 0 {
			whole = labels
		}
		return nil
	})
	return whole, err
}

// Owned returns the values of a rank's vertices, given those of all, which may be nil.
func Owned[T any](layout partition.Layout, all []T) (owned []T) {
	for v := range min(layout.Owned(), partition.Local(len(all))) {
		owned = append(owned, all[layout.Vertex(v)])
	}
	return owned
}

// RequireExactlyK fails the test unless the labels are those from 0 to k-1.
func RequireExactlyK(tb testing.TB, labels []partition.Label, k int) {
	tb.Helper()
	used := slices.Compact(slices.Sorted(slices.Values(labels)))
	if len(used) != k || used[0] != 0 || int(used[k-1]) != k-1 {
		tb.Fatalf("%d clusters numbered %d to %d, want %d from 0", len(used), used[0], used[len(used)-1], k)
	}
}
