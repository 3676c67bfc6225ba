//go:build mpi

package comm

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"pgem/internal/base/launcher"
)

const (
	// noticeWindow is how long a failed rank listens for others that failed too.
	noticeWindow = time.Second
	// speakerWindow is how long it then leaves the chosen rank to report and abort.
	speakerWindow = 10 * time.Second
)

func mainLaunched(l launcher.Launch, body func(Comm) error, report func(error) int) int {
	var c *mpiRank
	keepSignals(func() { c = startMPI() })
	if c.size == 1 && l.Several {
		c.finalize()
		if l.Rank > 0 {
			time.Sleep(noticeWindow)
			return 1
		}
		started := "several"
		if l.Size > 0 {
			started = fmt.Sprint(l.Size)
		}
		return report(fmt.Errorf("the launcher started %s ranks, but %s sees each alone; "+
			"launch with the mpirun of the MPI that this binary was built with, or give srun the --mpi type that suits it", started, Library()))
	}
	if err := protect(c, body); err != nil {
		return c.fail(err, report)
	}
	c.barrier() // a rank that fails late can abort the others here, but not in MPI_Finalize
	c.finalize()
	return 0
}

// fail ends the job with one message however many ranks fail. Each failed rank notifies all
// others, claiming the right to speak unless it has already heard of a failure. The lowest
// claimant speaks. If every rank failed, they leave in good order; otherwise it aborts.
func (c *mpiRank) fail(err error, report func(error) int) int {
	failed, speaker := 1, c.size
	listen := func() {
		for peer, claims, found := c.pollNotice(); found; peer, claims, found = c.pollNotice() {
			failed++
			if claims {
				speaker = min(speaker, peer)
			}
		}
	}
	listen()
	claims := failed == 1
	if claims {
		speaker = c.rank
	}
	for peer := range c.size {
		if peer != c.rank {
			c.postNotice(peer, claims)
		}
	}
	for start := time.Now(); failed < c.size; listen() {
		if waited := time.Since(start); waited > speakerWindow || speaker == c.rank && waited > noticeWindow {
			c.abort(report(err))
		}
		time.Sleep(time.Millisecond)
	}
	status := []int64{0}
	if speaker == c.rank {
		status[0] = int64(report(err))
	}
	c.reduce(status, opMax)
	c.finalize()
	return int(status[0])
}

// skipNetworkProbes spares Open MPI a fifth of a second of looking for network cards, if the job
// is on one node and the user has asked for shared memory alone.
func skipNetworkProbes() {
	_, chosen := os.LookupEnv("OMPI_MCA_pml")
	size := os.Getenv("OMPI_COMM_WORLD_SIZE")
	oneNode := size != "" && size == os.Getenv("OMPI_COMM_WORLD_LOCAL_SIZE")
	transports := strings.Split(os.Getenv("OMPI_MCA_btl"), ",")
	if !chosen && oneNode && !slices.ContainsFunc(transports, func(t string) bool { return t != "self" && t != "vader" && t != "sm" }) {
		_ = os.Setenv("OMPI_MCA_pml", "ob1") // the layer that uses those transports
	}
}
