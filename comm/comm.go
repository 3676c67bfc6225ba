// Package comm connects the ranks of a job. Ranks are MPI processes in a binary built
// with -tags mpi and started by a launcher, and goroutines otherwise.
//
// A function marked collective must be called by every rank, in the same order, from the
// goroutine that was handed the Comm. Collectives return no error: when a rank fails,
// the job ends. Element types must not hold pointers, since they travel as bytes.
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

	// exchange sends send[r] to every other rank r. What they sent here is stored in the
	// buffers that room returns for its lengths. The rank's own entries are left alone.
	exchange(send [][]byte, room func(bytes []int64) [][]byte)
	// reduce combines values element by element over all ranks, in place.
	reduce(values []int64, op operation)
	base() *member
}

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
	counters   Counters
	recording  *recording // nil unless Record was called

	// An exchange in progress, by peer.
	sizesIn       []int64
	rawOut, rawIn [][]byte
}

func newMember(rank, size int) member {
	return member{rank: rank, size: size, sizesIn: make([]int64, size), rawOut: make([][]byte, size), rawIn: make([][]byte, size)}
}

func (m *member) Rank() int          { return m.rank }
func (m *member) Size() int          { return m.size }
func (m *member) Counters() Counters { return m.counters }
func (m *member) base() *member      { return m }
