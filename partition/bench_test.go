package partition_test

import (
	"testing"

	"pgem/comm"
	"pgem/partition"
)

// The loops reach the layout through a slice, as the algorithms do.
func benchmarkLayout(b *testing.B, layout partition.Layout) {
	s := &partition.Slice{Layout: layout}
	b.Run("Locate", func(b *testing.B) {
		sum := 0
		for i := range b.N {
			rank, local := s.Locate(partition.Vertex(i * 7919 % benchVertices))
			sum += rank + int(local)
		}
		sink = sum
	})
	b.Run("Vertex", func(b *testing.B) {
		sum := 0
		for i := range b.N {
			sum += int(s.Vertex(partition.Local(i % (benchVertices / benchRanks))))
		}
		sink = sum
	})
}

const benchVertices, benchRanks = 1 << 22, 128

var sink int

// rankOf stands for rank 0 of a job of the given size, where nothing is sent.
type rankOf struct {
	comm.Comm
	ranks int
}

func (r rankOf) Size() int { return r.ranks }

func BenchmarkScattered(b *testing.B) {
	layout, _ := partition.NewLayout(rankOf{comm.Alone(), benchRanks}, benchVertices)
	benchmarkLayout(b, layout)
}

func BenchmarkRanges(b *testing.B) {
	empty, _ := partition.NewRanges(rankOf{comm.Alone(), benchRanks}, make([]partition.Vertex, benchRanks+1))
	layout, _ := empty.Resized(benchVertices)
	benchmarkLayout(b, layout)
}
