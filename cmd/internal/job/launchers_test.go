//go:build linux

package job

import (
	"encoding/json"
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

func TestFaultsOverUCX(t *testing.T) {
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

func TestFaultsUnderMPICH(t *testing.T) {
	program := testkit.BuildMPICHTests(t)
	wantOwnHandlers(t, func(t *testing.T) []string { return testkit.MpirunMPICH(t, 2, program) })
}

func TestFaultsUnderSrun(t *testing.T) {
	testkit.NeedSrun(t)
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
			if got.Status == 0 || !strings.Contains(got.Stderr, "exit code 3") {
				t.Errorf("want the step to end with the task's failure, got %+v", got)
			}
		})
	}
}
