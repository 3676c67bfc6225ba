//go:build mpi

package comm

// #include "mpi_link.h"
import "C"

import (
	"errors"
	"runtime"

	"pgem/internal/base/mem"
)

// Handle names an MPI communicator as MPI_Comm_c2f does, which is an integer in every library.
type Handle int

// Join runs body on the ranks of a communicator that belongs to the caller, who starts and ends
// MPI. It works on a duplicate, and calls MPI from the calling thread alone. Collective.
//
// It never aborts. If body fails or panics on any rank, every rank returns the error of the
// lowest such rank, and the caller's communicator stays usable. MPI cannot cancel a collective,
// so a failure that the ranks do not meet in step costs the duplicate and its few MiB of buffers.
func Join(handle Handle, body func(Comm) error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	return protect(Alone(), func(Comm) error { return join(handle, body) })
}

// join tells of failures on a second duplicate, which no abandoned collective can block.
func join(handle Handle, body func(Comm) error) error {
	duplicate := func(control *C.pgem_link) *mpiRank {
		link := newLink(control)
		check(C.pgem_duplicate(link, C.MPI_Fint(handle)))
		return open(link, &meter{})
	}
	control := duplicate(nil)
	defer C.pgem_close(control.link)
	c := duplicate(control.link)

	err := protect(c, body)
	interrupted := errors.Is(err, abandoned{})
	_, broken := errors.AsType[transportError](err)
	if interrupted {
		err = nil
	}
	if err != nil {
		for _, peer := range control.others {
			control.postNotice(peer, false)
		}
	}
	counts := Sum(control, int64(mem.Bit(err != nil)), int64(mem.Bit(interrupted || broken)))
	for unread := int(counts[0]) - mem.Bit(err != nil); unread > 0; {
		_, _, found := control.pollNotice()
		unread -= mem.Bit(found)
	}
	// Ranks that ended out of step may have left messages, which the next duplicate could be handed.
	taken := c.Counters().Collectives
	if extremes := Max(control, taken, -taken); counts[1] == 0 && extremes[0] == -extremes[1] {
		C.pgem_close(c.link)
	}
	return Agree(control, err)
}

func (c *mpiRank) handle() Handle { return Handle(C.pgem_handle(c.link)) }
