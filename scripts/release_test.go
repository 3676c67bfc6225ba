// Package scripts_test runs the scripts as their users do, outside the checkout.
package scripts_test

import (
	"debug/elf"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// headCommit skips the test outside a git checkout. What is installed is that commit, not
// the working tree.
func headCommit(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out building copies of the sources")
	}
	if _, err := os.Stat(filepath.Join(testkit.Root(), ".git")); err != nil {
		testkit.Missing(t, "needs a git checkout")
	}
	return strings.TrimSpace(testkit.Succeed(t, testkit.Tool(t, "git"), "-C", testkit.Root(), "rev-parse", "--short=12", "HEAD"))
}

// mainJob returns the labels from a pgem whose version must name the commit and the library.
func mainJob(t *testing.T, commit, library string, pgem ...string) string {
	t.Helper()
	if got := testkit.Succeed(t, append(pgem, "version")...); !strings.HasPrefix(got, "pgem "+commit+", ") || !strings.Contains(got, library) {
		t.Errorf("want %s and %s in the version, got %q", commit, library, got)
	}
	labels := testkit.Succeed(t, append(pgem, "gem", "gen:social,n=2000", "8", "-o", "-")...)
	if lines := strings.Count(labels, "\n"); lines != 2000 {
		t.Fatalf("%q wrote %d labels", pgem, lines)
	}
	return labels
}

func TestInstalling(t *testing.T) {
	if os.Getenv("PGEM_TEST_RELEASE") == "" {
		t.Skip("builds the release archives; set PGEM_TEST_RELEASE=1 to run it, as CI does")
	}
	commit := headCommit(t)
	t.Chdir(t.TempDir())
	// Without -trimpath, each new folder would be compiled anew.
	t.Setenv("GOFLAGS", "-trimpath")

	archive := strings.TrimSpace(testkit.Succeed(t, filepath.Join(testkit.Root(), "scripts", "release.sh")))
	testkit.Succeed(t, testkit.Tool(t, "tar"), "-xzf", archive)
	release := "./" + strings.TrimSuffix(filepath.Base(archive), ".tar.gz")
	want := mainJob(t, commit, "no MPI", release+"/bin/pgem")

	t.Run("contents", func(t *testing.T) {
		for _, name := range []string{"docs/usage.md", "licenses/github.com/spf13/cobra/LICENSE.txt", "licenses/gonum.org/v1/gonum/THIRD_PARTY_LICENSES"} {
			if _, err := os.Stat(filepath.Join(release, name)); err != nil {
				t.Error(err)
			}
		}
		binary, err := elf.Open(release + "/bin/pgem")
		if err != nil {
			testkit.Missing(t, "needs an ELF binary: "+err.Error())
		}
		defer func() { _ = binary.Close() }()
		if binary.Section(".interp") != nil {
			t.Error("the binary is not static")
		}
	})
	t.Run("Python, with no Go and no compiler", func(t *testing.T) {
		python := testkit.Tool(t, "/usr/bin/python3")
		if testkit.Execute(t, nil, python, "-c", "import numpy, pip").Status != 0 {
			testkit.Missing(t, "needs the system's NumPy and pip")
		}
		bare := []string{"env", "PATH=" + t.TempDir(), "PYTHONPATH=installed", python}
		testkit.Succeed(t, append(bare, "-m", "pip", "install", "--no-index", "--no-deps", "--target=installed", release+"/python")...)
		testkit.Succeed(t, release+"/bin/pgem", "generate", "gen:social,n=2000", "g.txt")
		code := `import numpy, pgem; print(pgem.version(), *pgem.cluster(numpy.loadtxt("g.txt"), 8), sep="\n")`
		version, labels, _ := strings.Cut(testkit.Succeed(t, append(bare, "-c", code)...), "\n")
		if !strings.HasPrefix(version, "pgem "+commit) || labels != want {
			t.Errorf("the version is %q, or the labels differ from the static binary's", version)
		}
		if got := testkit.Execute(t, nil, append(bare, "-c", "import pgem; pgem.version(mpi=True)")...); !strings.Contains(got.Stderr, "found no go") {
			t.Errorf("asked for MPI, got %+v", got)
		}
	})
	t.Run("archive's source, offline, with MPICH", func(t *testing.T) {
		testkit.NeedMPICH(t)
		line := append([]string{"env", "GOPROXY=off", "GOMODCACHE=" + t.TempDir(), "MPIRUN=" + testkit.MPICHLauncher}, testkit.MPICHOnThisMachine...)
		if mainJob(t, commit, "MPICH", append(line, release+"/mpirun.sh", "-np", "2")...) != want {
			t.Error("the labels differ from the static binary's")
		}
	})
	t.Run("clone", func(t *testing.T) {
		testkit.NeedMPI(t)
		testkit.Succeed(t, "git", "clone", "--quiet", "--depth=1", "file://"+testkit.Root(), "clone")
		if mainJob(t, commit, "Open MPI", "clone/mpirun.sh", "-np", "2") != want {
			t.Error("the labels differ from the static binary's")
		}
	})
}
