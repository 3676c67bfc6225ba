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

// The sparser graph exchanges with known neighbours, and the other with all ranks over the grid.
func TestMirrorsAtManyRanks(t *testing.T) {
	for _, edges := range []int{300, 140_000} {
		whole := testkit.UniformGraph(5, 20_000, edges, 0)
		testkit.Run(t, 260, func(c comm.Comm) error {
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

// The indices on the wire take three bytes here, and two in the other tests.
func TestChannelReceivesInOrderAtEveryWidth(t *testing.T) {
	whole := testkit.UniformGraph(6, 220_000, 50_000, 0)
	for _, ranks := range []int{2, 3} {
		testkit.Run(t, ranks, func(c comm.Comm) error {
			g := whole.Attach(c)
			channel := ghost.NewChannel[byte](g)
			for v := range g.Owned() {
				channel.Set(v, byte(g.Vertex(v)%251))
			}
			count := 0
			for rank, updates := range channel.Receive() {
				for i, u := range updates {
					if owner, _ := g.Owner(u.Cell); owner != rank || u.Value != byte(g.VertexAt(u.Cell)%251) || i > 0 && u.Cell <= updates[i-1].Cell {
						return fmt.Errorf("update %d of rank %d is %+v", i, rank, u)
					}
				}
				count += len(updates)
			}
			if count != g.Cells() {
				return fmt.Errorf("%d updates for %d cells", count, g.Cells())
			}
			return nil
		})
	}
}

func TestSumsRideOnEveryExchange(t *testing.T) {
	onEachSample(t, func(g *ghost.Graph, whole testkit.Graph) error {
		cells, before := make([]int16, g.Cells()), g.Comm().Counters().Collectives
		sums := slices.Repeat([]int64{int64(g.Owned())}, 4)
		ghost.ShareAndSum(g, cells, sums[:1])
		ghost.NewChannel[int16](g).FlushAndSum(cells, sums[1:2])
		ghost.NewChannel[int16](g).ReceiveAndSum(sums[2:3])
		ghost.NewBackchannel[int16](g).ReceiveAndSum(sums[3:])
		if took := g.Comm().Counters().Collectives - before; took != 4 || !slices.Equal(sums, slices.Repeat([]int64{whole.Vertices}, 4)) {
			return fmt.Errorf("%d collectives counted %v of %d vertices", took, sums, whole.Vertices)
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
