package peer

import (
	"testing"

	"pgem/bench/internal/launch"
)

func TestMetisLog(t *testing.T) {
	cost, err := readMetisLog(launch.Outcome{Stdout: "Direct k-way Partitioning ---\n  I/O:  \t\t 7.425 sec\n" +
		"  Partitioning: \t 99.282 sec   (METIS time)\n  Reporting: \t 12.385 sec\n\n  Max memory used:\t\t 2.500 MB\n"})
	if want := (Cost{ReadSeconds: 7.425, ComputeSeconds: 99.282, AllocatedBytes: 5 << 19}); err != nil || cost != want {
		t.Errorf("got %+v, %v", cost, err)
	}
}
