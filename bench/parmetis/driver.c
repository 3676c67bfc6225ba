/* Partitions a METIS graph file with ParMETIS_V3_PartKway, for `pgem bench compare`.
 * docs/bench.md says how to build it.
 *
 *   mpirun -np 4 ./pgem-parmetis GRAPH K LABELS IMBALANCE SEED
 *
 * Each rank reads and keeps an equal run of the vertices. Rank 0 writes one label a line, and
 * prints the seconds and the peak memory as one JSON object. */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include <mpi.h>
#include <parmetis.h>

#ifdef SCOTCH_METIS_RETURN /* PT-Scotch's header of the same name */
typedef SCOTCH_Num idx_t;
typedef float real_t;
static int is_scotch(void) { return 1; }
#else
/* Debian's libparmetis is PT-Scotch, so the linker may find it behind the real header. */
extern int SCOTCH_ParMETIS_V3_PartKway(void) __attribute__((weak));
static int is_scotch(void) { return SCOTCH_ParMETIS_V3_PartKway != NULL; }
#endif

#define LARGEST_INDEX (sizeof(idx_t) == 4 ? INT32_MAX : INT64_MAX)

static int rank, ranks;

static void fail(const char *format, ...) {
  char message[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  fprintf(stderr, "pgem-parmetis: %s\n", message);
  MPI_Abort(MPI_COMM_WORLD, 1);
  exit(1);
}

static void *resize(void *memory, size_t count, size_t size) {
  memory = realloc(memory, (count + 1) * size);
  if (!memory) fail("out of memory");
  return memory;
}

typedef struct {
  idx_t *items;
  size_t length, room;
} List;

static void append(List *list, int64_t value) {
  if (value > LARGEST_INDEX) fail("%" PRId64 " is too large for this library's 32-bit idx_t", value);
  if (list->length == list->room) {
    list->room = 2 * list->room + 1024;
    list->items = resize(list->items, list->room, sizeof(idx_t));
  }
  list->items[list->length++] = (idx_t)value;
}

typedef struct {
  FILE *file;
  char *line, *cursor;
  size_t room;
  int64_t offset; /* of the next line */
} Reader;

static int next_line(Reader *in) {
  ssize_t length = getline(&in->line, &in->room, in->file);
  if (length < 0 && !feof(in->file)) fail("cannot read the graph: %s", strerror(errno));
  if (length < 0) return 0;
  in->offset += length;
  in->cursor = in->line;
  return 1;
}

static void next_row(Reader *in) {
  do {
    if (!next_line(in)) fail("the graph has fewer rows than vertices");
  } while (in->line[0] == '%');
}

/* Moves to the first line that starts at or after a positive offset. */
static void seek_line(Reader *in, int64_t offset) {
  in->offset = offset - 1;
  if (fseeko(in->file, in->offset, SEEK_SET)) fail("cannot seek in the graph: %s", strerror(errno));
  next_line(in);
}

/* Returns the row's next number, or -1 at its end. strtoll would take most of the reading time. */
static int64_t next_number(Reader *in) {
  char *at = in->cursor;
  while (*at == ' ' || *at == '\t' || *at == '\r') at++;
  if (*at == '\n' || *at == '\0') return -1;
  if (*at < '0' || *at > '9') fail("the graph holds something other than whole numbers");
  int64_t value = 0;
  for (; *at >= '0' && *at <= '9'; at++) {
    if (value >= INT64_MAX / 10) fail("the graph holds a number that is too large");
    value = 10 * value + (*at - '0');
  }
  in->cursor = at;
  return value;
}

static int64_t next_weight(Reader *in) {
  int64_t weight = next_number(in);
  if (weight < 0) fail("a row of the graph lacks a weight");
  return weight;
}

/* The start of one of `ranks` nearly equal shares of a total. */
static int64_t share_start(int64_t total, int share) { return total / ranks * share + total % ranks * share / ranks; }

/* Moves from the first row to a given one. Each rank counts the rows in one share of the
 * bytes, so none has to read the whole file. Collective. */
static void seek_row(Reader *in, int64_t row) {
  int64_t body = in->offset, own = 0, *counts = resize(NULL, ranks, sizeof *counts);
  if (fseeko(in->file, 0, SEEK_END)) fail("cannot seek in the graph: %s", strerror(errno));
  int64_t bytes = ftello(in->file) - body, end = body + share_start(bytes, rank + 1);
  if (rank < ranks - 1) { /* nobody skips the last share */
    seek_line(in, body + share_start(bytes, rank));
    while (in->offset < end && next_line(in)) own += in->line[0] != '%';
  }
  MPI_Allgather(&own, 1, MPI_INT64_T, counts, 1, MPI_INT64_T, MPI_COMM_WORLD);
  int share = 0;
  for (; share < ranks - 1 && row >= counts[share]; share++) row -= counts[share];
  seek_line(in, body + share_start(bytes, share));
  for (; row > 0; row--) next_row(in);
  free(counts);
}

/* One rank's part of the graph, in ParMETIS's names. */
typedef struct {
  List vtxdist, xadj, adjncy, vwgt, adjwgt;
  idx_t wgtflag, ncon;
} Graph;

/* Collective. */
static Graph read_graph(const char *path) {
  Reader in = {.file = fopen(path, "r")};
  if (!in.file) fail("cannot open %s: %s", path, strerror(errno));
  setvbuf(in.file, NULL, _IOFBF, 1 << 20);
  next_row(&in);
  int64_t vertices = next_number(&in), edges = next_number(&in), format = next_number(&in), ncon = next_number(&in);
  if (edges < 0) fail("%s has no METIS header", path);
  if (vertices < ranks) fail("ParMETIS needs a vertex for each rank");
  int has_sizes = format / 100 == 1, has_vertex_weights = format / 10 % 10 == 1, has_edge_weights = format % 10 == 1;

  Graph g = {.wgtflag = 2 * has_vertex_weights + has_edge_weights, .ncon = has_vertex_weights && ncon > 1 ? ncon : 1};
  for (int r = 0; r <= ranks; r++) append(&g.vtxdist, share_start(vertices, r));
  seek_row(&in, g.vtxdist.items[rank]);
  append(&g.xadj, 0);
  for (idx_t v = g.vtxdist.items[rank]; v < g.vtxdist.items[rank + 1]; v++) {
    next_row(&in);
    if (has_sizes) next_weight(&in);
    for (idx_t c = 0; has_vertex_weights && c < g.ncon; c++) append(&g.vwgt, next_weight(&in));
    for (int64_t neighbor; (neighbor = next_number(&in)) >= 0;) {
      if (neighbor < 1 || neighbor > vertices) fail("the graph has no vertex %" PRId64, neighbor);
      append(&g.adjncy, neighbor - 1);
      if (has_edge_weights) append(&g.adjwgt, next_weight(&in));
    }
    append(&g.xadj, g.adjncy.length);
  }
  /* ParMETIS refuses null arrays, even on a rank whose vertices have no edges. */
  append(&g.adjncy, 0);
  if (has_edge_weights) append(&g.adjwgt, 0);
  free(in.line);
  fclose(in.file);
  return g;
}

/* Returns the labels of this rank's vertices. Collective. */
static idx_t *partition(Graph *g, idx_t parts, double imbalance, idx_t seed) {
  if (is_scotch() && g->ncon > 1) fail("PT-Scotch takes only one weight for each vertex");
  size_t shares = (size_t)parts * g->ncon;
  real_t *tpwgts = resize(NULL, shares, sizeof *tpwgts), *ubvec = resize(NULL, g->ncon, sizeof *ubvec);
  for (size_t i = 0; i < shares; i++) tpwgts[i] = (real_t)1 / parts;
  for (idx_t c = 0; c < g->ncon; c++) ubvec[c] = 1 + imbalance;
  idx_t numflag = 0, options[] = {1, 0, seed, 0}, cut, *labels = resize(NULL, g->xadj.length, sizeof *labels);
  MPI_Comm world = MPI_COMM_WORLD;
  int status = ParMETIS_V3_PartKway(g->vtxdist.items, g->xadj.items, g->adjncy.items, g->vwgt.items, g->adjwgt.items,
                                    &g->wgtflag, &numflag, &g->ncon, &parts, tpwgts, ubvec, options, &cut, labels, &world);
  if (status != METIS_OK) fail("ParMETIS_V3_PartKway returned %d", status);
  free(tpwgts);
  free(ubvec);
  return labels;
}

/* Rank 0 takes the others' labels in turn. They fit its own array, which has one to spare. Collective. */
static void write_labels(const char *path, const Graph *g, idx_t *labels) {
  MPI_Datatype type = sizeof(idx_t) == 4 ? MPI_INT32_T : MPI_INT64_T;
  const idx_t *starts = g->vtxdist.items;
  if (starts[1] >= INT32_MAX) fail("too many vertices for each rank");
  if (rank > 0) {
    MPI_Send(labels, starts[rank + 1] - starts[rank], type, 0, 0, MPI_COMM_WORLD);
    return;
  }
  FILE *out = fopen(path, "w");
  if (!out) fail("cannot write %s: %s", path, strerror(errno));
  for (int r = 0; r < ranks; r++) {
    int count = starts[r + 1] - starts[r];
    if (r > 0) MPI_Recv(labels, count, type, r, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (int v = 0; v < count; v++) fprintf(out, "%" PRId64 "\n", (int64_t)labels[v]);
  }
  if (ferror(out) || fclose(out)) fail("cannot write %s: %s", path, strerror(errno));
}

/* Prefers Linux's own figure, since getrusage there starts from the launcher's peak. */
static int64_t peak_resident_bytes(void) {
  int64_t kibibytes = 0;
  char line[256];
  FILE *status = fopen("/proc/self/status", "r");
  while (status && !kibibytes && fgets(line, sizeof line, status)) sscanf(line, "VmHWM: %" SCNd64, &kibibytes);
  if (status) fclose(status);
  struct rusage usage;
  if (!kibibytes && !getrusage(RUSAGE_SELF, &usage)) kibibytes = usage.ru_maxrss;
  return kibibytes * 1024;
}

static double time_when_all_arrive(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  return MPI_Wtime();
}

static void print_library(void) {
  printf("{\"library\":\"%s\",\"version\":\"", is_scotch() ? "PT-Scotch" : "ParMETIS");
#ifdef PARMETIS_SUBMINOR_VERSION
  if (!is_scotch()) printf("%d.%d.%d, ", PARMETIS_MAJOR_VERSION, PARMETIS_MINOR_VERSION, PARMETIS_SUBMINOR_VERSION);
#endif
  printf("%d-bit\"}\n", (int)(8 * sizeof(idx_t)));
}

int main(int argc, char **argv) {
  if (argc == 2 && !strcmp(argv[1], "--version")) {
    print_library();
    return 0;
  }
  if (argc != 6 || atoi(argv[2]) < 1 || !(atof(argv[4]) > 0)) {
    fprintf(stderr, "usage: pgem-parmetis GRAPH K LABELS IMBALANCE SEED, as in: g.graph 16 g.part 0.03 1\n");
    return 2;
  }
  /* PT-Scotch would otherwise give each rank a thread for every core. */
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 0);
  int provided;
  MPI_Init_thread(&argc, &argv, is_scotch() ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  double started = time_when_all_arrive();
  Graph g = read_graph(argv[1]);
  double loaded = time_when_all_arrive();
  idx_t *labels = partition(&g, atoi(argv[2]), atof(argv[4]), atoi(argv[5]));
  double partitioned = time_when_all_arrive();
  write_labels(argv[3], &g, labels);

  int64_t own = peak_resident_bytes(), total;
  MPI_Reduce(&own, &total, 1, MPI_INT64_T, MPI_SUM, 0, MPI_COMM_WORLD);
  if (rank == 0)
    printf("\n{\"ranks\":%d,\"read_seconds\":%.6f,\"compute_seconds\":%.6f,\"peak_rss_bytes\":%" PRId64 "}\n", ranks,
           loaded - started, partitioned - loaded, total);
  MPI_Finalize();
  return 0;
}
