package main

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"pgem/internal/testkit"
)

const (
	lastHost    = hostCount - 1
	olderOutput = "an older result\n"
	// daemonProbes makes Open MPI notice a lost host by itself, as docs/cluster.md recommends.
	daemonProbes = "--mca oob_tcp_keepalive_time 10 --mca oob_tcp_keepalive_intvl 5 --mca oob_tcp_keepalive_probes 4"
)

// startJob starts a job, and returns a function that waits for its end.
func startJob(t *testing.T, line []string) (wait func() testkit.Outcome) {
	t.Helper()
	var got testkit.Outcome
	var running sync.WaitGroup
	running.Go(func() { got = testkit.Execute(t, nil, line...) })
	t.Cleanup(running.Wait)
	return func() testkit.Outcome {
		running.Wait()
		return got
	}
}

func waitUntil(t *testing.T, what string, holds func() bool) {
	t.Helper()
	const hang = 3 * time.Minute
	for start := time.Now(); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Since(start) > hang {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// hostFault strikes the last host in the middle of a job.
type hostFault struct {
	kind    string
	writing bool // or else computing
	options string
}

func testFaultsOnHosts(t *testing.T, program string) {
	faults := map[string]hostFault{
		"killed rank while computing":            {"kill", false, ""},
		"killed rank while writing":              {"kill", true, ""},
		"drop while computing":                   {"drop", false, ""},
		"interface down while writing":           {"down", true, "-x PGEM_LINK_TIMEOUT=5s"},
		"drop while writing, probed":             {"drop", true, daemonProbes},
		"interface down while computing, probed": {"down", false, daemonProbes},
	}
	testkit.RunAtOnce(t, slices.Sorted(maps.Keys(faults)), func(t *testing.T, name string) { faults[name].test(t, program) })
}

func (f hostFault) test(t *testing.T, program string) {
	hosts := testkit.NewHosts(t, hostCount)
	check(t, os.WriteFile(filepath.Join(hosts.Disk(0), "result.txt.gz"), []byte(olderOutput), 0o600))
	output := filepath.Join(hosts.Scratch, "result.txt.gz")
	// Either would go on for seconds after the moment of the fault.
	command := []string{program, "lrw", socialGraph(t, "slashdot"), "--stages", "off", "--cache", "4", "-o", output}
	underWay := func() bool { return hosts.BytesSent(lastHost) > 8<<20 }
	if f.writing {
		command = []string{program, "generate", "gen:social,n=1000000", output}
		underWay = func() bool {
			hidden, _ := filepath.Glob(filepath.Join(hosts.Disk(0), ".*.tmp"))
			return slices.ContainsFunc(hidden, func(path string) bool {
				info, err := os.Stat(path)
				return err == nil && info.Size() > 0
			})
		}
	}
	wait := startJob(t, hosts.Mpirun(ranksPerHost, append(strings.Fields(f.options), command...)...))
	waitUntil(t, "the job is under way", underWay)
	switch f.kind {
	case "kill":
		check(t, syscall.Kill(hosts.Running(lastHost, program)[0], syscall.SIGKILL))
	case "drop":
		hosts.Drop(lastHost)
	case "down":
		hosts.Down(lastHost)
	}
	for host := range hostCount {
		waitUntil(t, "all ranks have ended", func() bool { return len(hosts.Running(host, program)) == 0 })
	}
	// Without probes of its own, mpirun outlives the ranks until it hears from the host again.
	noticedByRanks := f.kind != "kill" && f.options != daemonProbes
	if noticedByRanks {
		hosts.Reconnect(lastHost)
	}
	got := wait()
	if got.Status == 0 || noticedByRanks && !strings.Contains(got.Stderr, hosts.Address(lastHost)+" has not answered") {
		t.Errorf("want a failure with its cause, got %+v", got)
	}
	if files := filesIn(t, hosts.Disk(0)); !maps.Equal(files, map[string]string{"result.txt.gz": olderOutput}) {
		t.Errorf("the older output became %.50q", files)
	}
}

// The job waits for its input, then for a suspended host, each for longer than a cut link would
// be borne. In between, the network is gone for a moment.
func testDelaysEndNoJob(t *testing.T, program string) {
	const timeout = 5 * time.Second
	hosts := testkit.NewHosts(t, hostCount)
	graph, folder := socialGraph(t, "slashdot"), t.TempDir()
	pipe, output := filepath.Join(folder, "pipe"), filepath.Join(folder, "labels")
	check(t, syscall.Mkfifo(pipe, 0o600))
	wait := startJob(t, hosts.Mpirun(ranksPerHost, "-x", "PGEM_LINK_TIMEOUT="+timeout.String(), program, "gem", pipe, "8", "-o", output))
	var input *os.File
	waitUntil(t, "rank 0 reads", func() bool {
		input, _ = os.OpenFile(pipe, os.O_WRONLY|syscall.O_NONBLOCK, 0)
		return input != nil
	})
	time.Sleep(2 * timeout)
	hosts.Drop(lastHost)
	time.Sleep(time.Second)
	hosts.Reconnect(lastHost)

	suspended := hosts.Running(lastHost, program)
	if len(suspended) < ranksPerHost { // a rank that reads a pipe has a guard too
		t.Fatalf("the job is over: %+v", wait())
	}
	for _, pid := range suspended {
		check(t, syscall.Kill(pid, syscall.SIGSTOP))
	}
	time.AfterFunc(2*timeout, func() {
		for _, pid := range suspended {
			_ = syscall.Kill(pid, syscall.SIGCONT)
		}
	})
	_, err := input.WriteString(readFile(t, graph))
	if err, got := errors.Join(err, input.Close()), wait(); err != nil || got.Status != 0 {
		t.Fatalf("%v: %+v", err, got)
	}
	if want, _ := cluster(t, inProcess, 1, graph, "8"); readFile(t, output) != want {
		t.Error("the labels differ from one rank's")
	}
}
