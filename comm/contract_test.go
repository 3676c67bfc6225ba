package comm_test

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"pgem/comm"
)

// contract is what every transport must do. Each clause works out by itself what its peers
// must have sent.
var contract = []struct {
	name  string
	check func(comm.Comm) error
}{
	{"exchange", checkExchange},
	{"empty messages", checkEmptyMessages},
	{"mailbox", checkMailbox},
	{"mailbox gathers", checkMailboxGathers},
	{"gather and broadcast", checkGatherAndBroadcast},
	{"reductions", checkReductions},
	{"agree", checkAgree},
	{"counters", checkCounters},
	{"recording", checkRecording},
	{"long messages", checkLongMessages},
	{"known partners", checkKnownPartners},
	{"sums in an exchange", checkExchangeAndSum},
	{"sums in a gather", checkGatherAndSum},
	{"replies", checkReplies},
	{"flat buffers", checkFlat},
	{"grid", checkGrid},
	{"split", checkSplit},
}

func checkContract(c comm.Comm) error {
	for _, clause := range contract {
		if err := clause.check(c); err != nil {
			return fmt.Errorf("%s, rank %d of %d: %w", clause.name, c.Rank(), c.Size(), err)
		}
	}
	return nil
}

// parcel has padding and a size of 24 bytes, so the pieces of a long message end inside an element.
type parcel struct {
	from, to int32
	serial   int64
	round    uint8
}

// parcels is what one rank sends another in a round: from nothing to more than MPI sends eagerly.
func parcels(from, to, round int) []parcel {
	lengths := []int{0, 1, 5, 0, 2, 700, 33}
	list := make([]parcel, lengths[(from+3*to+round)%len(lengths)])
	for i := range list {
		list[i] = parcel{int32(from), int32(to), 1<<40 + int64(i), uint8(round)}
	}
	return list
}

func perRank[T any](c comm.Comm, of func(rank int) []T) [][]T {
	lists := make([][]T, c.Size())
	for rank := range lists {
		lists[rank] = of(rank)
	}
	return lists
}

func sameLists[T comparable](got, want [][]T) error {
	if !slices.EqualFunc(got, want, slices.Equal) {
		return fmt.Errorf("got %.300s, want %.300s", fmt.Sprint(got), fmt.Sprint(want))
	}
	return nil
}

func checkExchange(c comm.Comm) (err error) {
	for round := range 7 {
		out := perRank(c, func(to int) []parcel { return parcels(c.Rank(), to, round) })
		got := comm.Exchange(c, out)
		for to := range out {
			if to != c.Rank() {
				clear(out[to]) // a receiver must hold a copy
			}
		}
		comm.Sum(c, int64(0))
		want := perRank(c, func(from int) []parcel { return parcels(from, c.Rank(), round) })
		err = errors.Join(err, sameLists(got, want))
	}
	return err
}

func checkEmptyMessages(c comm.Comm) error {
	nothing := make([][]int32, c.Size())
	return errors.Join(
		sameLists(comm.Exchange(c, nothing), nothing),
		sameLists(comm.NewMailbox[int32](c).Exchange(), nothing),
		sameLists(comm.Gather(c, []int32{}), nothing),
		sameLists([][]int64{comm.Broadcast[int64](c, 0, nil), comm.Sum[int64](c)}, [][]int64{nil, nil}),
	)
}

// checkMailbox queues the next round before it reads the last, as the algorithms do.
func checkMailbox(c comm.Comm) (err error) {
	mail := comm.NewMailbox[parcel](c)
	queue := func(round int) {
		if round%3 > 0 { // room for all the messages, or for half
			counts := make([]int, c.Size())
			for to := range counts {
				counts[to] = len(parcels(c.Rank(), to, round)) / (round % 3)
			}
			mail.Reserve(counts)
		}
		for to := range c.Size() {
			for _, p := range parcels(c.Rank(), to, round) {
				mail.Put(to, p)
			}
		}
	}
	queue(0)
	for round := range 15 {
		got := mail.Exchange()
		queue(round + 1)
		want := perRank(c, func(from int) []parcel { return parcels(from, c.Rank(), round) })
		err = errors.Join(err, sameLists(got, want))
	}
	return err
}

