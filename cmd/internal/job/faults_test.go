//go:build linux

package job

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"pgem/algorithms/lrw"
	"pgem/algorithms/ppc"
	"pgem/cmd/internal/guard"
	"pgem/comm"
	"pgem/internal/present/report"
	"pgem/internal/testkit"
)

// The test binary doubles as pgem with the fault that this variable describes.
const faultVariable = "PGEM_TEST_FAULT"

const (
	ranks       = 3
	olderOutput = "an older result\n"
)

// fault is a command in which something strikes one rank as a phase begins.
type fault struct {
	Command, Kind, Phase string
	Rank                 int
	Output               string
	// Graph, unless empty, replaces the command's small graph.
	Graph string
	// Roll is a folder in which each rank leaves its process id.
	Roll string
}

func (f fault) String() string {
	return fmt.Sprintf("%s on rank %d in %s of %s", f.Kind, f.Rank, f.Phase, f.Command)
}

// otherCommands have phases that gem has not.
var otherCommands = []string{"leiden", "lrw", "local", "ppc", "eslrw", "knn"}

func (f fault) task() Task {
	small := cmp.Or(f.Graph, "gen:planted,n=600")
	return map[string]Task{
		"gem":     Gem{Graph: cmp.Or(f.Graph, "gen:social,n=3000"), K: 8, Output: f.Output},
		"lrw":     LRW{Graph: small, Output: f.Output, Options: lrw.Defaults(lrw.Fast)},
		"local":   Local{Graph: small, Output: f.Output, IDs: []string{"1"}, Options: lrw.Defaults(lrw.Fast)},
		"ppc":     PPC{TopDown{Graph: small, Output: f.Output}, ppc.Options{Refine: true}},
		"leiden":  Leiden{Files: TopDown{Graph: small, Output: f.Output}},
		"eslrw":   ESLRW{TopDown: TopDown{Graph: small, Output: f.Output}},
		"convert": Convert{Graph: small, Output: f.Output},
		"split":   Split{Graph: small, Partition: f.labels(), Folder: f.Output + ".parts"},
		"knn":     KNN{Points: f.points(), Output: f.Output},
	}[f.Command]
}

func (f fault) points() string { return filepath.Join(filepath.Dir(f.Roll), "points.csv") }

func (f fault) labels() string { return filepath.Join(filepath.Dir(f.Roll), "labels") }

func (f fault) files() files         { return f.task().files() }
func (f fault) footprint() footprint { return f.task().footprint() }

func (f fault) run(s *session) error {
	if err := os.WriteFile(filepath.Join(f.Roll, strconv.Itoa(os.Getpid())), nil, 0o600); err != nil {
		return err
	}
	announce := s.announce
	s.announce = func(phase string) {
		if announce(phase); phase == f.Phase && s.comm.Rank() == f.Rank {
			f.strike(s.comm.Transport())
		}
	}
	return f.task().run(s)
}

func (f fault) strike(transport comm.Transport) {
	job := os.Getpid()
	if transport == comm.MPI {
		job = os.Getppid() // a user or a scheduler signals the launcher
	}
	if f.Phase == "write" && f.Rank > 0 {
		f.awaitUnfinishedFile()
	}
	var err error
	switch f.Kind {
	case "panic":
		panic("planted fault")
	case "nil pointer":
		var absent *fault
		os.Exit(absent.Rank)
	case "division by zero":
		os.Exit(f.Rank / len(f.Graph))
	case "terminated guard", "killed guard":
		if os.Getenv("PGEM_GUARD") == "" {
			panic("there is no guard")
		}
		err = syscall.Kill(os.Getppid(), map[bool]syscall.Signal{false: syscall.SIGTERM, true: syscall.SIGKILL}[f.Kind == "killed guard"])
	case "hung-up rank":
		err = syscall.Kill(os.Getpid(), syscall.SIGHUP)
	case "full disk":
		if err = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 100, Max: 100}); err == nil {
			return
		}
	case "killed rank":
		err = syscall.Kill(os.Getpid(), syscall.SIGKILL)
	case "terminated rank":
		err = syscall.Kill(os.Getpid(), syscall.SIGTERM)
	case "SIGINT":
		err = syscall.Kill(job, syscall.SIGINT)
	case "SIGTERM":
		err = syscall.Kill(job, syscall.SIGTERM)
	}
	if err != nil {
		panic(err)
	}
	time.Sleep(time.Hour) // stands for long work, which must not delay the end
}

