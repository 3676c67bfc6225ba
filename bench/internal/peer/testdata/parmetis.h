/* A stand-in for ParMETIS that shows what the driver passes. Each vertex's label is its rank. */
#include <stdint.h>
#include <stdio.h>

#include <mpi.h>

typedef int32_t idx_t;
typedef float real_t;
#define METIS_OK 1

static int ParMETIS_V3_PartKway(idx_t *vtxdist, idx_t *xadj, idx_t *adjncy, idx_t *vwgt, idx_t *adjwgt, idx_t *wgtflag,
                                idx_t *numflag, idx_t *ncon, idx_t *nparts, real_t *tpwgts, real_t *ubvec,
                                idx_t *options, idx_t *edgecut, idx_t *part, MPI_Comm *comm) {
  int rank;
  MPI_Comm_rank(*comm, &rank);
  idx_t vertices = vtxdist[rank + 1] - vtxdist[rank];
  for (idx_t v = 0; v < vertices; v++) part[v] = rank;
  printf("rank %d has %d arcs, with options %d\n", rank, xadj[vertices], options[1]);
  fflush(stdout);
  return METIS_OK;
}
