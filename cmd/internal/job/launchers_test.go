//go:build linux

package job

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// wantOwnHandlers plants the faults whose signals UCX would take for itself, and any others.
func wantOwnHandlers(t *testing.T, launch func(*testing.T) []string, others ...string) {
	t.Helper()
	var faults []fault
	for _, kind := range append(others, "nil pointer", "division by zero", "hung-up rank") {
		faults = append(faults, fault{Command: "gem", Kind: kind, Phase: "ghosts", Rank: 1})
	}
	wantCleanFailures(t, faults, map[string]string{"nil pointer": "nil pointer dereference", "division by zero": "divide by zero"}, launch)
}

func TestFaultsUnderUCX(t *testing.T) {
	testkit.NeedLaunchers(t)
	program := testkit.BuildMPITests(t)
	if !strings.Contains(testkit.Succeed(t, testkit.Tool(t, "ompi_info"), "--parsable"), "mca:pml:ucx:") {
		testkit.Missing(t, "needs Open MPI with UCX")
	}
	wantOwnHandlers(t, func(t *testing.T) []string {
		line := testkit.Mpirun(t, 2, "-x", "UCX_TLS=self,sm", "--mca", "pml_ucx_tls", "any", "--mca", "pml_ucx_devices", "any", program)
		line[slices.Index(line, "pml")+1] = "ucx"
		return line
	})
}

func TestFaultsUnderHydra(t *testing.T) {
	testkit.NeedLaunchers(t)
	program := testkit.BuildMPICHTests(t)
	wantOwnHandlers(t, func(t *testing.T) []string { return testkit.MpirunMPICH(t, 2, program) })
}

func TestFaultsUnderSrun(t *testing.T) {
	testkit.NeedLaunchers(t)
	for plugin, program := range map[string]string{"pmix": testkit.BuildMPITests(t), "pmi2": testkit.BuildMPICHTests(t)} {
		t.Run(plugin, func(t *testing.T) {
			launch := func(t *testing.T) []string { return testkit.Srun(t, plugin, 2, program) }
			wantOwnHandlers(t, launch, "killed rank", "terminated rank")

			// The other rank would wait in MPI_Init for ever.
			early, err := json.Marshal(fault{Command: "gem", Kind: "early exit", Rank: 1})
			if err != nil {
				t.Fatal(err)
			}
			got := testkit.Execute(t, []string{faultVariable + "=" + string(early)}, launch(t)...)
			if got.Status == 0 || !strings.Contains(got.Stderr, "CANCELLED") {
				t.Errorf("want the step to end with the task, got %+v", got)
			}
		})
	}
}

// A limit puts a guard between the job and whoever signals it.
func TestFaultsUnderAGuard(t *testing.T) {
	f := fault{Command: "gem", Kind: "terminated guard", Phase: "write", Rank: 1}
	killed, panics := f, f
	killed.Kind, panics.Kind = "killed guard", "panic"
	causes := map[string]string{f.Kind: "terminated", killed.Kind: "terminated", panics.Kind: "planted fault"}
	wantCleanFailures(t, []fault{f, killed, panics}, causes, func(*testing.T) []string {
		return []string{"sh", "-c", `ulimit -d 1000000000000 && exec "$0"`, os.Args[0]}
	})
}
