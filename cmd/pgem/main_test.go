package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"pgem/internal/present/report"
	"pgem/internal/testkit"
)

// TestMain puts this binary on the PATH as pgem.
func TestMain(m *testing.M) {
	// Under the race detector a process would otherwise sleep a second as it exits.
	if err := os.Setenv("GORACE", "atexit_sleep_ms=0"); err != nil {
		panic(err)
	}
	testscript.Main(m, map[string]func(){"pgem": main})
}

func TestTranscripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("REPOSITORY", testkit.Root())
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is "exec" for a program that must fail with a given status: exits STATUS PROGRAM ARGS...
func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS PROGRAM ARGS...")
	}
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("want exit status %s, got %v", args[0], err)
	}
}

// launcher returns the command line that runs pgem on some number of ranks.
type launcher func(ranks int, args ...string) []string

func inProcess(ranks int, args ...string) []string {
	return append([]string{"pgem", "--ranks", strconv.Itoa(ranks)}, args...)
}

// underMpirun builds pgem as it ships, with MPI.
func underMpirun(t *testing.T) launcher {
	t.Helper()
	program := testkit.BuildMPI(t, ".")
	return func(ranks int, args ...string) []string {
		return append(testkit.Mpirun(t, ranks, program), args...)
	}
}

func reportOf(t *testing.T, line []string) report.Report {
	t.Helper()
	var r report.Report
	if err := json.Unmarshal([]byte(testkit.Succeed(t, append(line, "--json")...)), &r); err != nil {
		t.Fatalf("%q: %v", line, err)
	}
	return r
}

// cluster runs pgem gem, and returns its labels file and its report.
func cluster(t *testing.T, launch launcher, ranks int, args ...string) (labels string, r report.Report) {
	t.Helper()
	output := filepath.Join(t.TempDir(), "labels")
	r = reportOf(t, launch(ranks, append([]string{"gem", "-o", output}, args...)...))
	return readFile(t, output), r
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// socialGraph returns the path of a graph of about a million edges.
func socialGraph(t *testing.T, name string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out large graphs")
	}
	return testkit.Shared(t, "data/social/"+name+".txt.gz")
}
