// Package request asks questions of other ranks and brings back their replies, in two exchanges.
//
//	batch.Ask(owner, question)         // any number of times
//	questions := batch.Deliver()       // all that this rank was asked
//	replies := batch.Room()
//	replies[rank][i] = ...             // for each questions[rank][i]
//	results := batch.Reply(replies)    // in the order of asking
package request

import (
	"iter"
	"slices"

	"pgem/comm"
	"pgem/internal/base/mem"
)

// Batch carries questions of type Q and replies of type R, neither of which may hold pointers.
// It is empty again after a reply, and keeps its buffers for the next questions.
type Batch[Q, R any] struct {
	questions *comm.Mailbox[Q]
	replies   *comm.Mailbox[R]
	asked     []int32 // the rank that each question went to
	delivered []int   // the number of elements that each rank sent here
	ordered   []R
}

// NewBatch returns an empty batch.
func NewBatch[Q, R any](c comm.Comm) *Batch[Q, R] { return NewBatchWith[Q, R](c, comm.Partners{}) }

// NewBatchWith is NewBatch for questions that go to the given partners.
func NewBatchWith[Q, R any](c comm.Comm, with comm.Partners) *Batch[Q, R] {
	questions := comm.NewMailboxWith[Q](c, with)
	return &Batch[Q, R]{questions: questions, replies: comm.NewReplyMailbox[R](questions), delivered: make([]int, c.Size())}
}

// denseShare messages from each rank are enough to take the grid that comm has for many ranks.
const denseShare = 400

// Likely returns the partners for an exchange in which all ranks together send about the given
// number of messages, to owners in a layout that is contiguous or scattered.
func Likely(c comm.Comm, messages int64, contiguous bool) comm.Partners {
	if ranks := int64(c.Size()); !contiguous && messages/ranks >= min(ranks, denseShare) {
		return comm.Everyone(c)
	}
	return comm.Partners{}
}

// Expect makes room in an empty batch for n questions that fall about evenly on the ranks.
func (b *Batch[Q, R]) Expect(n int) {
	b.questions.Expect(n)
	b.asked = slices.Grow(b.asked, n)
}

// Ask queues a question for a rank, which may be this one.
func (b *Batch[Q, R]) Ask(rank int, question Q) {
	b.questions.Put(rank, question)
	b.asked = append(b.asked, int32(rank))
}

// AskList queues a copy of one question of several elements. They must show where it ends.
func (b *Batch[Q, R]) AskList(rank int, question []Q) {
	b.questions.Out[rank] = append(b.questions.Out[rank], question...)
	b.asked = append(b.asked, int32(rank))
}

// Deliver returns the questions that each rank has for this one, in the order of asking. They
// are valid until the next Deliver. Collective.
func (b *Batch[Q, R]) Deliver() [][]Q {
	questions := b.questions.Exchange()
	for rank, list := range questions {
		b.delivered[rank] = len(list)
	}
	return questions
}

// Room returns lists of the lengths that Deliver returned, to be filled and passed to Reply.
// Their contents are unspecified.
func (b *Batch[Q, R]) Room() [][]R {
	b.replies.Reserve(b.delivered)
	for rank, n := range b.delivered {
		b.replies.Out[rank] = b.replies.Out[rank][:n]
	}
	return b.replies.Out
}

// Reply takes over one reply to each delivered question. It returns the replies to this rank's
// own questions in the order of asking, valid until the next Room or Reply. Collective.
func (b *Batch[Q, R]) Reply(replies [][]R) []R {
	asked, unread := b.exchange(replies)
	if len(unread) == 1 {
		return unread[0]
	}
	b.ordered = InOrderOfAsking(b.ordered, unread, asked, b.delivered)
	return b.ordered
}

// InOrderOfAsking merges each rank's replies, given the rank that each question went to. It uses buffer's
// storage if that is large enough, and overwrites read, which has an element for each rank.
func InOrderOfAsking[R any](buffer []R, replies [][]R, asked []int32, read []int) []R {
	buffer = mem.Resize(buffer, len(asked))
	clear(read)
	for i, rank := range asked {
		buffer[i] = replies[rank][read[rank]]
		read[rank]++
	}
	return buffer
}

// ReplyLists is Reply for replies of several elements. cut takes the first reply off a list of
// them. The result can be read once, before the next question is asked. Collective.
func (b *Batch[Q, R]) ReplyLists(replies [][]R, cut func([]R) (first, rest []R)) iter.Seq[[]R] {
	asked, received := b.exchange(replies)
	unread := slices.Clone(received)
	return func(yield func([]R) bool) {
		for _, rank := range asked {
			var reply []R
			if reply, unread[rank] = cut(unread[rank]); !yield(reply) {
				return
			}
		}
	}
}

func (b *Batch[Q, R]) exchange(replies [][]R) (asked []int32, received [][]R) {
	copy(b.replies.Out, replies)
	asked, b.asked = b.asked, b.asked[:0]
	return asked, b.replies.Exchange()
}
