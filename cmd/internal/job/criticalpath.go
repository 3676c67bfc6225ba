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

// markPhaseEnd ends an interval between two phases, with a collective that neither counts. Otherwise
// the work after a phase's last collective would pass for the next phase's. Collective.
func (s *session) markPhaseEnd() {
	if s.CriticalPath {
		comm.Sum(s.comm, int64(0))
	}
}

// criticalPath adds up the slowest rank of each interval, in all and for each of the phases
// that the intervals span. Collective.
func criticalPath(c comm.Comm, intervals []comm.Interval, phases []report.Phase) *report.CriticalPath {
	cpu, bytes, messages := make([]time.Duration, len(intervals)), make([]int64, len(intervals)), make([]int64, len(intervals))
	for i, interval := range intervals {
		cpu[i], bytes[i], messages[i] = interval.CPU, interval.Bytes, interval.Messages
	}
	cpu, bytes, messages = comm.Max(c, cpu...), comm.Max(c, bytes...), comm.Max(c, messages...)
	path, next := &report.CriticalPath{}, 0
	for p := range phases {
		share := &report.CriticalShare{}
		for range phases[p].Collectives {
			share.CPUSeconds += cpu[next].Seconds()
			share.Bytes += bytes[next]
			share.Messages += messages[next]
			next++
		}
		if p < len(phases)-1 { // the interval of markPhaseEnd
			share.CPUSeconds += cpu[next].Seconds()
			next++
		}
		phases[p].CriticalShare = share
		path.CPUSeconds += share.CPUSeconds
		path.Collectives += phases[p].Collectives
		path.Bytes += share.Bytes
		path.Messages += share.Messages
	}
	return path
}

// describeRanks reports where the ranks run, and the binding and peak memory of each if each is a
// process. Collective.
func (s *session) describeRanks() {
	host, _ := os.Hostname() // only a label
	var hosts []string
	for _, name := range comm.Gather(s.comm, []byte(host)) {
		hosts = append(hosts, string(name))
	}
	if s.comm.Rank() == 0 {
		s.report.Host, s.report.Machine = host, machine.Describe()
		s.report.SetNodes(hosts)
	}
	if s.comm.Transport() != comm.MPI {
		return
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	s.report.RankHeapBytes = overRanks(s.comm, int64(memory.HeapSys)) // which never shrinks
	s.report.RankRSSBytes = overRanks(s.comm, peakResidentSet())
	s.report.RankCPUs = overRanks(s.comm, int64(runtime.NumCPU()))
}

func overRanks(c comm.Comm, own int64) *report.OverRanks {
	all := slices.Concat(comm.Gather(c, []int64{own})...)
	return &report.OverRanks{Min: slices.Min(all), Mean: comm.Sum(c, own)[0] / int64(len(all)), Max: slices.Max(all)}
}
