package testkit

import (
	"strconv"
	"testing"
)

// MPICHLauncher is Debian's name for MPICH's mpirun, which is installed beside Open MPI's.
const MPICHLauncher = "mpirun.mpich"

// MPICHOnThisMachine is the environment that keeps an MPICH job to shared memory and loopback.
var MPICHOnThisMachine = []string{"UCX_TLS=self,sm", "HYDRA_IFACE=lo"}

// NeedMPICH is NeedMPI for a test that also needs MPICH.
func NeedMPICH(tb testing.TB) {
	tb.Helper()
	NeedMPI(tb)
	Tool(tb, MPICHLauncher)
}

// BuildMPICH is BuildMPI against MPICH.
func BuildMPICH(tb testing.TB, folder string) string {
	tb.Helper()
	return compile(tb, mpichBuildSettings(tb), "build", folder, "-tags=mpi,mpicc")
}

// BuildMPICHTests is BuildMPITests against MPICH.
func BuildMPICHTests(tb testing.TB) string {
	tb.Helper()
	return compile(tb, mpichBuildSettings(tb), "test", ".", "-tags=mpi,mpicc", "-c", "-vet=off")
}

// Go's cache tells the two MPIs apart only because their wrappers have different names.
func mpichBuildSettings(tb testing.TB) []string {
	tb.Helper()
	NeedMPICH(tb)
	return []string{"CGO_ENABLED=1", "CC=" + Tool(tb, "mpicc.mpich")}
}

// MpirunMPICH is Mpirun with MPICH's launcher. Its ranks spin while they wait, so a test
// should start few.
func MpirunMPICH(tb testing.TB, ranks int, line ...string) []string {
	tb.Helper()
	launch := append([]string{"env"}, MPICHOnThisMachine...)
	launch = append(launch, Tool(tb, MPICHLauncher), "-np", strconv.Itoa(ranks))
	return append(launch, line...)
}
