package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgem/internal/present/machine"
	"pgem/internal/present/version"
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
		want(t, cells(t, "s/scale.csv", "ranks", "status", "transport", "oversubscribed", "ranks_per_node"), "1 ok mpi false 1x1", "3 ok mpi true 1x3")
		if cpus := cells(t, "s/scale.csv", "rank_cpus_max"); cpus[0] != cpus[1] {
			t.Errorf("the rows' ranks are bound to %q CPUs", cpus)
		}
		// Open MPI gives a bare host one slot, and refuses a second rank unless told to oversubscribe.
		testkit.Succeed(t, "env", "OMPI_MCA_btl=self,vader", "OMPI_MCA_oob_tcp_if_include=lo", program, "bench", "scale", "ring.graph", "2",
			"--np", "2", "--repeats", "1", "--out", "h", "--placement", "spread", "--launcher", "mpirun -H localhost")
		want(t, cells(t, "h/scale.csv", "status", "cores", "nodes"), "ok 1 1")
		if figures := cells(t, "s/scale.csv", "projected_seconds", "rank_heap_bytes_max"); len(strings.Fields(figures[1])) != 2 {
			t.Errorf("a projection or a rank's memory is missing: %q", figures)
		}
	})
	t.Run("compare", func(t *testing.T) {
		if os.Getenv("PGEM_TEST_PEERS") != "" {
			t.Skip("TestRealPeers compares with ParMETIS itself")
		}
		testkit.Tool(t, "gpmetis")
		run(t, "bench compare ring.graph 2 --np 1,3 --repeats 1 --out c --modes balanced --peers gpmetis,parmetis --parmetis "+scotchDriver(t))
		rows := cells(t, "c/compare.csv", "tool", "ranks", "status", "edge_cut", "largest")
		want(t, rows, "pgem 1 ok 3 6", "pgem 3 ok 3 6", "gpmetis 1 ok 3 6", "PT-Scotch 1 ok 3 6", "PT-Scotch 3 ok 3 6")
		if beside, _ := filepath.Glob("ring.graph?*"); beside != nil {
			t.Errorf("a peer wrote %q", beside)
		}
	})
	t.Run("two-hop", func(t *testing.T) {
		driver, bench := filepath.Join(t.TempDir(), "driver"), filepath.Join(testkit.Root(), "bench")
		testkit.Succeed(t, testkit.Tool(t, "mpicc"), "-DPARMETIS_DBGLVL_TWOHOP=128", "-I"+filepath.Join(bench, "internal", "peer", "testdata"),
			"-o", driver, filepath.Join(bench, "parmetis", "driver.c"))
		run(t, "bench compare ring.graph 2 --np 2 --repeats 1 --out t --modes none --peers parmetis --parmetis "+driver)
		want(t, cells(t, "t/compare.csv", "settings", "status"), "32-bit, split by arcs ok", "32-bit, split by arcs, two-hop ok")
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

// TestRealPeers skips even under PGEM_NO_SKIP, since not every machine can install from conda-forge.
func TestRealPeers(t *testing.T) {
	prefix := os.Getenv("PGEM_TEST_PEERS")
	if prefix == "" {
		t.Skip("needs PGEM_TEST_PEERS, a conda environment with metis, parmetis and kahip; .ci/run makes one if micromamba is installed")
	}
	program := testkit.BuildMPI(t, ".")
	t.Chdir(t.TempDir())
	// Two tangled rings of heavy edges, with more vertices than ParMETIS would gather on one rank.
	// Most edges are light and join the rings, so only the weights make it best to cut all of those.
	const ring = 6000
	var edges strings.Builder
	for v := range ring {
		for _, first := range []int{0, ring} {
			fmt.Fprintf(&edges, "%d %d 1000\n%[1]d %[3]d 1000\n", first+v, first+(v+1)%ring, first+(77*v+3)%ring)
		}
		for step := range 5 {
			fmt.Fprintf(&edges, "%d %d 1\n", v, ring+(v+step)%ring)
		}
	}
	if err := os.WriteFile("rings.txt", []byte(edges.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	printed := testkit.Succeed(t, program, "bench", "compare", "rings.txt", "2", "--np", "1,2", "--repeats", "1", "--out", "c",
		"--modes", "none", "--prefix", prefix, "--parhip-presets", "fastsocial", "--timeout", "2m")
	rows := cells(t, "c/compare.csv", "tool", "status", "ranks_per_node")
	if !slices.Equal(rows, []string{"gpmetis ok 1x1", "METIS via ParMETIS ok 1x1", "ParMETIS ok 1x2", "ParHIP ok 1x1", "ParHIP ok 1x2"}) {
		t.Fatalf("got %q", rows)
	}
	// Serial METIS misses this cut.
	if cuts := cells(t, "c/compare.csv", "edge_cut")[2:]; !slices.Equal(cuts, []string{"30000", "30000", "30000"}) {
		t.Errorf("ParMETIS and ParHIP cut %q", cuts)
	}
	for _, setting := range []string{"split by arcs", "--preconfiguration=fastsocial"} {
		if !strings.Contains(printed, setting) {
			t.Errorf("no %q in:\n%s", setting, printed)
		}
	}
}

// The studies in testdata/studies were written by the first release, commit 4e832bb.
func TestStudiesOfTheFirstReleaseResume(t *testing.T) {
	for kind, flags := range map[string]string{"scale": "--np 1,2", "compare": "--np 1 --modes balanced --peers gpmetis"} {
		t.Run(kind, func(t *testing.T) {
			sample, folder := filepath.Join("testdata", "studies", kind), t.TempDir()
			study := regexp.MustCompile(`"processor": ".*"`).ReplaceAllLiteralString(
				readFile(t, filepath.Join(sample, "study.json")), fmt.Sprintf(`"processor": %q`, machine.Processor()))
			if err := cmp.Or(os.CopyFS(folder, os.DirFS(sample)), os.WriteFile(filepath.Join(folder, "study.json"), []byte(study), 0o600)); err != nil {
				t.Fatal(err)
			}
			resume := func(more string) (runs int) {
				line := "pgem bench " + kind + " gen:social,n=300 4 --repeats 1 --cores 2 --launcher none " + flags + more
				got := testkit.Execute(t, nil, append(strings.Fields(line), "--out", folder)...)
				if got.Status != 0 || !strings.Contains(got.Stderr, "was begun by pgem") {
					t.Fatalf("got %+v", got)
				}
				return strings.Count(got.Stderr, "run 1 of 1")
			}
			was, is := filepath.Join(sample, kind+".csv"), filepath.Join(folder, kind+".csv")
			heading, _, _ := strings.Cut(readFile(t, was), "\n")
			keys := strings.Split(heading, ",")
			if runs := resume(""); runs != 0 || !strings.HasPrefix(readFile(t, is), heading) || !slices.Equal(cells(t, is, keys...), cells(t, was, keys...)) {
				t.Errorf("%d runs were repeated, and the table became:\n%s", runs, readFile(t, is))
			}
			if kind == "compare" {
				if got := cells(t, filepath.Join(folder, "compare-summary.csv"), "unbalanced"); !slices.Equal(got, []string{"", ""}) {
					t.Errorf("the balance is unknown, but the summary has %q", got)
				}
			}
			runs := resume(" --np 3")
			builds, want := cells(t, is, "pgem_version"), append(cells(t, was, "pgem_version"), version.String())
			if runs != 1 || !slices.Equal(slices.Sorted(slices.Values(builds)), slices.Sorted(slices.Values(want))) {
				t.Errorf("one more row took %d runs, and the table became:\n%s", runs, readFile(t, is))
			}
		})
	}
}
