//go:build mpi

package comm

/*
#cgo !mpicc pkg-config: mpi-c
#include <mpi.h>
#include <stdint.h>
#include <stdlib.h>

// MPI's handles and constants are macros that differ between libraries, so they stay in C.
enum { TAG_DATA = 1, TAG_FAILURE = 2 };

static void pgem_start(int *rank, int *size) {
	int provided;
	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
}

static void pgem_barrier(void) { MPI_Barrier(MPI_COMM_WORLD); }
static void pgem_abort(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

static void pgem_reduce(int64_t *values, int count, int op) {
	MPI_Op ops[] = {MPI_SUM, MPI_MIN, MPI_MAX};
	MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, ops[op], MPI_COMM_WORLD);
}

static void pgem_swap_sizes(int64_t *out, int64_t *in) {
	MPI_Alltoall(out, 1, MPI_INT64_T, in, 1, MPI_INT64_T, MPI_COMM_WORLD);
}

typedef struct { void *data; int bytes, peer, incoming; } pgem_piece;

static void pgem_transfer(pgem_piece *pieces, int count) {
	MPI_Request *requests = malloc(count * sizeof *requests);
	if (!requests) pgem_abort(1);
	for (int i = 0; i < count; i++) {
		pgem_piece p = pieces[i];
		if (p.incoming) MPI_Irecv(p.data, p.bytes, MPI_BYTE, p.peer, TAG_DATA, MPI_COMM_WORLD, &requests[i]);
		else MPI_Isend(p.data, p.bytes, MPI_BYTE, p.peer, TAG_DATA, MPI_COMM_WORLD, &requests[i]);
	}
	for (int i = 0; i < count; i++) MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
	free(requests);
}

static void pgem_post_notice(int peer, int claims) {
	static const int notices[] = {0, 1};
	MPI_Request request;
	MPI_Isend(&notices[claims], 1, MPI_INT, peer, TAG_FAILURE, MPI_COMM_WORLD, &request);
	MPI_Request_free(&request);
}

static int pgem_poll_notice(int *claims) {
	int found = 0;
	MPI_Status status;
	// A probe may look first and take in the waiting messages afterwards, so one is not enough.
	for (int i = 0; i < 16 && !found; i++) MPI_Iprobe(MPI_ANY_SOURCE, TAG_FAILURE, MPI_COMM_WORLD, &found, &status);
	if (!found) return -1;
	MPI_Recv(claims, 1, MPI_INT, status.MPI_SOURCE, TAG_FAILURE, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	return status.MPI_SOURCE;
}
*/
import "C"

import (
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"pgem/internal/base/mem"
)

// maxMessage keeps every count well inside MPI's 32-bit int. Tests lower it.
var maxMessage = 1 << 30

// Library names the MPI library in this binary, and is empty if there is none.
func Library() string {
	var text [C.MPI_MAX_LIBRARY_VERSION_STRING]C.char
	var length C.int
	C.MPI_Get_library_version(&text[0], &length)
	name := C.GoString(&text[0])
	if end := strings.IndexAny(name, ",\n"); end >= 0 {
		name = name[:end]
	}
	return strings.Join(strings.Fields(strings.Replace(name, "Version:", "", 1)), " ")
}

// mpiRank needs no error checks: MPI's default handler aborts the job.
type mpiRank struct {
	member
	sizesOut []int64
	pieces   []C.pgem_piece
	pins     runtime.Pinner
}

// startMPI ties the calling goroutine to its thread for good, as MPI_THREAD_FUNNELED requires.
func startMPI() *mpiRank {
	runtime.LockOSThread()
	skipNetworkProbes()
	var rank, size C.int
	C.pgem_start(&rank, &size)
	return &mpiRank{member: newMember(int(rank), int(size)), sizesOut: make([]int64, size)}
}

func (*mpiRank) Transport() Transport { return MPI }

// exchange is an Alltoallv made of point-to-point messages, which needs no copy into one
// buffer and has no 32-bit offsets.
func (c *mpiRank) exchange(send [][]byte, room func(bytes []int64) [][]byte) {
	for r, data := range send {
		c.sizesOut[r] = int64(len(data))
	}
	C.pgem_swap_sizes((*C.int64_t)(&c.sizesOut[0]), (*C.int64_t)(&c.sizesIn[0]))
	receive := room(c.sizesIn)
	for step := 1; step < c.size; step++ {
		from := (c.rank + c.size - step) % c.size
		c.queue(receive[from], from, true)
	}
	for step := 1; step < c.size; step++ {
		to := (c.rank + step) % c.size
		c.queue(send[to], to, false)
	}
	if len(c.pieces) > 0 {
		C.pgem_transfer(&c.pieces[0], C.int(len(c.pieces)))
	}
	clear(c.pieces)
	c.pieces = c.pieces[:0]
	c.pins.Unpin()
}

func (c *mpiRank) queue(data []byte, peer int, incoming bool) {
	for piece := range slices.Chunk(data, maxMessage) {
		c.pins.Pin(&piece[0])
		c.pieces = append(c.pieces, C.pgem_piece{
			data: unsafe.Pointer(&piece[0]), bytes: C.int(len(piece)),
			peer: C.int(peer), incoming: C.int(mem.Bit(incoming)),
		})
	}
}

func (*mpiRank) reduce(values []int64, op operation) {
	for piece := range slices.Chunk(values, maxMessage/8) {
		C.pgem_reduce((*C.int64_t)(&piece[0]), C.int(len(piece)), C.int(op))
	}
}

func (*mpiRank) barrier()         { C.pgem_barrier() }
func (*mpiRank) finalize()        { C.MPI_Finalize() }
func (*mpiRank) abort(status int) { C.pgem_abort(C.int(status)) }

func (*mpiRank) postNotice(peer int, claims bool) {
	C.pgem_post_notice(C.int(peer), C.int(mem.Bit(claims)))
}

func (*mpiRank) pollNotice() (peer int, claims, found bool) {
	var flag C.int
	peer = int(C.pgem_poll_notice(&flag))
	return peer, flag != 0, peer >= 0
}
