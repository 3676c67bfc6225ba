package job

import (
	"os"
	"runtime"
	"slices"
	"time"

	"pgem/comm"
	"pgem/internal/present/machine"
	"pgem/internal/present/report"
)

// compute is stage for the work that the report calls compute. Collective.
func (s *session) compute(phase string, work func() error) (err error) {
	if !s.CriticalPath {
		s.report.Seconds.Compute, err = s.stage(phase, work)
		return err
	}
	first, stop := len(s.report.Phases), comm.Record(s.comm)
	s.report.Seconds.Compute, err = s.stage(phase, work)
	if intervals := stop(); err == nil {
		s.report.CriticalPath = criticalPath(s.comm, intervals, s.report.Phases[first:])
	}
	return err
}

// criticalPath adds up the slowest rank of each interval, in all and for each of the phases
// that the intervals span. Collective.
func criticalPath(c comm.Comm, intervals []comm.Interval, phases []report.Phase) *report.CriticalPath {
	cpu, bytes := make([]time.Duration, len(intervals)), make([]int64, len(intervals))
	for i, interval := range intervals {
		cpu[i], bytes[i] = interval.CPU, interval.Bytes
	}
	cpu, bytes = comm.Max(c, cpu...), comm.Max(c, bytes...)
	path := &report.CriticalPath{}
	for p := range phases {
		share := &report.CriticalShare{}
		for range phases[p].Collectives {
			share.CPUSeconds += cpu[path.Collectives].Seconds()
			share.Bytes += bytes[path.Collectives]
			path.Collectives++
		}
		phases[p].CriticalShare = share
		path.CPUSeconds, path.Bytes = path.CPUSeconds+share.CPUSeconds, path.Bytes+share.Bytes
	}
	return path
}

// describeRanks reports where rank 0 runs, and the peak memory of each rank if each is a
// process. Collective.
func (s *session) describeRanks() {
	if s.comm.Rank() == 0 {
		s.report.Host, _ = os.Hostname() // only a label
		s.report.Machine = machine.Describe()
	}
	if s.comm.Transport() != comm.MPI {
		return
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	s.report.RankHeapBytes = overRanks(s.comm, int64(memory.HeapSys)) // which never shrinks
	s.report.RankRSSBytes = overRanks(s.comm, peakResidentSet())
}

func overRanks(c comm.Comm, own int64) *report.OverRanks {
	all := slices.Concat(comm.Gather(c, []int64{own})...)
	return &report.OverRanks{Min: slices.Min(all), Mean: comm.Sum(c, own)[0] / int64(len(all)), Max: slices.Max(all)}
}
