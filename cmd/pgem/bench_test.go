package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// cells returns some columns of a CSV file, a line for each row.
func cells(t *testing.T, path string, keys ...string) (lines []string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(readFile(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		var line []string
		for _, key := range keys {
			line = append(line, record[slices.Index(records[0], key)])
		}
		lines = append(lines, strings.Join(line, " "))
	}
	return lines
}

func scotchDriver(t *testing.T) string {
	t.Helper()
	const headers = "/usr/include/parmetis"
	if _, err := os.Stat(headers); err != nil {
		testkit.Missing(t, "needs Debian's libscotchparmetis-dev and libptscotch-dev")
	}
	driver := filepath.Join(t.TempDir(), "driver")
	testkit.Succeed(t, "mpicc", "-Wall", "-Wextra", "-Werror", "-o", driver,
		filepath.Join(testkit.Root(), "bench", "parmetis", "driver.c"), "-I"+headers, "-lparmetis")
	return driver
}

// weightedRing is best halved by cutting its two light edges, into 1-2 and 3-8. Without its vertex
// weights those halves would be unequal.
const weightedRing = `% a comment
8 8 011
30 8 1 2 50
30 1 50 3 2
% another
10 2 2 4 50
10 3 50 5 50
10 4 50 6 50
10 5 50 7 50
10 6 50 8 50
10 7 50 1 1
`

func TestBenchUnderMPI(t *testing.T) {
	program := testkit.BuildMPI(t, ".")
	t.Chdir(t.TempDir())
	if err := os.WriteFile("ring.graph", []byte(weightedRing), 0o600); err != nil {
		t.Fatal(err)
	}
	run := func(t *testing.T, line string) {
		t.Helper()
		testkit.Succeed(t, append([]string{program}, strings.Fields(line)...)...)
	}
	want := func(t *testing.T, got []string, lines ...string) {
		t.Helper()
		if !slices.Equal(got, lines) {
			t.Errorf("got %q, want %q", got, lines)
		}
	}

	t.Run("scale", func(t *testing.T) {
		run(t, "bench scale gen:social,n=500 4 --np 1,3 --cores 2 --repeats 1 --out s")
		want(t, cells(t, "s/scale.csv", "ranks", "status", "transport", "oversubscribed"), "1 ok mpi false", "3 ok mpi true")
		if figures := cells(t, "s/scale.csv", "projected_seconds", "rank_heap_bytes_max"); len(strings.Fields(figures[1])) != 2 {
			t.Errorf("a projection or a rank's memory is missing: %q", figures)
		}
	})
	t.Run("compare", func(t *testing.T) {
		testkit.Tool(t, "gpmetis")
		run(t, "bench compare ring.graph 2 --np 1,3 --repeats 1 --out c --modes balanced --parmetis "+scotchDriver(t))
		rows := cells(t, "c/compare.csv", "tool", "ranks", "status", "edge_cut", "largest")
		want(t, rows, "pgem 1 ok 3 6", "pgem 3 ok 3 6", "gpmetis 1 ok 3 6", "PT-Scotch 1 ok 3 6", "PT-Scotch 3 ok 3 6")
		if beside, _ := filepath.Glob("ring.graph?*"); beside != nil {
			t.Errorf("a peer wrote %q", beside)
		}
	})
	t.Run("driver", func(t *testing.T) {
		testkit.Succeed(t, testkit.Mpirun(t, 5, scotchDriver(t), "ring.graph", "2", "labels", "0.03", "1")...)
		if labels := strings.Join(strings.Fields(readFile(t, "labels")), ""); labels != "00111111" && labels != "11000000" {
			t.Errorf("got the labels %s", labels)
		}
	})
	t.Run("refusal", func(t *testing.T) {
		got := testkit.Execute(t, nil, testkit.Mpirun(t, 2, program, "bench", "scale", "ring.graph", "2", "--np", "1", "--out", "r")...)
		if got.Status != 2 || strings.Count(got.Stderr, "bench launches its own jobs") != 1 {
			t.Errorf("got %+v", got)
		}
	})
	t.Run("plot", func(t *testing.T) {
		run(t, "gem ring.graph 3 -o part")
		run(t, "eval ring.graph part --plot alone.svg --ranks 1")
		testkit.Succeed(t, testkit.Mpirun(t, 4, program, "eval", "ring.graph", "part", "--plot", "together.svg")...)
		if readFile(t, "alone.svg") != readFile(t, "together.svg") {
			t.Error("the plot depends on the ranks")
		}
	})
}