// checkMailboxGathers alternates with exchanges, whose lists must not share what was gathered.
func checkMailboxGathers(c comm.Comm) (err error) {
	mail := comm.NewMailbox[parcel](c)
	for round := range 4 {
		mail.Out[c.Rank()] = append(mail.Out[c.Rank()], parcels(c.Rank(), 0, round)...)
		gathered := mail.Gather()
		for to := range c.Size() {
			mail.Out[to] = append(mail.Out[to], parcels(c.Rank(), to, round+1)...)
		}
		err = errors.Join(err, sameLists(gathered, perRank(c, func(from int) []parcel { return parcels(from, 0, round) })))
		err = errors.Join(err, sameLists(mail.Exchange(), perRank(c, func(from int) []parcel { return parcels(from, c.Rank(), round+1) })))
	}
	return err
}

func checkGatherAndBroadcast(c comm.Comm) error {
	of := func(rank int) []parcel { return parcels(rank, 0, 2) }
	want := perRank(c, of)
	return errors.Join(
		sameLists(comm.Gather(c, of(c.Rank())), want),
		sameLists(perRank(c, func(root int) []parcel { return comm.Broadcast(c, root, of(c.Rank())) }), want),
	)
}

// checkReductions uses values of both signs that a float64 or an int32 would spoil.
func checkReductions(c comm.Comm) (err error) {
	for _, length := range []int{1, 3, 101} {
		of := func(rank int) []int64 {
			values := make([]int64, length)
			for i := range values {
				values[i] = int64((rank*5+i)%7-3)<<54 + int64(rank+i)
			}
			return values
		}
		sum, least, most := make([]int64, length), of(0), of(0)
		for rank := range c.Size() {
			for i, x := range of(rank) {
				sum[i], least[i], most[i] = sum[i]+x, min(least[i], x), max(most[i], x)
			}
		}
		inPlace := of(c.Rank())
		comm.Sum(c, inPlace...)
		got := [][]int64{inPlace, comm.Min(c, of(c.Rank())...), comm.Max(c, of(c.Rank())...)}
		err = errors.Join(err, sameLists(got, [][]int64{sum, least, most}))
	}
	extremes := []int64{math.MinInt64, math.MaxInt64}
	return errors.Join(err, sameLists([][]int64{comm.Max(c, slices.Clone(extremes)...)}, [][]int64{extremes}))
}

func checkAgree(c comm.Comm) error {
	if err := comm.Agree(c, nil); err != nil {
		return fmt.Errorf("no rank failed, but got: %w", err)
	}
	for first := range c.Size() {
		var own error
		if c.Rank() >= first {
			own = fmt.Errorf("fault %d", c.Rank())
		}
		got := comm.Agree(c, own)
		if fmt.Sprint(got) != fmt.Sprint("fault ", first) || errors.Is(got, own) != (c.Rank() == first) {
			return fmt.Errorf("ranks from %d failed, but got %q", first, fmt.Sprint(got))
		}
	}
	if err := comm.Agree(c, errPlanted); !errors.Is(err, errPlanted) {
		return fmt.Errorf("an error that all ranks had lost its type: %w", err)
	}
	return nil
}

func checkCounters(c comm.Comm) error {
	before := c.Counters()
	comm.Gather(c, make([]int32, 10))
	comm.NewMailbox[byte](c).Exchange()
	comm.Sum(c, int64(1), 2, 3)
	after := c.Counters()

	wantBytes := int64(0) // what a rank sends itself is not traffic
	if c.Size() > 1 {
		wantBytes = 40*int64(c.Size()-1) + 24
	}
	if after.Collectives != before.Collectives+3 || after.BytesSent != before.BytesSent+wantBytes {
		return fmt.Errorf("3 collectives of %d bytes took the counters from %+v to %+v", wantBytes, before, after)
	}
	return nil
}

