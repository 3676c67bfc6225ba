package comm_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
)

// These counts leave every length of last row in grids of three to five columns.
func TestGridOfEveryShape(t *testing.T) {
	for ranks := 6; ranks <= 25; ranks++ {
		testkit.Run(t, ranks, func(c comm.Comm) error {
			comm.UseGrid(c)
			return errors.Join(checkExchange(c), checkReplies(c))
		})
	}
}

// The grid has 17 columns, and 16 rows of which the last is short.
func TestManyRanksRouteShortMessages(t *testing.T) {
	const ranks, short, long = comm.GridRanks + 7, 10, 1000
	testkit.Run(t, ranks, func(c comm.Comm) (err error) {
		for longest, rounds := range []int{2, 3} {
			data := func(from, to int) []int32 {
				if longest == 1 && from == ranks-1 && to == 5 {
					return slices.Repeat([]int32{-1}, long)
				}
				return slices.Repeat([]int32{int32(from*ranks + to)}, short)
			}
			stop := comm.Record(c)
			got := comm.Exchange(c, perRank(c, func(to int) []int32 { return data(c.Rank(), to) }))
			intervals := stop()
			var sum comm.Interval
			for _, interval := range intervals {
				sum.Bytes, sum.Messages = sum.Bytes+interval.Bytes, sum.Messages+interval.Messages
			}
			if direct := int64(4 * short * ranks); len(intervals) != rounds || sum.Messages < 30 || sum.Messages > 34 || sum.Bytes < 3*direct/2 {
				err = errors.Join(err, fmt.Errorf("rank %d recorded %+v, want %d rounds", c.Rank(), intervals, rounds))
			}
			err = errors.Join(err, sameLists(got, perRank(c, func(from int) []int32 { return data(from, c.Rank()) })))
		}
		return err
	})
}
