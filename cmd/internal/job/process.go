package job

import (
	"fmt"
	"os"
	"runtime/pprof"
	"strings"

	"pgem/comm"
)

// startProfile writes this process's CPU profile to PREFIX.RANK.prof, if PGEM_CPU_PROFILE
// gives a prefix.
func startProfile() (stop func(), err error) {
	prefix := os.Getenv("PGEM_CPU_PROFILE")
	if prefix == "" {
		return func() {}, nil
	}
	rank, _, _ := comm.Launcher()
	file, err := os.Create(fmt.Sprintf("%s.%d.prof", prefix, rank))
	if err != nil {
		return func() {}, fmt.Errorf("PGEM_CPU_PROFILE: %w", err)
	}
	return func() {
		pprof.StopCPUProfile()
		_ = file.Close() // the job's result is out, and stands without its profile
	}, pprof.StartCPUProfile(file)
}

// leadsProcess holds on one rank of each process.
func leadsProcess(c comm.Comm) bool { return c.Rank() == 0 || c.Transport() == comm.MPI }

// peakMemory sums the peak resident sets of the job's processes. Collective.
func peakMemory(c comm.Comm) int64 {
	var own int64
	if leadsProcess(c) {
		own = peakResidentSet()
	}
	return comm.Sum(c, own)[0]
}

// peakResidentSet prefers Linux's own figure, since getrusage there starts from the peak
// of the program that launched this one.
func peakResidentSet() int64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, figure, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int64
	if _, err := fmt.Sscan(figure, &kibibytes); err != nil {
		return rusagePeak()
	}
	return kibibytes << 10
}
