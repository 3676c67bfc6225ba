package comm

import (
	"errors"
	"runtime"

	"pgem/internal/base/launcher"
)

// Launcher reports whether mpirun, mpiexec or srun started this process, and as which
// rank of how many. Size is 0 under a launcher that does not tell it.
func Launcher() (rank, size int, launched bool) {
	l := launcher.Detect()
	return l.Rank, l.Size, l.Kind != launcher.None
}

// Main runs body as a program's one job and returns the exit status. Under a launcher the
// ranks are the launcher's; otherwise they are in-process, one for each core if ranks is 0.
//
// If any rank fails, report is called once in the whole job. It shows the error and returns
// a non-zero status. Main does not return if it has to abort an MPI job.
func Main(ranks int, body func(Comm) error, report func(error) int) int {
	return MainOver("", ranks, body, report)
}

// MainOver is Main over the given transport, whatever started the program. An empty transport
// leaves the choice to the environment.
func MainOver(transport Transport, ranks int, body func(Comm) error, report func(error) int) int {
	l := launcher.Detect()
	if transport == MPI && !l.Several && Library() == "" {
		return report(errors.New("this binary was built without MPI; " + howToGetMPI))
	}
	if transport == MPI || transport != InProcess && l.Kind != launcher.None {
		return mainLaunched(l, body, report)
	}
	if ranks == 0 {
		ranks = runtime.GOMAXPROCS(0)
	}
	return mainInProcess(ranks, body, report)
}

const howToGetMPI = "use ./mpirun.sh, or build with: go build -tags mpi -o pgem ./cmd/pgem"

func mainInProcess(ranks int, body func(Comm) error, report func(error) int) int {
	if err := Run(ranks, body); err != nil {
		return report(err)
	}
	return 0
}