func checkRecording(c comm.Comm) error {
	stop := comm.Record(c)
	comm.Broadcast(c, 0, make([]int32, 10))
	comm.Sum(c, int64(1), 2, 3)
	mail := comm.NewMailboxAmong[int16](c, ring(c))
	for _, partner := range ring(c) {
		mail.Put(partner, 1)
	}
	mail.Exchange()
	intervals := stop()
	comm.Sum(c, int64(0))

	depth, partners := int64(math.Ceil(math.Log2(float64(c.Size())))), int64(len(ring(c)))
	want := []comm.Interval{{Bytes: 40, Messages: depth}, {Bytes: 24, Messages: depth}, {Bytes: 2 * partners, Messages: partners}}
	if c.Size() == 1 {
		clear(want)
	}
	if !slices.EqualFunc(intervals, want, func(a, b comm.Interval) bool { return a.Bytes == b.Bytes && a.Messages == b.Messages && a.CPU >= 0 }) {
		return fmt.Errorf("recorded %+v, want %+v", intervals, want)
	}
	return nil
}

// checkLongMessages has lengths on either side of where a transport must take another piece.
func checkLongMessages(c comm.Comm) (err error) {
	slot := comm.SlotBytes(c.Size())
	lengths := []int{slot - 8, 0, slot - 7, 56, 2*slot - 8, 57, 3 * slot}
	for round := range 3 {
		data := func(from, to int) []byte {
			length := lengths[(from+2*to+3*round)%len(lengths)]
			if from == round && to == 0 {
				length = 2<<20 + 61
			}
			list := make([]byte, length)
			for i := range list {
				list[i] = byte(i + i>>8 + i>>16 + 7*from + 3*to)
			}
			return list
		}
		all, root := perRank(c, func(from int) []byte { return data(from, 0) }), round%c.Size()
		err = errors.Join(err,
			sameLists(comm.Exchange(c, perRank(c, func(to int) []byte { return data(c.Rank(), to) })),
				perRank(c, func(from int) []byte { return data(from, c.Rank()) })),
			sameLists(comm.Gather(c, all[c.Rank()]), all),
			sameLists([][]byte{comm.Broadcast(c, root, all[c.Rank()])}, all[root:root+1]))
	}
	return err
}

// ring returns the other ranks next to this one.
func ring(c comm.Comm) []int {
	beside := slices.Compact([]int{(c.Rank() + 1) % c.Size(), (c.Rank() + c.Size() - 1) % c.Size()})
	return slices.DeleteFunc(beside, func(rank int) bool { return rank == c.Rank() })
}

func checkKnownPartners(c comm.Comm) (err error) {
	mail := comm.NewMailboxAmong[parcel](c, ring(c))
	for round := range 9 {
		want := make([][]parcel, c.Size())
		for _, partner := range append(ring(c), c.Rank()) {
			mail.Out[partner] = append(mail.Out[partner], parcels(c.Rank(), partner, round)...)
			want[partner] = parcels(partner, c.Rank(), round)
		}
		err = errors.Join(err, sameLists(mail.Exchange(), want))
	}
	return err
}

func checkExchangeAndSum(c comm.Comm) (err error) {
	next, previous, ranks := (c.Rank()+1)%c.Size(), (c.Rank()+c.Size()-1)%c.Size(), int64(c.Size())
	for _, mail := range []*comm.Mailbox[int]{comm.NewMailbox[int](c), comm.NewMailboxAmong[int](c, ring(c))} {
		for _, length := range []int{2, 1<<17 + 3} {
			values, want := make([]int64, length), make([]int64, length)
			for i := range values {
				values[i], want[i] = int64(i+c.Rank()), int64(i)*ranks+ranks*(ranks-1)/2
			}
			mail.Put(next, c.Rank())
			got := mail.ExchangeAndSum(values)
			err = errors.Join(err, sameLists([][]int64{values}, [][]int64{want}), sameLists(got[previous:previous+1], [][]int{{previous}}))
		}
	}
	return err
}

func checkGatherAndSum(c comm.Comm) (err error) {
	mail, ranks := comm.NewMailbox[parcel](c), int64(c.Size())
	for round, length := range []int{2, 1<<17 + 3} {
		values, want := make([]int64, length), make([]int64, length)
		for i := range values {
			values[i], want[i] = int64(i+c.Rank()), int64(i)*ranks+ranks*(ranks-1)/2
		}
		mail.Out[c.Rank()] = parcels(c.Rank(), 0, round)
		got := mail.GatherAndSum(values)
		err = errors.Join(err, sameLists([][]int64{values}, [][]int64{want}), sameLists(got, perRank(c, func(from int) []parcel { return parcels(from, 0, round) })))
	}
	return err
}

