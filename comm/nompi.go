//go:build !mpi

package comm

import (
	"errors"
	"time"

	"pgem/internal/base/launcher"
)

var errNoMPI = errors.New("started by an MPI launcher, but this binary was built without MPI, so every copy would do the whole job; " +
	howToGetMPI)

// Library names the MPI library in this binary, and is empty if there is none.
func Library() string { return "" }

func mainLaunched(l launcher.Launch, body func(Comm) error, report func(error) int) int {
	switch {
	case l.Size == 1:
		return mainInProcess(1, body, report)
	case l.Rank == 0:
		return report(errNoMPI)
	}
	// A launcher kills the job at the first failure, so let rank 0 speak first.
	time.Sleep(2 * time.Second)
	return 1
}
