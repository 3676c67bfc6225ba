// Package comm connects the ranks of a job. Ranks are MPI processes in a binary built
// with -tags mpi and started by a launcher, and goroutines otherwise.
//
// A function marked collective must be called by every rank, in the same order, from the
// goroutine that was handed the Comm. Collectives return no error: when a rank fails, the
// others are unwound or aborted. Element types must not hold pointers, since they travel as bytes.
package comm

// Comm is one rank's connection to the others.
type Comm interface {
	// Rank is this rank's number, from 0 to Size()-1.
	Rank() int
	// Size is the number of ranks.
	Size() int
	// Transport is MPI or InProcess.
	Transport() Transport
	// Counters reports this rank's communication so far.
	Counters() Counters

	// exchange sends send[r] to every other rank r, and sums the values over all ranks.
	exchange(send [][]byte, with Partners, sums []int64, room allocator)
	// gather sends own to every other rank, and sums the values over all ranks.
	gather(own []byte, sums []int64, room allocator)
	// broadcast sends root's data to every other rank.
	broadcast(root int, data []byte, room allocator)
	// reduce combines values element by element over all ranks, in place.
	reduce(values []int64, op operation)
	// split runs body on the ranks in members, which ascend and include this one.
	split(members []int, body func(Comm))
	base() *member
}

// allocator returns a buffer for what each other rank has sent, given the lengths in bytes.
type allocator func(bytes []int64) [][]byte

// Transport names the way ranks talk.
type Transport string

// The two transports.
const (
	MPI       Transport = "mpi"
	InProcess Transport = "in-process"
)

// Counters measures one rank's communication.
type Counters struct {
	Collectives int64
	BytesSent   int64 // to other ranks
}

type operation int

const (
	opSum operation = iota
	opMin
	opMax
)

// member is the part of a Comm that both transports share.
type member struct {
	rank, size int
	*meter     // shared with the groups that are split off

	// A collective in progress, by peer.
	sizesIn       []int64
	rawOut, rawIn [][]byte

	others []int // every other rank, starting from the next
	grid   *grid // nil if all messages go directly
	flat   flatBuffers
}

func newMember(rank, size int, m *meter) member {
	self := member{
		rank: rank, size: size, meter: m, others: make([]int, size-1),
		sizesIn: make([]int64, size), rawOut: make([][]byte, size), rawIn: make([][]byte, size),
	}
	for i := range self.others {
		self.others[i] = (rank + 1 + i) % size
	}
	if size >= gridRanks {
		self.grid = newGrid(rank, size)
	}
	return self
}

func (m *member) Rank() int          { return m.rank }
func (m *member) Size() int          { return m.size }
func (m *member) Counters() Counters { return m.counters }
func (m *member) base() *member      { return m }
