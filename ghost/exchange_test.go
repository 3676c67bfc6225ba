package ghost_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/testkit"
	"pgem/partition"
)

func checkCells(g *ghost.Graph, cells []int64, want func(partition.Vertex) int64) error {
	for cell, got := range cells {
		if v := g.VertexAt(ghost.Cell(cell)); got != want(v) {
			return fmt.Errorf("rank %d holds %d for vertex %d, want %d", g.Comm().Rank(), got, v, want(v))
		}
	}
	return nil
}

func TestSpreadFillsEveryCell(t *testing.T) {
	onEachSample(t, func(g *ghost.Graph, _ testkit.Graph) error {
		value := func(v partition.Vertex) int64 { return 1<<40 + int64(v) }
		values := make([]int64, g.Owned())
		for v := range g.Owned() {
			values[v] = value(g.Vertex(v))
		}
		cells := ghost.Spread(g, values)
		if back := ghost.Owned(g, cells); !slices.Equal(back, values) {
			return fmt.Errorf("spread %v, but own %v", values, back)
		}
		return checkCells(g, cells, value)
	})
}

// A set of 130 ranks takes three words. The denser graph stores its sets, and the other does not.
func TestMirrorsAtManyRanks(t *testing.T) {
	for _, edges := range []int{300, 6000} {
		whole := testkit.UniformGraph(5, 1000, edges, 0)
		testkit.Run(t, 130, func(c comm.Comm) error {
			g := whole.Attach(c)
			ids, changes := make([]int64, g.Owned()), ghost.NewChannel[int64](g)
			for v := range g.Owned() {
				ids[v] = int64(g.Vertex(v))
				changes.Set(v, -ids[v])
			}
			cells := ghost.Spread(g, ids)
			err := checkCells(g, cells, func(v partition.Vertex) int64 { return int64(v) })
			changes.Flush(cells)
			return errors.Join(err, checkCells(g, cells, func(v partition.Vertex) int64 { return -int64(v) }))
		})
	}
}

func TestChannelUpdatesWhatWasSetAndNothingElse(t *testing.T) {
	onEachSample(t, func(g *ghost.Graph, whole testkit.Graph) error {
		channel, cells := ghost.NewChannel[int64](g), make([]int64, g.Cells())
		want := make([]int64, whole.Vertices)
		for _, stride := range []int64{2, 3, 7} {
			for v := range partition.Vertex(whole.Vertices) {
				if int64(v)%stride != 0 {
					continue
				}
				want[v] = stride<<32 + int64(v)
				if owner, local := g.Locate(v); owner == g.Comm().Rank() {
					channel.Set(local, -1) // the later value wins
					channel.Set(local, want[v])
				}
			}
			channel.Flush(cells)
			if err := checkCells(g, cells, func(v partition.Vertex) int64 { return want[v] }); err != nil {
				return err
			}
		}
		return nil
	})
}

func TestFlushIsOneCollectiveAndOnlyChangesTravel(t *testing.T) {
	onEachSample(t, func(g *ghost.Graph, _ testkit.Graph) error {
		channel, cells := ghost.NewChannel[int64](g), make([]int64, g.Cells())
		before := g.Comm().Counters()
		for v := range g.Owned() {
			channel.Set(v, 1)
		}
		channel.Flush(cells)
		busy := g.Comm().Counters()
		channel.Flush(cells)
		idle := g.Comm().Counters()
		if busy.Collectives != before.Collectives+1 || idle.BytesSent != busy.BytesSent {
			return fmt.Errorf("counters went from %+v to %+v, and with no change to %+v", before, busy, idle)
		}
		return nil
	})
}

// Each vertex tells its neighbours who it is, so each must hear from exactly its row.
func TestBackchannelReachesOwners(t *testing.T) {
	onEachSample(t, func(g *ghost.Graph, whole testkit.Graph) error {
		back := ghost.NewBackchannel[partition.Vertex](g)
		for v := range g.Owned() {
			for _, cell := range g.Neighbors(v) {
				back.Send(cell, g.Vertex(v))
			}
		}
		heard := make([][]partition.Vertex, g.Owned())
		for _, note := range slices.Concat(back.Receive()...) {
			heard[note.To] = append(heard[note.To], note.Value)
		}
		for v := range g.Owned() {
			want, _ := rowOf(whole, g.Vertex(v))
			if slices.Sort(heard[v]); !slices.Equal(heard[v], slices.Sorted(maps.Keys(want))) {
				return fmt.Errorf("vertex %d heard from %v, want %v", g.Vertex(v), heard[v], want)
			}
		}
		return nil
	})
}

// BenchmarkExchange times one update of all ghosts, and one of a tenth of them. Two ranks
// keep a cell for every vertex, and 32 keep mirror tables.
func BenchmarkExchange(b *testing.B) {
	whole := testkit.UniformGraph(1, 200_000, 1_000_000, 0)
	for _, ranks := range []int{2, 32} {
		run := func(name string, step func(*ghost.Channel[int32], *ghost.Graph, []int32)) {
			b.Run(fmt.Sprintf("%s/ranks=%d", name, ranks), func(b *testing.B) {
				testkit.Run(b, ranks, func(c comm.Comm) error {
					g := whole.Attach(c)
					channel, cells := ghost.NewChannel[int32](g), make([]int32, g.Cells())
					if comm.Sum(c, int64(0)); c.Rank() == 0 {
						b.ResetTimer()
					}
					for range b.N {
						step(channel, g, cells)
					}
					return nil
				})
			})
		}
		run("share", func(_ *ghost.Channel[int32], g *ghost.Graph, cells []int32) { ghost.Share(g, cells) })
		run("channel", func(channel *ghost.Channel[int32], g *ghost.Graph, cells []int32) {
			for v := partition.Local(0); v < g.Owned(); v += 10 {
				channel.Set(v, int32(v))
			}
			channel.Flush(cells)
		})
	}
}
