//go:build linux

package main

import (
	"debug/elf"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// bufferless are the MPI functions that move none of the program's data.
var bufferless = strings.Fields(`Abort Comm_c2f Comm_dup Comm_f2c Comm_free Comm_rank Comm_set_errhandler Comm_size
	Comm_split Comm_split_type Error_string Get_count Get_library_version Ibarrier Init_thread Iprobe Request_free Test Wait Wtime`)

func sharedLibrary(t *testing.T, source string, flags ...string) string {
	t.Helper()
	library := filepath.Join(t.TempDir(), "layer.so")
	line := append([]string{"mpicc", "-O1", "-shared", "-fPIC", "-o", library, source}, flags...)
	if got := testkit.Execute(t, nil, line...); got.Status != 0 {
		testkit.Missing(t, "cannot build "+source+": "+got.Stderr)
	}
	return library
}

// underLayer runs pgem with a library between it and MPI, and wants a line from each rank.
func underLayer(t *testing.T, program, library string, ranks int, args, verdict string) {
	t.Helper()
	line := append([]string{"env", "LD_PRELOAD=" + library, program, "--quiet"}, strings.Fields(args)...)
	got := testkit.Execute(t, nil, testkit.Mpirun(t, ranks, line...)...)
	if got.Status != 0 || len(regexp.MustCompile(verdict).FindAllString(got.Stderr, -1)) != ranks {
		t.Errorf("%s: want %d times %q, got status %d and\n%s", args, ranks, verdict, got.Status, got.Stderr)
	}
}

func mpiFunctions(t *testing.T, path string) (names []string) {
	t.Helper()
	file, err := elf.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	symbols, err := file.DynamicSymbols()
	if err != nil {
		t.Fatal(err)
	}
	for _, symbol := range symbols {
		if name, found := strings.CutPrefix(symbol.Name, "MPI_"); found {
			names = append(names, name)
		}
	}
	return names
}

func TestMPISeesOnlyItsOwnMemory(t *testing.T) {
	program := testkit.BuildMPI(t, ".")
	library := sharedLibrary(t, filepath.Join("testdata", "buffers.c"))
	watched, called := mpiFunctions(t, library), mpiFunctions(t, program)
	for _, name := range called {
		if !slices.Contains(watched, name) && !slices.Contains(bufferless, name) {
			t.Errorf("pgem calls MPI_%s, which testdata/buffers.c does not watch", name)
		}
	}
	if !slices.Contains(called, "Isend") {
		t.Errorf("found only these calls: %q", called)
	}
	// The larger job has sparse exchanges.
	for _, ranks := range []int{2, 17} {
		underLayer(t, program, library, ranks, "gem gen:social,n=20000 8 -o "+filepath.Join(t.TempDir(), "labels"), `buffers: [1-9]\d* checked`)
	}
}

// The model finds the messages that an RDMA card would take from pages that Go has given back.
func TestNoStaleMessageInAnyCommand(t *testing.T) {
	if os.Getenv("PGEM_TEST_RDMA") == "" {
		t.Skip("needs io_uring and UCX's headers; set PGEM_TEST_RDMA=1 to run it, as CI does")
	}
	program := testkit.BuildMPI(t, ".")
	library := sharedLibrary(t, testkit.Shared(t, "regcache.c"), "-luring", "-lucm", "-lucs")
	dblp, deezer, points := socialGraph(t, "dblp"), socialGraph(t, "deezer-hr"), testkit.Shared(t, "data/points/pendigits-train.csv")
	t.Chdir(t.TempDir())
	for _, args := range []string{
		"convert DBLP dblp.graph", "convert dblp.graph dblp.parhip", "generate gen:lfr,n=50000 lfr.mtx",
		"gem DBLP 100 -o labels", "gem dblp.graph 100 --preset strong", "gem dblp.parhip 100 --preset paper",
		"gem DBLP 100 --imbalance 0.03 -o parts", "gem DBLP 100 --initial parts -o refined", "gem lfr.mtx 300",
		"eval DBLP labels --truth parts --plot labels.png --clusters-out table", "lrw DEEZER -o labels", "local DEEZER --vertex 1 --vertex 20 --vertex 300 --vertex 4000 -o labels",
		"ppc DEEZER --refine --tree tree -o labels", "cut tree labels 5", "leiden DEEZER -o labels --runs 2", "eslrw DEEZER -o labels", "split DBLP parts workers", "knn POINTS points.graph",
	} {
		args = strings.NewReplacer("DBLP", dblp, "DEEZER", deezer, "POINTS", points).Replace(args)
		underLayer(t, program, library, 2, args, `regcache: [1-9]\d* messages, [1-9]\d* hits, 0 stale`)
	}
}
