package comm

import (
	"math/bits"

	"pgem/internal/base/mem"
)

// The sizes and choices of the MPI transport stand here, so that both transports count the
// same traffic.
const (
	// poolBytes is the memory that is divided into a slot for each peer, once for each direction.
	poolBytes           = 2 << 20
	leastSlot, mostSlot = 2 << 10, 512 << 10
	// lengthBytes starts the first message to a peer, and gives the length of all its data.
	lengthBytes = 8
	// windowBytes is the most that one of MPI's own collectives carries.
	windowBytes = 1 << 20
	// briefBytes is what each rank adds to the first call of a gather: its length, and with luck
	// all its data.
	briefBytes = 64
	// fewRanks send each other a message in every exchange, empty or not. That is quicker than
	// finding out who sends.
	fewRanks = 16
	// gridRanks is where the grid begins to win. It saves a dense exchange about a message for
	// each rank, but adds one or two rounds, each of which costs as much as 50 messages.
	gridRanks = 256
	// mostRouted is the longest message that takes the grid. A second hop for more bytes would
	// cost more than a message of their own.
	mostRouted = 640
)

func slotBytes(peers int) int { return min(mostSlot, max(leastSlot, poolBytes/peers)) &^ 7 }

// traffic is one rank's part in a collective.
type traffic struct {
	addressed       int64 // payload for other ranks, counted once for each
	bytes, messages int64 // sent or received, whichever is more
}

// treeDepth is the number of messages of a rank in one of MPI's collectives on few bytes.
func treeDepth(ranks int) int64 { return int64(bits.Len(uint(ranks - 1))) }

func windows(bytes int64) int64 { return (bytes + windowBytes - 1) / windowBytes }

func reductionTraffic(ranks, values int) traffic {
	bytes := int64(8 * values * min(1, ranks-1))
	return traffic{bytes, bytes, windows(bytes) * treeDepth(ranks)}
}

func exchangeTraffic(m *member, with Partners, sums int) traffic {
	t, slot := reductionTraffic(m.size, sums), int64(with.slot(m))
	if !with.known {
		t.messages = max(t.messages, treeDepth(m.size))
	}
	// Known partners get a first message, even an empty one.
	count := func(lists [][]byte, known []int) (bytes, messages int64) {
		var first int64
		for _, data := range lists {
			n := int64(len(data))
			bytes, first, messages = bytes+n, first+int64(mem.Bit(n > 0)), messages+(n+lengthBytes-1)/slot
		}
		return bytes, messages + max(first, int64(len(known)))
	}
	bytesOut, messagesOut := count(m.rawOut, with.to)
	bytesIn, messagesIn := count(m.rawIn, with.from)
	return traffic{t.addressed + bytesOut, t.bytes + max(bytesOut, bytesIn), t.messages + max(messagesOut, messagesIn)}
}

// ringBytes is about where MPI libraries turn from doubling to a ring for an all-gather.
const ringBytes = 512 << 10

func gatherTraffic(m *member, own, sums int) traffic {
	total, longest := int64(own), own
	for _, data := range m.rawIn {
		total, longest = total+int64(len(data)), max(longest, len(data))
	}
	t := traffic{int64(own) * int64(m.size-1), max(total-int64(own), int64(own*min(1, m.size-1))), treeDepth(m.size)}
	if total >= ringBytes {
		t.messages += windows(total) * int64(m.size-1)
	} else if longest > briefBytes-lengthBytes {
		t.messages += treeDepth(m.size)
	}
	sum := reductionTraffic(m.size, sums)
	return traffic{t.addressed + sum.addressed, t.bytes + sum.bytes, t.messages + sum.messages}
}

func broadcastTraffic(m *member, root, bytes int) traffic {
	calls := 1 + windows(int64(max(0, bytes-(briefBytes-lengthBytes))))
	return traffic{int64(bytes * (m.size - 1) * mem.Bit(m.rank == root)), int64(bytes * min(1, m.size-1)), calls * treeDepth(m.size)}
}
