/* Partitions a METIS graph file with ParMETIS_V3_PartKway, for `pgem bench compare`.
 * docs/bench.md says how to build it.
 *
 *   mpirun -np 4 ./pgem-parmetis GRAPH K LABELS IMBALANCE SEED [two-hop]
 *
 * Each rank reads and keeps a run of the vertices with an equal share of the arcs. Rank 0 writes
 * one label a line, and prints the seconds, the peak memory and the nodes as one JSON object. */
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

/* Two-hop matching keeps a graph with hubs shrinking. Release 4.0.3 lacks it; later sources, which
 * bear the same number, take it among the debugging options. It is a choice, since on some graphs it
 * cuts more, and on some the library then loops for ever in its contraction. */
#ifdef PARMETIS_DBGLVL_TWOHOP
enum { TWO_HOP = PARMETIS_DBGLVL_TWOHOP };
#else
enum { TWO_HOP = 0 };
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

/* How the rows of a file are written, and where they are. */
typedef struct {
  int64_t vertices, start, bytes;
  int leading_numbers, numbers_per_arc;
} Body;

/* A place among the rows, by what comes before it. */
typedef struct {
  int64_t rows, arcs;
} Position;

/* Moves a position past the line that was just read. */
static void pass_line(Reader *in, const Body *body, Position *at) {
  if (in->line[0] == '%') return;
  int64_t numbers = -body->leading_numbers;
  while (next_number(in) >= 0) numbers++;
  at->rows++;
  at->arcs += numbers > 0 ? numbers / body->numbers_per_arc : 0;
}

/* Returns the position of each rank's share of the bytes, and then that of the end. Each rank
 * reads only its share. Collective. */
static Position *index_shares(Reader *in, const Body *body) {
  Position own = {0, 0}, *index = resize(NULL, ranks + 1, sizeof *index);
  seek_line(in, body->start + share_start(body->bytes, rank));
  int64_t end = body->start + share_start(body->bytes, rank + 1);
  while (in->offset < end && next_line(in)) pass_line(in, body, &own);
  index[0] = (Position){0, 0};
  MPI_Allgather(&own, 2, MPI_INT64_T, index + 1, 2, MPI_INT64_T, MPI_COMM_WORLD);
  for (int r = 1; r <= ranks; r++) {
    index[r].rows += index[r - 1].rows;
    index[r].arcs += index[r - 1].arcs;
  }
  return index;
}

static int is_short_of(Position at, Position goal) { return at.rows < goal.rows || at.arcs < goal.arcs; }

/* Moves to the first row that has at least the goal's rows and arcs before it, and returns its number. */
static int64_t seek_row(Reader *in, const Body *body, const Position *index, Position goal) {
  int share = 0;
  while (share < ranks - 1 && is_short_of(index[share + 1], goal)) share++;
  Position at = index[share];
  seek_line(in, body->start + share_start(body->bytes, share));
  while (is_short_of(at, goal) && next_line(in)) pass_line(in, body, &at);
  return at.rows;
}

/* Returns the first vertex of each rank, and moves to this rank's. Many files list their hubs
 * first, so equal numbers of vertices would leave most of the work to one rank. Collective. */
