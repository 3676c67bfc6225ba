/* pgem's own calls: equal parts, normalized-cut clusters, communities and scores, of a graph in
 * compressed sparse rows or a list of edges, which one process holds, or the ranks of a communicator.
 *
 * The calls only read the graph's arrays, and keep nothing. They may come from any thread. This header
 * needs no mpi.h, and is the same for every idx_t. docs/c-library.md has examples. */
#ifndef PGEM_H
#define PGEM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* It rises with any change to the layout of a struct below. */
#define PGEM_ABI_VERSION 2

/* What a call returns, on every rank alike. */
enum { PGEM_OK = 0, PGEM_BAD_INPUT = 1, PGEM_CANCELLED = 2, PGEM_FAILED = 3 };

enum { PGEM_INT32 = 1, PGEM_INT64 = 2, PGEM_FLOAT32 = 3, PGEM_FLOAT64 = 4 };

/* An array with its element type. A null array is left out. */
typedef struct {
	const void *data;
	int type;
} pgem_array;

/* This rank's vertices, which follow those of the ranks before it. A zero field is its default.
 * Loops and edges of weight 0 are dropped, and a repeated neighbour's weights add up. */
typedef struct {
	int64_t vertices;
	pgem_array offsets;        /* vertices + 1 integers, from base */
	pgem_array neighbors;      /* integers: vertices of the whole graph, from base */
	pgem_array edge_weights;   /* parallel to neighbors */
	pgem_array vertex_weights; /* constraints for each vertex */
	pgem_array vertex_sizes;   /* the cost of sending a vertex to another part */
	int constraints;           /* 1 by default */
	int base;                  /* 0 or 1. Labels start at 0 in both cases. */
	/* If set, an edge need not be listed at both its ends, and the heavier direction counts.
	 * Otherwise a graph that is not symmetric is an error. */
	int directed;
	/* If set, the call is collective over comm, which is MPI_Comm_c2f of a communicator. */
	int distributed;
	int comm;
	/* If given, sources replaces offsets: edge i runs from sources[i] to neighbors[i]. A rank may list any
	 * edges of the graph, in any order. It needs directed. */
	pgem_array sources;
	int64_t edges;
} pgem_graph;

/* Start from pgem_default_options. A field means what the command's flag of that name does, and a
 * call ignores those of other calls. All ranks give the same, but for threads and cancel. */
typedef struct {
	int64_t k; /* the number of parts or clusters */
	uint64_t seed;
	const char *preset;    /* "fast" or "strong"; pgem_cluster also has "paper", and pgem_communities none */
	const char *objective; /* "cut" or "volume" for pgem_partition, "modularity" or "cpm" for leiden */
	int refine;            /* start from the labels that are passed in, as with --initial */

	/* pgem_partition */
	int contiguous;
	int best_effort;
	const char *balance; /* such as "vertices,edges" */
	double imbalance;
	double min_weight; /* 0 for the default, and negative for none */
	double migration_cost;
	const double *imbalances; /* one for each balanced weight, in place of imbalance */
	int64_t imbalances_length;
	const double *targets; /* the shares of the k parts: once, or for each balanced weight in turn */
	int64_t targets_length;

	/* pgem_cluster */
	double spread;

	/* pgem_communities */
	const char *method; /* "leiden", "lrw", "ppc" or "eslrw" */
	double resolution;  /* of leiden */

	/* For a graph that is not distributed. 0 stands for PGEM_THREADS, or else one in a rank of an
	 * MPI job, or else the cores that the calling thread may use. */
	int threads;
	/* Another thread, or a signal handler, ends the call by setting this to 1 on any rank. */
	const volatile int *cancel;
} pgem_options;

/* The measures of the command's report, the same on every rank. */
typedef struct {
	int64_t clusters;
	int64_t smallest, largest; /* in vertices */
	double edge_cut, ncut, modularity, within, mean_conductance;
} pgem_scores;

void pgem_default_options(pgem_options *options);

/* Each fills in a label for each of this rank's vertices. options and scores may be null. */

/* k parts of equal weight with a low edge cut, as from pgem partition. */
int pgem_partition(const pgem_graph *graph, const pgem_options *options, int32_t *labels, pgem_scores *scores);
/* k clusters of low normalized cut, as from pgem gem. */
int pgem_cluster(const pgem_graph *graph, const pgem_options *options, int32_t *labels, pgem_scores *scores);
/* As many communities as the method finds. */
int pgem_communities(const pgem_graph *graph, const pgem_options *options, int32_t *labels, pgem_scores *scores);

/* Measures the given labels, as pgem eval does. */
int pgem_score(const pgem_graph *graph, const pgem_options *options, const int32_t *labels, pgem_scores *scores);

/* The error of this thread's last call, or else its warnings, one a line. It also serves the calls of
 * METIS and ParMETIS. It is never null, and lasts until the thread's next call. */
const char *pgem_message(void);

/* The commit, the compiler and the MPI library, as pgem version prints them. */
const char *pgem_version(void);
/* The PGEM_ABI_VERSION of the library, for callers that load it at run time. */
int pgem_abi_version(void);
/* Whether the library can take distributed graphs. */
int pgem_has_mpi(void);

#ifdef __cplusplus
}
#endif
#endif
