package comm_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
)

func wantSuccess(t *testing.T, got testkit.Outcome, ranks int, transport comm.Transport) {
	t.Helper()
	if want := fmt.Sprintf("%d %s ranks\n", ranks, transport); got.Status != 0 || got.Stdout != want {
		t.Errorf("want status 0 and %q, got %+v", want, got)
	}
}

func wantOneMessage(t *testing.T, got testkit.Outcome, cause string) {
	t.Helper()
	if got.Status != failureStatus || strings.Count(got.Stderr, failurePrefix) != 1 || strings.Count(got.Stderr, cause) != 1 {
		t.Errorf("want status %d and one message about %q, got %+v", failureStatus, cause, got)
	}
}

func TestContract(t *testing.T) {
	onEachTransport(t, func(t *testing.T, transport comm.Transport, launch launcher) {
		for _, ranks := range append([]int{comm.SparseRanks}, testkit.RankCounts...) {
			wantSuccess(t, launch(t, "contract", ranks), ranks, transport)
		}
	})
}

func TestJoinReturnsFailuresAsErrors(t *testing.T) {
	wantSuccess(t, underMpirun(testkit.BuildMPITests(t))(t, "join", 5), 5, comm.MPI)
}

func TestMessageOver2GiB(t *testing.T) {
	if os.Getenv("PGEM_TEST_HUGE") == "" {
		t.Skip("needs 4.3 GB of memory; set PGEM_TEST_HUGE=1 to run it")
	}
	onEachTransport(t, func(t *testing.T, transport comm.Transport, launch launcher) {
		wantSuccess(t, launch(t, "huge", 2), 2, transport)
	})
}

func TestFailureEndsTheJobWithOneMessage(t *testing.T) {
	onEachTransport(t, func(t *testing.T, _ comm.Transport, launch launcher) {
		testkit.RunAtOnce(t, slices.Sorted(maps.Keys(failingJobs)), func(t *testing.T, job string) {
			for _, ranks := range []int{1, 5} {
				wantOneMessage(t, launch(t, job, ranks), errPlanted.Error())
			}
		})
	})
}

func TestBinaryWithoutMPIRefusesSeveralRanks(t *testing.T) {
	if comm.Library() != "" {
		t.Skip("this binary has MPI; go test without tags runs this test")
	}
	launch := underMpirun(os.Args[0])
	got := launch(t, "contract", 3)
	wantOneMessage(t, got, "go build -tags mpi")
	if got.Stdout != "" {
		t.Errorf("the job ran: %s", got.Stdout)
	}
	wantSuccess(t, launch(t, "contract", 1), 1, comm.InProcess)
}

// A launcher from another MPI sets its own variables, and each process comes up alone.
func TestForeignLauncherIsRefused(t *testing.T) {
	program := testkit.BuildMPITests(t)
	got := testkit.Execute(t, []string{jobVariable + "=contract"},
		testkit.Mpirun(t, 1, "env", "OMPI_COMM_WORLD_RANK=0", "OMPI_COMM_WORLD_SIZE=4", program)...)
	wantOneMessage(t, got, "sees each alone")
}

func TestLauncher(t *testing.T) {
	const oneTask = "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1 "
	for env, want := range map[string]string{
		"": "0 1 false",
		"OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=8": "3 8 true",
		"PMI_RANK=0 PMI_SIZE=1":                         "0 1 true",
		"SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=4":         "2 4 true",
		"SLURM_PROCID=0 SLURM_NTASKS=64":                "0 1 false", // a batch script
		"SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1":         "0 1 false", // an interactive shell
		"PMIX_RANK=5":                                   "5 0 true",

		// Hydra with -pmi-port, also from an interactive shell that has Slurm's PMI.
		"PMI_ID=2 PMI_PORT=node:1":                       "2 0 true",
		"PMI_ID=2 PMI_PORT=node:1 PMI_RANK=0 PMI_SIZE=1": "2 0 true",
		"PMI_ID=2": "0 1 false",

		// A step of one task, under each MPI plugin.
		oneTask + "PMIX_RANK=0":                               "0 1 false",
		oneTask + "PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.7.0": "0 1 false",
		oneTask + "PMI_RANK=0 PMI_SIZE=1":                     "0 1 false",
		oneTask + "PALS_RANKID=0":                             "0 1 false",

		// Other launchers, started from such a step.
		oneTask + "PMIX_RANK=0 PMIX_NAMESPACE=prte-node-1@1":      "0 0 true",
		oneTask + "PMI_RANK=0 PMI_SIZE=4":                         "0 4 true",
		oneTask + "PMI_RANK=0 PMI_SIZE=1 MPI_LOCALNRANKS=1":       "0 1 true",
		oneTask + "OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2": "0 2 true",
	} {
		t.Run(env, func(t *testing.T) {
			for setting := range strings.FieldsSeq(env) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			if got := fmt.Sprint(comm.Launcher()); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}