static List split_by_arcs(Reader *in, const Body *body) {
  Position *index = index_shares(in, body);
  int64_t own = seek_row(in, body, index, (Position){.arcs = share_start(index[ranks].arcs, rank)});
  int64_t *firsts = resize(NULL, ranks, sizeof *firsts);
  MPI_Allgather(&own, 1, MPI_INT64_T, firsts, 1, MPI_INT64_T, MPI_COMM_WORLD);
  List vtxdist = {0};
  for (int r = 0; r < ranks; r++) { /* ParMETIS needs a vertex on each rank */
    if (r > 0 && firsts[r] <= firsts[r - 1]) firsts[r] = firsts[r - 1] + 1;
    if (firsts[r] > body->vertices - (ranks - r)) firsts[r] = body->vertices - (ranks - r);
    append(&vtxdist, firsts[r]);
  }
  append(&vtxdist, body->vertices);
  seek_row(in, body, index, (Position){.rows = firsts[rank]});
  free(firsts);
  free(index);
  return vtxdist;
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
  if (fseeko(in.file, 0, SEEK_END)) fail("cannot seek in the graph: %s", strerror(errno));
  Body body = {.vertices = vertices, .start = in.offset, .bytes = ftello(in.file) - in.offset,
               .leading_numbers = has_sizes + has_vertex_weights * g.ncon, .numbers_per_arc = 1 + has_edge_weights};
  g.vtxdist = split_by_arcs(&in, &body);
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

/* Returns equal shares for the parts. ParMETIS adds them up in real_t, and wants 1 within 0.001,
 * which tens of thousands of rounded floats can miss. Those are replaced by the steps between the
 * rounded multiples of a share, whose sum is exact. */
static real_t *target_weights(idx_t parts, idx_t ncon) {
  real_t share = (real_t)1 / parts, sum = 0, *tpwgts = resize(NULL, (size_t)parts * ncon, sizeof *tpwgts);
  for (idx_t p = 0; p < parts; p++) sum += share;
  int drifts = sum < 0.9995 || sum > 1.0005;
  for (idx_t p = 0; p < parts; p++) {
    if (drifts) share = (real_t)((p + 1.0) / parts) - (real_t)((double)p / parts);
    for (idx_t c = 0; c < ncon; c++) tpwgts[(size_t)p * ncon + c] = share;
  }
  return tpwgts;
}

/* Returns the labels of this rank's vertices. Collective. */
static idx_t *partition(Graph *g, idx_t parts, double imbalance, idx_t seed, int two_hop) {
  if (is_scotch() && g->ncon > 1) fail("PT-Scotch takes only one weight for each vertex");
  real_t *tpwgts = target_weights(parts, g->ncon), *ubvec = resize(NULL, g->ncon, sizeof *ubvec);
  for (idx_t c = 0; c < g->ncon; c++) ubvec[c] = 1 + imbalance;
  idx_t numflag = 0, options[] = {1, two_hop ? TWO_HOP : 0, seed, 0}, cut, *labels = resize(NULL, g->xadj.length, sizeof *labels);
  MPI_Comm world = MPI_COMM_WORLD;
  int status = ParMETIS_V3_PartKway(g->vtxdist.items, g->xadj.items, g->adjncy.items, g->vwgt.items, g->adjwgt.items,
                                    &g->wgtflag, &numflag, &g->ncon, &parts, tpwgts, ubvec, options, &cut, labels, &world);
  if (status != METIS_OK) fail("ParMETIS_V3_PartKway returned %d", status);
  free(tpwgts);
  free(ubvec);
  return labels;
}

/* Rank 0 takes the others' labels in turn. Collective. */
static void write_labels(const char *path, const Graph *g, const idx_t *own) {
  MPI_Datatype type = sizeof(idx_t) == 4 ? MPI_INT32_T : MPI_INT64_T;
  const idx_t *starts = g->vtxdist.items;
  if (starts[rank + 1] - starts[rank] >= INT32_MAX) fail("too many vertices for each rank");
  if (rank > 0) {
    MPI_Send(own, starts[rank + 1] - starts[rank], type, 0, 0, MPI_COMM_WORLD);
    return;
  }
  FILE *out = fopen(path, "w");
  if (!out) fail("cannot write %s: %s", path, strerror(errno));
  idx_t *received = NULL;
  for (int r = 0; r < ranks; r++) {
    int count = starts[r + 1] - starts[r];
    if (r > 0) {
      received = resize(received, count, sizeof *received);
      MPI_Recv(received, count, type, r, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    for (int v = 0; v < count; v++) fprintf(out, "%" PRId64 "\n", (int64_t)(r > 0 ? received : own)[v]);
  }
  free(received);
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
  printf("%d-bit\",\"settings\":\"split by arcs\",\"two_hop\":%s}\n", (int)(8 * sizeof(idx_t)), TWO_HOP ? "true" : "false");
}

/* Rank 0 prints the report, with the name of each rank's node. Collective. */
static void print_report(double read_seconds, double compute_seconds) {
  int64_t own = peak_resident_bytes(), total;
  MPI_Reduce(&own, &total, 1, MPI_INT64_T, MPI_SUM, 0, MPI_COMM_WORLD);
  char name[MPI_MAX_PROCESSOR_NAME] = "", *names = resize(NULL, rank == 0 ? ranks : 0, sizeof name);
  int length;
  MPI_Get_processor_name(name, &length);
  MPI_Gather(name, sizeof name, MPI_CHAR, names, sizeof name, MPI_CHAR, 0, MPI_COMM_WORLD);
  if (rank == 0) {
    printf("\n{\"ranks\":%d,\"read_seconds\":%.6f,\"compute_seconds\":%.6f,\"peak_rss_bytes\":%" PRId64 ",\"hosts\":[", ranks,
           read_seconds, compute_seconds, total);
    for (int r = 0; r < ranks; r++) printf("%s\"%s\"", r > 0 ? "," : "", names + r * sizeof name);
    printf("]}\n");
  }
  free(names);
}

int main(int argc, char **argv) {
  if (argc == 2 && !strcmp(argv[1], "--version")) {
    print_library();
    return 0;
  }
  int two_hop = TWO_HOP && argc == 7 && !strcmp(argv[6], "two-hop");
  if (argc != 6 + two_hop || atoi(argv[2]) < 1 || !(atof(argv[4]) > 0)) {
    fprintf(stderr, "usage: pgem-parmetis GRAPH K LABELS IMBALANCE SEED%s, as in: g.graph 16 g.part 0.03 1\n",
            TWO_HOP ? " [two-hop]" : "");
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
  idx_t *labels = partition(&g, atoi(argv[2]), atof(argv[4]), atoi(argv[5]), two_hop);
  double partitioned = time_when_all_arrive();
  write_labels(argv[3], &g, labels);
  print_report(loaded - started, partitioned - loaded);
  MPI_Finalize();
  return 0;
}
