// A profiling layer that aborts unless every buffer that MPI is handed lies in memory from
// MPI_Alloc_mem. At MPI_Finalize each rank prints "buffers: N checked".
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { REGIONS = 64 };

static struct { const char *start, *end; } regions[REGIONS];
static long checked;

int MPI_Alloc_mem(MPI_Aint size, MPI_Info info, void *base) {
	int code = PMPI_Alloc_mem(size, info, base), i = 0;
	while (regions[i].start) i++;
	regions[i].start = *(char **)base, regions[i].end = regions[i].start + size;
	return code;
}

int MPI_Free_mem(void *base) {
	for (int i = 0; i < REGIONS; i++)
		if (regions[i].start == base) regions[i].start = regions[i].end = NULL;
	return PMPI_Free_mem(base);
}

static void check(const char *call, const void *buffer, long count, MPI_Datatype type) {
	if (buffer == MPI_IN_PLACE || count == 0) return;
	int width;
	PMPI_Type_size(type, &width);
	const char *start = buffer, *end = start + count * width;
	checked++;
	for (int i = 0; i < REGIONS; i++)
		if (regions[i].start <= start && end <= regions[i].end) return;
	fprintf(stderr, "buffers: %s was handed %ld foreign bytes\n", call, count * width);
	abort();
}

static int size(MPI_Comm c) {
	int n;
	PMPI_Comm_size(c, &n);
	return n;
}

static long extent(const int *counts, const int *starts, MPI_Comm c) {
	long end = 0;
	for (int i = 0; i < size(c); i++)
		if (starts[i] + counts[i] > end) end = starts[i] + counts[i];
	return end;
}

#define LIST(...) __VA_ARGS__
#define WRAP(name, parameters, arguments, checks) \
	int MPI_##name parameters {                   \
		const char *call = #name;                 \
		checks;                                   \
		return PMPI_##name arguments;             \
	}
#define WRAP_BOTH(blocking, immediate, parameters, arguments, checks) \
	WRAP(blocking, parameters, arguments, checks)                     \
	WRAP(immediate, (LIST parameters, MPI_Request *q), (LIST arguments, q), checks)

#define SEND(name) \
	WRAP(name, (const void *b, int n, MPI_Datatype t, int peer, int tag, MPI_Comm c, MPI_Request *q), (b, n, t, peer, tag, c, q), check(call, b, n, t))
SEND(Isend)
SEND(Issend)
WRAP(Irecv, (void *b, int n, MPI_Datatype t, int peer, int tag, MPI_Comm c, MPI_Request *q), (b, n, t, peer, tag, c, q), check(call, b, n, t))
WRAP(Recv, (void *b, int n, MPI_Datatype t, int peer, int tag, MPI_Comm c, MPI_Status *s), (b, n, t, peer, tag, c, s), check(call, b, n, t))
WRAP_BOTH(Bcast, Ibcast, (void *b, int n, MPI_Datatype t, int root, MPI_Comm c), (b, n, t, root, c), check(call, b, n, t))
WRAP_BOTH(Allreduce, Iallreduce, (const void *s, void *r, int n, MPI_Datatype t, MPI_Op op, MPI_Comm c), (s, r, n, t, op, c),
          (check(call, s, n, t), check(call, r, n, t)))
WRAP_BOTH(Allgather, Iallgather, (const void *s, int sn, MPI_Datatype st, void *r, int rn, MPI_Datatype rt, MPI_Comm c), (s, sn, st, r, rn, rt, c),
          (check(call, s, sn, st), check(call, r, (long)rn * size(c), rt)))
WRAP_BOTH(Allgatherv, Iallgatherv, (const void *s, int sn, MPI_Datatype st, void *r, const int *rn, const int *ra, MPI_Datatype rt, MPI_Comm c),
          (s, sn, st, r, rn, ra, rt, c), (check(call, s, sn, st), check(call, r, extent(rn, ra, c), rt)))

int MPI_Finalize(void) {
	fprintf(stderr, "buffers: %ld checked\n", checked);
	return PMPI_Finalize();
}
