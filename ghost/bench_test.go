package ghost_test

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/internal/testkit"
	"pgem/partition"
)

// BenchmarkExchanges attaches a graph, shares one byte for each vertex twice, and then flushes a
// tenth of them twice. The first of each pair pays for the buffers. It reports each step in µs at the
// lower quartile of the ranks: CPU time, with 1 µs for a message and 1 ns for a byte. PGEM_BENCH_GRAPH names
// another graph.
func BenchmarkExchanges(b *testing.B) {
	source := cmp.Or(os.Getenv("PGEM_BENCH_GRAPH"), "gen:social,n=400000,m=4000000")
	steps := []string{"attach", "share", "reshare", "flush", "reflush"}
	for _, ranks := range []int{1, 2, 8, 32, 64, 128} {
		b.Run(fmt.Sprint("ranks=", ranks), func(b *testing.B) {
			costs := make([][]float64, len(steps))
			for range b.N {
				recorded := make([][]comm.Interval, ranks)
				testkit.Run(b, ranks, func(c comm.Comm) error {
					input, err := graphio.Read(c, source, graphio.Options{})
					if err == nil {
						recorded[c.Rank()], err = recordSteps(c, input.Slice)
					}
					return err
				})
				for _, intervals := range recorded {
					for step := range steps {
						cost := 0.0
						for _, interval := range intervals[2*step:][:2] {
							cost += float64(interval.CPU.Nanoseconds()+interval.Bytes)/1000 + float64(interval.Messages)
						}
						costs[step] = append(costs[step], cost)
					}
				}
			}
			for step, name := range steps {
				slices.Sort(costs[step])
				b.ReportMetric(costs[step][len(costs[step])/4], "µs/"+name)
			}
		})
	}
}

// recordSteps ends each step with an empty collective, so that it takes two intervals.
func recordSteps(c comm.Comm, s *partition.Slice) ([]comm.Interval, error) {
	stop := comm.Record(c)
	g, err := ghost.Attach(c, s)
	if err != nil {
		return stop(), err
	}
	comm.Sum[int64](c)
	cells, channel := make([]byte, g.Cells()), ghost.NewChannel[byte](g)
	for range 2 {
		ghost.Share(g, cells)
		comm.Sum[int64](c)
	}
	for range 2 {
		for v := partition.Local(0); v < g.Owned(); v += 10 {
			channel.Set(v, 1)
		}
		channel.Flush(cells)
		comm.Sum[int64](c)
	}
	return stop(), nil
}
