package testkit

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// hangTimeout is above what 128 ranks need on a busy machine, and below go test's own limit.
const hangTimeout = 8 * time.Minute

// Outcome is what a finished process left behind.
type Outcome struct {
	Stdout, Stderr string
	Status         int // -1 after death by a signal
}

// Execute runs a command line with extra environment variables. It fails the test only if
// the program cannot start or hangs.
func Execute(tb testing.TB, env []string, line ...string) Outcome {
	tb.Helper()
	ctx, cancel := context.WithTimeout(tb.Context(), hangTimeout)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, line[0], line[1:]...)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	// A launcher that is killed outright would leave its ranks behind.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 20 * time.Second
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); ctx.Err() != nil || err != nil && !exited {
		tb.Fatalf("%q hung or did not start: %v\n%s%s", line, err, &stdout, &stderr)
	}
	return Outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// Succeed runs a command line that must exit with status 0, and returns its standard output.
func Succeed(tb testing.TB, line ...string) string {
	tb.Helper()
	got := Execute(tb, nil, line...)
	if got.Status != 0 {
		tb.Fatalf("%q: status %d\n%s%s", line, got.Status, got.Stdout, got.Stderr)
	}
	return got.Stdout
}

// Tool returns the path of a program, and skips the test if it is not installed.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, "needs "+name+" on the PATH")
	}
	return path
}

// Build compiles the main package in a folder, and returns the program's path.
func Build(tb testing.TB, folder string, flags ...string) string {
	tb.Helper()
	return compile(tb, nil, "build", folder, flags...)
}

func compile(tb testing.TB, env []string, verb, folder string, flags ...string) string {
	tb.Helper()
	program := filepath.Join(tb.TempDir(), "program")
	line := append([]string{"go", verb, "-C", folder, "-buildvcs=false", "-o", program}, flags...)
	if got := Execute(tb, env, line...); got.Status != 0 {
		tb.Fatalf("%q failed:\n%s%s", line, got.Stdout, got.Stderr)
	}
	return program
}

// Python returns an interpreter that has the modules, and skips the test if there is none. The
// system's packages may belong to another than the first on the PATH.
func Python(tb testing.TB, modules ...string) string {
	tb.Helper()
	const probe = "import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, sys.argv[1:])))"
	for _, name := range []string{"python3", "/usr/bin/python3"} {
		if path, err := exec.LookPath(name); err == nil && exec.Command(path, append([]string{"-c", probe}, modules...)...).Run() == nil {
			return path
		}
	}
	Missing(tb, "needs Python with "+strings.Join(modules, ", "))
	return ""
}
