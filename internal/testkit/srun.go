package testkit

import (
	"os"
	"strconv"
	"testing"
)

// NeedLaunchers skips a slow test of launchers unless PGEM_TEST_LAUNCHERS is set, which also says
// that a Slurm is there for tests.
func NeedLaunchers(tb testing.TB) {
	tb.Helper()
	if os.Getenv("PGEM_TEST_LAUNCHERS") == "" {
		tb.Skip("set PGEM_TEST_LAUNCHERS=1, under .ci/with-slurm")
	}
}

// Srun is Mpirun with Slurm's launcher and one of its MPI plugins. It ends no task when another fails.
func Srun(tb testing.TB, plugin string, ranks int, line ...string) []string {
	tb.Helper()
	launch := append([]string{"env", "OMPI_MCA_btl=self,vader", "OMPI_MCA_mpi_yield_when_idle=1"}, MPICHOnThisMachine...)
	launch = append(launch, Tool(tb, "srun"), "--mpi", plugin, "--kill-on-bad-exit=0", "--ntasks", strconv.Itoa(ranks))
	return append(launch, line...)
}
