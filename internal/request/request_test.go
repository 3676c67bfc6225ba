package request_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/request"
	"pgem/internal/testkit"
)

// questionsOf is what a rank asks in a round. Some ranks ask nothing, and the lists shrink and grow.
func questionsOf(rank, round int) []uint32 {
	questions := make([]uint32, (rank+round)%3*(40+300*(round%2)))
	for i := range questions {
		questions[i] = uint32(hash.Key(rank).Step(round).Of(uint64(i)) % 50)
	}
	return questions
}

func TestRepliesSeeAllQuestionsAndKeepTheirOrder(t *testing.T) {
	type reply struct{ question, times uint32 }
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		batch := request.NewBatch[uint32, reply](c)
		for round := range 6 {
			own := questionsOf(c.Rank(), round)
			if round%3 == 0 {
				batch.Expect(len(own))
			}
			for _, q := range own {
				batch.Ask(int(q)%c.Size(), q)
			}
			before := c.Counters().Collectives
			questions := batch.Deliver()
			var times, want [50]uint32
			for _, q := range slices.Concat(questions...) {
				times[q]++
			}
			replies := batch.Room()
			for rank, list := range questions {
				for i, q := range list {
					replies[rank][i] = reply{q, times[q]}
				}
			}
			got := batch.Reply(replies)
			if used := c.Counters().Collectives - before; used != 2 {
				return fmt.Errorf("%d collectives, want 2", used)
			}
			for rank := range c.Size() {
				for _, q := range questionsOf(rank, round) {
					want[q]++
				}
			}
			if !slices.EqualFunc(got, own, func(r reply, q uint32) bool { return r == reply{q, want[q]} }) {
				return fmt.Errorf("round %d: asked %v, got %v", round, own, got)
			}
		}
		return nil
	})
}

func TestQuestionsAndRepliesOfVaryingLength(t *testing.T) {
	cutLine := func(lines []byte) (first, rest []byte) {
		first, rest, _ = bytes.Cut(lines, []byte("\n"))
		return first, rest
	}
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		batch := request.NewBatch[byte, byte](c)
		for round := range 3 {
			var want []string
			for _, q := range questionsOf(c.Rank(), round) {
				owner := int(q) % c.Size()
				batch.AskList(owner, fmt.Appendln(nil, q*q))
				want = append(want, fmt.Sprintf("%d from %d", q*q, owner))
			}
			replies := make([][]byte, c.Size())
			for rank, lines := range batch.Deliver() {
				for _, line := range bytes.Fields(lines) {
					replies[rank] = fmt.Appendf(replies[rank], "%s from %d\n", line, c.Rank())
				}
			}
			var got []string
			for reply := range batch.ReplyLists(replies, cutLine) {
				got = append(got, string(reply))
			}
			if !slices.Equal(got, want) {
				return fmt.Errorf("round %d: got %q, want %q", round, got, want)
			}
		}
		return nil
	})
}

func BenchmarkBatch(b *testing.B) {
	const questions = 1 << 16
	b.ReportAllocs()
	testkit.Run(b, 2, func(c comm.Comm) error {
		batch := request.NewBatch[uint32, uint32](c)
		for range b.N {
			for i := range uint32(questions) {
				batch.Ask(int(hash.Mix(uint64(i))&1), i)
			}
			delivered := batch.Deliver()
			replies := batch.Room()
			for rank, list := range delivered {
				copy(replies[rank], list)
			}
			batch.Reply(replies)
		}
		return nil
	})
}
