//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// limited runs a command line under ulimit -d.
func limited(mebibytes int, line ...string) []string {
	return append([]string{"sh", "-c", fmt.Sprintf(`ulimit -d %d && exec "$@"`, mebibytes<<10), "sh"}, line...)
}

func wantOneLine(t *testing.T, got testkit.Outcome, parts ...string) {
	t.Helper()
	missing := slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(got.Stderr, part) })
	if got.Status != 1 || strings.Count(got.Stderr, "pgem: ") != 1 || strings.Contains(got.Stderr, "goroutine") || missing {
		t.Errorf("want status 1 and one message with %q, got %+v", parts, got)
	}
}

func TestWhatCannotFitIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"labels":      "0\n",
		"huge.graph":  "1000000000 900000000000\n" + strings.Repeat("2\n", 1<<22),
		"huge.mtx":    "%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 90000000000000\n" + strings.Repeat("1 2\n", 1<<21),
		"false.graph": "1000000000 900000000000\n2\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	const spec = "gen:social,n=1e12"
	for _, line := range []string{
		"gem " + spec + " 2", "lrw " + spec, "local --vertex 1 " + spec, "ppc " + spec, "eslrw " + spec, "eval " + spec + " labels",
		"convert gen:planted,n=1e12 out.graph", "generate lfr,n=2e9,min-degree=10000,max-degree=20000,max-size=100000 out.graph",
		"gem - 2 --format metis <huge.graph", "gem - 2 <huge.mtx",
	} {
		got := testkit.Execute(t, nil, "sh", "-c", "pgem --quiet "+line)
		if wantOneLine(t, got, "not enough memory", "should do"); strings.Count(got.Stderr, "\n") != 1 {
			t.Errorf("%s: got %+v", line, got)
		}
	}
	wantOneLine(t, testkit.Execute(t, nil, "pgem", "gem", "false.graph", "2"), "the file ends after")
}

func TestUnderAMemoryLimit(t *testing.T) {
	program := testkit.BuildMPI(t, ".")
	t.Chdir(t.TempDir())
	const limit = 250
	alone := func(args ...string) []string {
		return limited(limit, append([]string{program, "--ranks", "2", "--quiet"}, args...)...)
	}
	launched := func(args ...string) []string {
		return testkit.Mpirun(t, 2, limited(limit, append([]string{program, "--quiet"}, args...)...)...)
	}
	if err := os.WriteFile("points.csv", []byte(strings.Repeat("1,2\n", 100_000)), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, launch := range map[string]func(...string) []string{"in-process": alone, "mpi": launched} {
		t.Run(name, func(t *testing.T) {
			testkit.Succeed(t, launch("gem", "gen:social,n=20000", "4", "-o", name)...)
			wantOneLine(t, testkit.Execute(t, nil, launch("gem", "gen:social,n=1e7", "4")...), "not enough memory", "ulimit -d")
			wantOneLine(t, testkit.Execute(t, nil, launch("ppc", "gen:social,n=1e6,m=4e7")...), "not enough memory", "MPI ranks")
			wantOneLine(t, testkit.Execute(t, nil, launch("knn", "points.csv", "out.graph", "--neighbors", "9999")...), "not enough memory")

			// The lower bound leaves the clusters out, so this passes it and then runs out.
			wantOneLine(t, testkit.Execute(t, nil, launch("gem", "gen:social,n=5e6,m=0", "5000000")...), "out of memory", "ulimit -d", "should do")
		})
	}
	// Nothing tells the size of a stream, so this ends in a failed allocation, or just short of one.
	endless := append([]string{"sh", "-c", `yes "1 2" | "$@"`, "sh"}, alone("gem", "-", "2", "--format", "edgelist")...)
	wantOneLine(t, testkit.Execute(t, nil, endless...), "memory", "ulimit -d", "rows")
	if readFile(t, "in-process") != readFile(t, "mpi") {
		t.Error("the labels differ")
	}
}

// TestAdvice follows a refusal's advice.
func TestAdvice(t *testing.T) {
	if os.Getenv("PGEM_TEST_MEMORY") == "" {
		t.Skip("set PGEM_TEST_MEMORY=1")
	}
	program := testkit.BuildMPI(t, ".")
	line := []string{program, "gem", "gen:social,n=2e6,m=3e7", "16", "--quiet", "-o", filepath.Join(t.TempDir(), "labels")}
	const limit = 300
	got := testkit.Execute(t, nil, limited(limit, append(line, "--ranks", "2")...)...)
	advice := regexp.MustCompile(`not enough memory.*; ([\d.]+) GiB should do, or (\d+) MPI ranks`).FindStringSubmatch(got.Stderr)
	if advice == nil {
		t.Fatalf("got %+v", got)
	}
	gibibytes, _ := strconv.ParseFloat(advice[1], 64)
	ranks, _ := strconv.Atoi(advice[2])
	testkit.Succeed(t, limited(int(gibibytes*1024), append(line, "--ranks", "2")...)...)
	testkit.Succeed(t, testkit.Mpirun(t, ranks, limited(limit, line...)...)...)
}