// checkReplies has ranks that ask without being asked, and questions that get an empty reply.
func checkReplies(c comm.Comm) (err error) {
	questions := comm.NewMailbox[parcel](c)
	replies := comm.NewReplyMailbox[parcel](questions)
	for round := range 4 {
		copy(questions.Out, perRank(c, func(to int) []parcel { return parcels(c.Rank(), to, round) }))
		for from, list := range questions.Exchange() {
			replies.Out[from] = slices.Clone(list[:len(list)/2])
		}
		err = errors.Join(err, sameLists(replies.Exchange(), perRank(c, func(to int) []parcel {
			list := parcels(c.Rank(), to, round)
			return list[:len(list)/2]
		})))
	}
	return err
}

func checkFlat(c comm.Comm) (err error) {
	for round, with := range []comm.Partners{{}, comm.Everyone(c), {}} {
		var ends []int
		var all []parcel
		for to := range c.Size() {
			all = append(all, parcels(c.Rank(), to, round)...)
			ends = append(ends, len(all))
		}
		send, sum := comm.SendBuffer[parcel](c, len(all)), []int64{1}
		copy(send, all)
		got, starts := comm.ExchangeFlat(c, with, send, ends, sum)
		err = errors.Join(err, sameLists(
			perRank(c, func(from int) []parcel { return got[starts[from]:starts[from+1]] }),
			perRank(c, func(from int) []parcel { return parcels(from, c.Rank(), round) })))
		err = errors.Join(err,
			sameLists(comm.GatherFlat(c, parcels(c.Rank(), 0, round), sum), perRank(c, func(from int) []parcel { return parcels(from, 0, round) })),
			sameLists([][]int64{sum}, [][]int64{{int64(c.Size() * c.Size())}}))
	}
	return err
}

// checkGrid repeats the clauses on exchanges, routed as they are among many ranks.
func checkGrid(c comm.Comm) (err error) {
	defer comm.UseGrid(c)()
	for _, check := range []func(comm.Comm) error{
		checkExchange, checkEmptyMessages, checkMailbox, checkKnownPartners, checkExchangeAndSum, checkReplies, checkFlat,
	} {
		err = errors.Join(err, check(c))
	}
	return err
}

// checkSplit has the groups take different numbers of collectives.
func checkSplit(c comm.Comm) (err error) {
	const groups = 3
	var want []int
	for rank := c.Rank() % groups; rank < c.Size(); rank += groups {
		want = append(want, rank)
	}
	before, stop := c.Counters().Collectives, comm.Record(c)
	comm.Split(c, -c.Rank()%groups, func(group comm.Comm) {
		for range 1 + c.Rank()%groups {
			err = errors.Join(err, sameLists([][]int{slices.Concat(comm.Gather(group, []int{c.Rank()})...)}, [][]int{want}))
		}
		err = errors.Join(err, checkExchange(group))
	})
	recorded, counted := int64(len(stop())), c.Counters().Collectives-before
	if least, most := comm.Min(c, counted)[0], comm.Max(c, counted)[0]; least != most || recorded != counted {
		err = errors.Join(err, fmt.Errorf("ranks counted %d to %d collectives, and this one recorded %d", least, most, recorded))
	}
	return err
}

// checkHugeMessage sends one message that MPI's int cannot count. It needs 4.3 GB.
func checkHugeMessage(c comm.Comm) error {
	const length = 1<<28 + 1001
	var values []uint64
	if c.Rank() == 0 {
		values = make([]uint64, length)
		for i := range values {
			values[i] = uint64(i) + 1
		}
	}
	values = comm.Broadcast(c, 0, values)
	for i, x := range values {
		if x != uint64(i)+1 {
			return fmt.Errorf("element %d is %d", i, x)
		}
	}
	if len(values) != length {
		return fmt.Errorf("got %d elements of %d", len(values), length)
	}
	return nil
}
