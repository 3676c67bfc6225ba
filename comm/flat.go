package comm

import (
	"unsafe"

	"pgem/internal/base/mem"
)

// flatBuffers serve all flat collectives of a Comm, whatever their type, so that their pages are
// touched for the first time only once.
type flatBuffers struct {
	out, in []uint64
	starts  []int
}

// view returns n elements in store, which it enlarges if it must.
func view[T any](store *[]uint64, n int) []T {
	var element T
	*store = mem.Resize(*store, n*int(unsafe.Sizeof(element))/8+1)
	return mem.Cast[T](*store)[:n]
}

// SendBuffer returns room for n elements, valid until the next call. Its contents are unspecified.
func SendBuffer[T any](c Comm, n int) []T { return view[T](&c.base().flat.out, n) }

// ExchangeFlat is for data that is used at once. It sends each rank r, this one included, the part of
// send that ends at ends[r], and replaces each of sums with its sum over all ranks. What came from r is
// received[starts[r]:starts[r+1]], until the next ExchangeFlat or GatherFlat. Collective.
func ExchangeFlat[T any](c Comm, with Partners, send []T, ends []int, sums []int64) (received []T, starts []int) {
	m, start := c.base(), 0
	for r, end := range ends {
		m.rawOut[r], start = mem.Cast[byte](send[start:end]), end
	}
	own := m.rawOut[m.rank]
	m.rawOut[m.rank] = nil
	exchange(c, with, sums, func(bytes []int64) [][]byte {
		received = layOut[T](m, bytes, own)
		return m.rawIn
	})
	return received, m.flat.starts
}

// GatherFlat is Gather with the sums of ExchangeFlat, and into the same buffer. Collective.
func GatherFlat[T any](c Comm, values []T, sums []int64) [][]T {
	m, lists := c.base(), make([][]T, c.Size())
	gather(c, mem.Cast[byte](values), sums, func(bytes []int64) [][]byte {
		received := layOut[T](m, bytes, nil)
		for r := range lists {
			lists[r] = received[m.flat.starts[r]:m.flat.starts[r+1]]
		}
		return m.rawIn
	})
	lists[m.rank] = values
	return lists
}

// layOut points rawIn at consecutive parts of the flat buffer, with a copy of own at this rank's place.
func layOut[T any](m *member, bytes []int64, own []byte) []T {
	var element T
	starts := mem.Resize(m.flat.starts, m.size+1)
	starts[0] = 0
	for r, n := range bytes {
		if r == m.rank {
			n = int64(len(own))
		}
		starts[r+1] = starts[r] + int(n)/int(unsafe.Sizeof(element))
	}
	all := view[T](&m.flat.in, starts[m.size])
	for r := range m.rawIn {
		m.rawIn[r] = mem.Cast[byte](all[starts[r]:starts[r+1]])
	}
	copy(m.rawIn[m.rank], own)
	m.flat.starts, m.rawIn[m.rank] = starts, nil
	return all
}
