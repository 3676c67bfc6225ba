package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
)

const relayWarning = "warning: the launcher writes standard output"

// wantStdinToWork pipes a graph to a launcher. It is larger than a pipe's buffer, and than srun's.
func wantStdinToWork(t *testing.T, launch launcher) {
	t.Helper()
	graph := filepath.Join(t.TempDir(), "graph.txt")
	if err := os.WriteFile(graph, []byte(strings.Repeat("1 2\n2 3\n3 1\n3 4\n", 400_000)+"4 5\n5 6\n6 4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	want, _ := cluster(t, inProcess, 1, graph, "2")
	for _, name := range []string{"-", "/dev/stdin"} {
		line := append([]string{"sh", "-c", `cat "$0" | "$@"`, graph}, launch(2, "gem", name, "2", "-o", "-")...)
		if got := testkit.Execute(t, nil, line...); got.Status != 0 || got.Stdout != want || strings.Count(got.Stderr, relayWarning) != 1 {
			t.Errorf("%s: want %q and one warning, got %+v", name, want, got)
		}
	}
}

func wantRun(t *testing.T, line []string, ranks int, transport comm.Transport) {
	t.Helper()
	if r := reportOf(t, append(line, "gem", "gen:social,n=200", "2")); r.Ranks != ranks || r.Transport != transport {
		t.Errorf("%q ran %d %s ranks, want %d %s", line, r.Ranks, r.Transport, ranks, transport)
	}
}

func TestUnderOpenMPI(t *testing.T) {
	testkit.NeedLaunchers(t)
	program := testkit.BuildMPI(t, ".")
	launch := func(ranks int, args ...string) []string { return append(testkit.Mpirun(t, ranks, program), args...) }
	wantStdinToWork(t, launch)
	wantRun(t, launch(1, "--transport", "in-process", "--ranks", "3"), 3, comm.InProcess)
	alone := []string{"env", "OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_btl=self", program}
	wantRun(t, append(alone, "--transport", "mpi"), 1, comm.MPI)

	if got := testkit.Execute(t, nil, launch(2, "gem", "gen:social,n=200", "2", "-o", filepath.Join(t.TempDir(), "labels"))...); got.Status != 0 ||
		strings.Contains(got.Stderr, relayWarning) {
		t.Errorf("want no warning for a file, got %+v", got)
	}
}

func TestUnderHydra(t *testing.T) {
	testkit.NeedLaunchers(t)
	program := testkit.BuildMPICH(t, ".")
	wantRun(t, testkit.MpirunMPICH(t, 2, "-pmi-port", program), 2, comm.MPI)
	script := slices.Concat([]string{"env", "MPIRUN=" + testkit.MPICHLauncher, "PGEM_BINARY=" + program}, testkit.MPICHOnThisMachine)
	wantStdinToWork(t, func(_ int, args ...string) []string {
		return slices.Concat(script, []string{filepath.Join(testkit.Root(), "mpirun.sh"), "-np", "2"}, args)
	})
	// This launch tells no size, and Open MPI sees each rank alone.
	line := testkit.MpirunMPICH(t, 2, "-pmi-port", "env", "OMPI_MCA_btl=self,vader", "OMPI_MCA_oob_tcp_if_include=lo", testkit.BuildMPI(t, "."))
	if got := testkit.Execute(t, nil, append(line, "gem", "gen:social,n=200", "2")...); got.Status == 0 || strings.Count(got.Stderr, "sees each alone") != 1 {
		t.Errorf("want one refusal, got %+v", got)
	}
}

func TestUnderSrun(t *testing.T) {
	testkit.NeedLaunchers(t)
	for plugin, program := range map[string]string{"pmix": testkit.BuildMPI(t, "."), "pmi2": testkit.BuildMPICH(t, ".")} {
		t.Run(plugin, func(t *testing.T) {
			launch := func(ranks int, args ...string) []string {
				return append(testkit.Srun(t, plugin, ranks, program), args...)
			}
			wantRun(t, launch(2), 2, comm.MPI)
			wantRun(t, launch(1, "--ranks", "3"), 3, comm.InProcess)
			wantRun(t, launch(1, "--transport", "mpi"), 1, comm.MPI)
			wantStdinToWork(t, launch)
			for line, status := range map[string]int{"gem gen:social,n=1e12 2": 1, "gem gen:bogus 2": 2} {
				if got := testkit.Execute(t, nil, launch(2, strings.Fields(line)...)...); got.Status != status || strings.Count(got.Stderr, "pgem: ") != 1 {
					t.Errorf("%s: want status %d and one message, got %+v", line, status, got)
				}
			}
		})
	}
	got := testkit.Execute(t, nil, testkit.Srun(t, "none", 3, testkit.Build(t, "."), "gem", "gen:social,n=200", "2")...)
	if got.Status != 1 || strings.Count(got.Stderr, "built without MPI") != 1 {
		t.Errorf("want status 1 and one message, got %+v", got)
	}
}
