package comm

import (
	"fmt"
	"runtime/debug"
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
			defer w.gate.abandon()
			errs[r] = protect(&localRank{newMember(r, ranks), w}, body)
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
func Alone() Comm { return &localRank{newMember(0, 1), newWorld(1)} }

// protect turns a panic in body into an error.
func protect(c Comm, body func(Comm) error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abandoned:
			err = cause
		default:
			err = fmt.Errorf("internal error on rank %d: %v\n%s", c.Rank(), cause, debug.Stack())
		}
	}()
	return body(c)
}

// world is the memory that in-process ranks share. A rank posts its buffers, all meet at
// the gate, each reads what it needs, and all meet again before a buffer may change.
type world struct {
	gate     *barrier
	messages [][][]byte
	operands [][]int64
}

func newWorld(ranks int) *world {
	return &world{newBarrier(ranks), make([][][]byte, ranks), make([][]int64, ranks)}
}

type localRank struct {
	member
	world *world
}

func (*localRank) Transport() Transport { return InProcess }

func (c *localRank) exchange(send [][]byte, room func(bytes []int64) [][]byte) {
	if c.size == 1 {
		return
	}
	c.world.messages[c.rank] = send
	c.world.gate.wait()
	for from, posted := range c.world.messages {
		c.sizesIn[from] = int64(len(posted[c.rank]))
	}
	for from, buffer := range room(c.sizesIn) {
		copy(buffer, c.world.messages[from][c.rank])
	}
	c.world.gate.wait()
}

// reduce gives each rank one stretch of the vector, to combine and write back to all.
func (c *localRank) reduce(values []int64, op operation) {
	if c.size == 1 {
		return
	}
	c.world.operands[c.rank] = values
	c.world.gate.wait()
	lo, hi := len(values)*c.rank/c.size, len(values)*(c.rank+1)/c.size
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
	c.world.gate.wait()
}
