package comm

import (
	"fmt"
	"slices"
	"sync"
)

// Run calls body on the given number of in-process ranks and waits for them. An error or
// panic on one rank stops the others at their next collective, and Run returns it.
func Run(ranks int, body func(Comm) error) error {
	if ranks < 1 {
		return fmt.Errorf("a job needs at least one rank, not %d", ranks)
	}
	w := newWorld(ranks)
	errs := make([]error, ranks)
	var running sync.WaitGroup
	for r := range ranks {
		running.Go(func() {
			// Also on success or Goexit: a rank that has left can join no collective.
			defer w.barrier.abandon()
			errs[r] = protect(&localRank{newMember(r, ranks, &meter{}), w}, body)
		})
	}
	running.Wait()
	var stranded error
	for _, err := range errs {
		if _, ok := err.(abandoned); ok { //nolint:errorlint // never wrapped
			stranded = err
		} else if err != nil {
			return err
		}
	}
	return stranded
}

// Alone returns the Comm of a job with one rank, for work that a rank does by itself.
func Alone() Comm { return &localRank{newMember(0, 1, &meter{}), newWorld(1)} }

// world is the memory that in-process ranks share. A rank posts its buffers, all meet at
// the barrier, each reads what it needs, and all meet again before a buffer may change.
type world struct {
	barrier  *barrier
	messages [][][]byte
	operands [][]int64
	groups   []*world // by first member, during a split
}

func newWorld(ranks int) *world {
	return &world{newBarrier(ranks), make([][][]byte, ranks), make([][]int64, ranks), make([]*world, ranks)}
}

type localRank struct {
	member
	world *world
}

func (*localRank) Transport() Transport { return InProcess }

func (c *localRank) wait() {
	c.pause()
	if c.size > 1 {
		c.world.barrier.wait()
	}
	c.resume()
}

func (c *localRank) exchange(send [][]byte, with Partners, sums []int64, room allocator) {
	c.world.messages[c.rank], c.world.operands[c.rank] = send, sums
	c.wait()
	c.receive(with.senders(&c.member), c.rank, room)
	c.combine(opSum)
	c.wait()
}

func (c *localRank) gather(own []byte, sums []int64, room allocator) {
	c.world.messages[c.rank], c.world.operands[c.rank] = [][]byte{own}, sums
	c.wait()
	c.receive(c.others, 0, room)
	c.combine(opSum)
	c.wait()
	c.world.messages[c.rank] = nil
}

func (c *localRank) broadcast(root int, data []byte, room allocator) {
	if c.rank != root {
		data = nil
	}
	c.gather(data, nil, room)
}

// receive copies one of the messages that each of the senders has posted.
func (c *localRank) receive(senders []int, index int, room allocator) {
	clear(c.sizesIn)
	for _, from := range senders {
		c.sizesIn[from] = int64(len(c.world.messages[from][index]))
	}
	buffers := room(c.sizesIn)
	for _, from := range senders {
		copy(buffers[from], c.world.messages[from][index])
	}
}

func (c *localRank) reduce(values []int64, op operation) {
	c.world.operands[c.rank] = values
	c.wait()
	c.combine(op)
	c.wait()
}

// combine gives each rank one stretch of the posted operands, to reduce and write back to all.
func (c *localRank) combine(op operation) {
	length := len(c.world.operands[c.rank])
	lo, hi := length*c.rank/c.size, length*(c.rank+1)/c.size
	if lo == hi {
		return
	}
	result := c.world.operands[0][lo:hi]
	for _, operand := range c.world.operands[1:] {
		for i, x := range operand[lo:hi] {
			switch op {
			case opSum:
				result[i] += x
			case opMin:
				result[i] = min(result[i], x)
			case opMax:
				result[i] = max(result[i], x)
			}
		}
	}
	for _, operand := range c.world.operands[1:] {
		copy(operand[lo:hi], result)
	}
}

func (c *localRank) split(members []int, body func(Comm)) {
	if c.rank == members[0] {
		c.world.groups[c.rank] = newWorld(len(members))
	}
	c.wait()
	group := c.world.groups[members[0]]
	defer group.barrier.abandon()
	body(&localRank{newMember(slices.Index(members, c.rank), len(members), c.meter), group})
}