// awaitUnfinishedFile gives rank 0 a moment to start writing, so that there is something to clean up.
func (f fault) awaitUnfinishedFile() {
	for range 100 {
		if files, _ := os.ReadDir(filepath.Dir(f.Output)); len(files) > 1 {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func TestMain(m *testing.M) {
	text := os.Getenv(faultVariable)
	if text == "" {
		os.Exit(m.Run())
	}
	var f fault
	if err := json.Unmarshal([]byte(text), &f); err != nil {
		panic(err)
	}
	if rank, _, _ := comm.Launcher(); f.Kind == "early exit" && rank == f.Rank && guard.Adopt() {
		os.Exit(3) // before MPI has started
	}
	os.Exit(Run(f, Settings{Ranks: ranks, Seed: 1, JSON: true}))
}

// stagedRun runs the fault over an older output file, and checks that no process survives.
func stagedRun(t *testing.T, line []string, f fault) (got testkit.Outcome, output string) {
	t.Helper()
	f.Output, f.Roll = filepath.Join(t.TempDir(), "result.txt"), t.TempDir()
	var points []byte
	for i := range 200 {
		points = fmt.Appendf(points, "%d,%d\n", i%17, i%19)
	}
	described, err := json.Marshal(f)
	if err := errors.Join(err, os.WriteFile(f.Output, []byte(olderOutput), 0o600), os.WriteFile(f.points(), points, 0o600),
		os.WriteFile(f.labels(), []byte(strings.Repeat("0\n1\n2\n", 200)), 0o600)); err != nil {
		t.Fatal(err)
	}
	setting := faultVariable + "=" + string(described)
	got = testkit.Execute(t, []string{setting, "GORACE=atexit_sleep_ms=0"}, line...)
	processes, err := os.ReadDir(f.Roll)
	if err != nil || len(processes) == 0 {
		t.Fatalf("no rank started: %v, %+v", err, got)
	}
	for _, process := range processes {
		if !ends(process.Name()) {
			t.Errorf("process %s outlived the job", process.Name())
		}
	}
	return got, f.Output
}

// ends waits for a process to be gone, or to be a zombie that only awaits its new parent.
func ends(pid string) bool {
	for range 300 {
		if state := processState(pid); state == "" || state[0] == 'Z' {
			return true
		}
		time.Sleep(100 * time.Millisecond)
	}
	return false
}

func processState(pid string) string {
	stat, _ := os.ReadFile("/proc/" + pid + "/stat")
	_, state, _ := strings.Cut(string(stat), ") ")
	return state
}

// phases returns the names in a healthy run's report.
func phases(t *testing.T, command string) (names []string) {
	t.Helper()
	got, _ := stagedRun(t, []string{os.Args[0]}, fault{Command: command})
	var r report.Report
	if err := json.Unmarshal([]byte(got.Stdout), &r); err != nil || len(r.Phases) < 3 {
		t.Fatalf("%v: %+v", err, got)
	}
	for _, phase := range r.Phases {
		if !slices.Contains(names, phase.Name) {
			names = append(names, phase.Name)
		}
	}
	return names
}

// wantCleanFailures plants each fault. causes holds, for each kind, a part of pgem's one message,
// and lacks the kinds that get none.
func wantCleanFailures(t *testing.T, faults []fault, causes map[string]string, launch func(*testing.T) []string) {
	t.Helper()
	byName := map[string]fault{}
	for _, f := range faults {
		byName[f.String()] = f
	}
	testkit.RunAtOnce(t, slices.Sorted(maps.Keys(byName)), func(t *testing.T, name string) {
		f, line := byName[name], launch(t)
		got, output := stagedRun(t, line, f)
		// A launcher chooses its own status.
		if cause := causes[f.Kind]; got.Status == 0 || len(line) == 1 && got.Status != statusFailure || strings.Contains(got.Stdout, `"seconds"`) ||
			strings.Count(got.Stderr, "pgem: ") != min(1, len(cause)) || !strings.Contains(got.Stderr, cause) {
			t.Errorf("want a failure with the message %q, got %+v", cause, got)
		}
		if content, _ := os.ReadFile(output); string(content) != olderOutput {
			t.Errorf("the older output became %.50q", content)
		}
		// Only a writer that is killed outright cannot remove its temporary file.
		if files, _ := os.ReadDir(filepath.Dir(output)); len(files) != 1 && (f.Kind != "killed rank" || f.Rank != 0) {
			t.Errorf("left %v", files)
		}
	})
}

func TestFaultsInProcess(t *testing.T) {
	var faults []fault
	kinds := []string{"panic", "SIGINT", "SIGTERM"}
	for _, phase := range phases(t, "gem") {
		for i, kind := range kinds {
			faults = append(faults, fault{Command: "gem", Kind: kind, Phase: phase, Rank: max(1, i)})
		}
	}
	faults = append(faults, fault{Command: "gem", Kind: "full disk", Phase: "write"})
	for _, kind := range []string{"panic", "SIGINT", "full disk"} {
		faults = append(faults, fault{Command: "split", Kind: kind, Phase: "write", Rank: 1})
	}
	for _, command := range otherCommands {
		for _, phase := range phases(t, command) {
			faults = append(faults, fault{Command: command, Kind: kinds[len(faults)%len(kinds)], Phase: phase, Rank: 1})
		}
		faults = append(faults, fault{Command: command, Kind: "full disk", Phase: "write"})
	}
	causes := map[string]string{"panic": "planted fault", "SIGINT": "interrupt", "SIGTERM": "terminated", "full disk": "too large"}
	wantCleanFailures(t, faults, causes, func(*testing.T) []string { return []string{os.Args[0]} })
}

func TestFaultsUnderMpirun(t *testing.T) {
	program := testkit.BuildMPITests(t)
	var faults []fault
	add := func(command, kind, phase string, rank int) {
		faults = append(faults, fault{Command: command, Kind: kind, Phase: phase, Rank: rank % ranks})
	}
	for i, phase := range phases(t, "gem") {
		add("gem", "panic", phase, i)
		add("gem", "killed rank", phase, i+1)
		add("gem", []string{"SIGINT", "SIGTERM"}[i%2], phase, 1)
	}
	kinds := []string{"panic", "killed rank", "terminated rank", "SIGINT", "SIGTERM"}
	for _, kind := range kinds {
		add("gem", kind, "write", 1)
	}
	add("gem", "full disk", "write", 0)
	add("split", "full disk", "write", 2)
	add("split", "killed rank", "write", 1)
	// This output is large enough for rank 1 to write a block.
	faults = append(faults, fault{Command: "convert", Kind: "full disk", Phase: "write", Rank: 1, Graph: "gen:social,n=60000"})
	// A launch takes seconds, so each phase of the other commands gets one kind of fault.
	for _, command := range otherCommands {
		for _, phase := range phases(t, command) {
			if !slices.Contains([]string{"read", "ghosts", "score", "write"}, phase) {
				add(command, kinds[len(faults)%len(kinds)], phase, len(faults))
			}
		}
	}
	// After a signal, the launcher says what happened.
	causes := map[string]string{"panic": "planted fault", "full disk": "too large"}
	wantCleanFailures(t, faults, causes, func(t *testing.T) []string { return testkit.Mpirun(t, ranks, program) })
}
