package peer

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgem/bench/internal/launch"
)

func TestMetisLog(t *testing.T) {
	cost, err := readMetisLog(launch.Outcome{Stdout: "Direct k-way Partitioning ---\n  I/O:  \t\t 7.425 sec\n" +
		"  Partitioning: \t 99.282 sec   (METIS time)\n  Reporting: \t 12.385 sec\n\n  Max memory used:\t\t 2.500 MB\n"})
	if want := (Cost{ReadSeconds: 7.425, ComputeSeconds: 99.282, AllocatedBytes: 5 << 19}); err != nil || !reflect.DeepEqual(cost, want) {
		t.Errorf("got %+v, %v", cost, err)
	}
}

func TestParHIPLog(t *testing.T) {
	const start = "rank on a\nrank on b\nrunning collective dummy operations took 4e-05\n"
	const result = "took 0.25\nlog>total partitioning time elapsed 1.5\n"
	cost, err := readParHIPLog(launch.Outcome{Stdout: start + result + "rank peak 1 KiB\nrank peak 2 KiB\n"}, 2)
	if want := (Cost{ReadSeconds: 0.25, ComputeSeconds: 1.5, PeakRSSBytes: 3072, Hosts: []string{"a", "b"}}); err != nil || !reflect.DeepEqual(cost, want) {
		t.Errorf("got %+v, %v", cost, err)
	}
	for log, want := range map[string]string{start + "bad file\n": "no timings: bad file", start + result + result: "another MPI"} {
		if _, err := readParHIPLog(launch.Outcome{Stdout: log}, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestParHIPGetsNoGraphThatItWouldMisread(t *testing.T) {
	for header, readable := range map[string]bool{"2 1": true, "% c\n2 1 011": true, "2 1 010 1": true, "2 1 010 2": false, "2 1 100": false} {
		graph := filepath.Join(t.TempDir(), "graph")
		if err := os.WriteFile(graph, []byte(header+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := checkHeaderForParHIP(graph); (err == nil) != readable {
			t.Errorf("%q gave %v", header, err)
		}
	}
}
