//go:build mpi

package comm

// #include "mpi_link.h"
import "C"

import (
	"encoding/binary"
	"slices"

	"pgem/internal/base/mem"
)

// All data passes through the link's buffers, a bounded piece at a time. So MPI never registers
// a page that Go may give back, and no count nears its limit of 2^31.

// putFirst writes the length of data and as much of it as fits, and returns the bytes used.
func putFirst(buffer, data []byte) int {
	binary.NativeEndian.PutUint64(buffer, uint64(len(data)))
	return lengthBytes + copy(buffer[lengthBytes:], data)
}

func lengthIn(buffer []byte) int64 { return int64(binary.NativeEndian.Uint64(buffer)) }

// reduceExcess sums the values that are too many to ride on another collective, and returns the rest.
func (c *mpiRank) reduceExcess(sums []int64) []int64 {
	excess := max(0, len(sums)-windowBytes/8)
	c.reduce(sums[:excess], opSum)
	return sums[excess:]
}

// exchange needs no round for the lengths: they lead the first message to each peer. A piece
// takes the slot of its place in the list.
func (c *mpiRank) exchange(send [][]byte, with Partners, sums []int64, room allocator) {
	sums = c.reduceExcess(sums)
	slot, to := with.slot(&c.member), with.to
	c.link.slot = C.int(slot)
	slotAt := func(pool []byte, i int) []byte { return pool[i*slot:][:slot] }
	if !with.known {
		to = c.others
	}
	sends, receives := c.sends[:0], c.receives[:0]
	for _, rank := range to {
		if with.known || len(send[rank]) > 0 {
			sends = append(sends, C.pgem_piece{C.int(rank), C.int(putFirst(slotAt(c.out, len(sends)), send[rank]))})
		}
	}
	for _, rank := range with.from {
		receives = append(receives, C.pgem_piece{C.int(rank), C.int(slot)})
	}
	copy(c.window, mem.Cast[byte](sums))
	if with.known {
		c.wait(func() C.int {
			return C.pgem_exchange(c.link, C.int(len(sends)), C.int(len(receives)), C.int(len(sums)))
		})
	} else {
		c.wait(func() C.int { return C.pgem_exchange_sparse(c.link, C.int(len(sends)), C.int(len(sums))) })
		receives = c.receives[:c.link.senders]
	}
	copy(mem.Cast[byte](sums), c.window)

	clear(c.sizesIn)
	for i, p := range receives {
		c.sizesIn[p.peer] = lengthIn(slotAt(c.in, i))
	}
	receive := room(c.sizesIn)
	for i, p := range receives {
		copy(receive[p.peer], slotAt(c.in, i)[lengthBytes:])
	}
	for done := slot - lengthBytes; ; done += slot {
		sends, receives = nextPieces(sends, send, done, slot), nextPieces(receives, receive, done, slot)
		if len(sends)+len(receives) == 0 {
			return
		}
		for i, p := range sends {
			copy(slotAt(c.out, i), send[p.peer][done:])
		}
		c.wait(func() C.int { return C.pgem_exchange(c.link, C.int(len(sends)), C.int(len(receives)), 0) })
		for i, p := range receives {
			copy(receive[p.peer][done:], slotAt(c.in, i))
		}
	}
}

// nextPieces replaces each piece with the one after it, if its peer's data is longer than done.
func nextPieces(pieces []C.pgem_piece, data [][]byte, done, slot int) []C.pgem_piece {
	next := pieces[:0]
	for _, p := range pieces {
		if left := len(data[p.peer]) - done; left > 0 {
			next = append(next, C.pgem_piece{p.peer, C.int(min(left, slot))})
		}
	}
	return next
}

func (c *mpiRank) gather(own []byte, sums []int64, room allocator) {
	sums = c.reduceExcess(sums)
	copy(c.out, mem.Cast[byte](sums))
	brief := func(rank int) []byte { return c.window[rank*briefBytes:][:briefBytes] }
	putFirst(brief(c.rank), own)
	c.wait(func() C.int { return C.pgem_gather(c.link, briefBytes, C.int(len(sums))) })
	copy(mem.Cast[byte](sums), c.out)
	for rank := range c.sizesIn {
		c.sizesIn[rank] = lengthIn(brief(rank))
	}
	all := room(c.sizesIn)
	for rank, data := range all {
		copy(data, brief(rank)[lengthBytes:])
	}
	for done := int64(briefBytes - lengthBytes); ; {
		unfinished := 0
		for _, size := range c.sizesIn {
			unfinished += mem.Bit(size > done)
		}
		if unfinished == 0 {
			return
		}
		share, start := int64(len(c.window)/unfinished), C.int(0)
		for rank, size := range c.sizesIn {
			c.counts[rank], c.starts[rank] = C.int(max(0, min(share, size-done))), start
			start += c.counts[rank]
		}
		part := func(rank int) []byte { return c.window[c.starts[rank]:][:c.counts[rank]] }
		copy(part(c.rank), own[min(done, int64(len(own))):])
		c.wait(func() C.int { return C.pgem_gather_varied(c.link) })
		for rank, data := range all {
			copy(data[min(done, int64(len(data))):], part(rank))
		}
		done += share
	}
}

func (c *mpiRank) broadcast(root int, data []byte, room allocator) {
	send := func(bytes int) { c.wait(func() C.int { return C.pgem_broadcast(c.link, C.int(bytes), C.int(root)) }) }
	putFirst(c.window[:briefBytes], data)
	send(briefBytes)
	if c.rank != root {
		clear(c.sizesIn)
		c.sizesIn[root] = lengthIn(c.window)
		data = room(c.sizesIn)[root]
		copy(data, c.window[lengthBytes:briefBytes])
	}
	for piece := range slices.Chunk(data[min(len(data), briefBytes-lengthBytes):], windowBytes) {
		if c.rank == root {
			copy(c.window, piece)
		}
		if send(len(piece)); c.rank != root {
			copy(piece, c.window)
		}
	}
}

func (c *mpiRank) reduce(values []int64, op operation) {
	for piece := range slices.Chunk(mem.Cast[byte](values), windowBytes) {
		copy(c.window, piece)
		c.wait(func() C.int { return C.pgem_reduce(c.link, C.int(len(piece)/8), C.int(op)) })
		copy(piece, c.window)
	}
}
