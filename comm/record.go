package comm

import (
	"runtime"
	"time"
)

// Interval is what one rank did from the end of one collective to the end of the next.
type Interval struct {
	CPU   time.Duration // its own work, outside the collective
	Bytes int64         // sent or received in the collective, whichever is more
}

// Record starts to note an Interval for each of this rank's collectives, until stop is called.
// CPU time, unlike the time of day, does not count the ranks that share this one's core.
func Record(c Comm) (stop func() []Interval) {
	// A process has its collector's threads to itself; an in-process rank has only its own thread.
	r := &recording{wholeProcess: c.Transport() == MPI}
	runtime.LockOSThread()
	r.resumed = cpuTime(r.wholeProcess)
	c.base().recording = r
	return func() []Interval {
		c.base().recording = nil
		runtime.UnlockOSThread()
		return r.intervals
	}
}

type recording struct {
	wholeProcess bool
	resumed      time.Duration
	intervals    []Interval
}

// enter and leave enclose every collective.
func (m *member) enter() (start time.Time) {
	if r := m.recording; r != nil {
		r.intervals = append(r.intervals, Interval{CPU: cpuTime(r.wholeProcess) - r.resumed})
	}
	return time.Now()
}

func (m *member) leave(start time.Time, sent, received int) {
	m.counters.Collectives++
	m.counters.BytesSent += int64(sent)
	m.counters.Waiting += time.Since(start)
	if r := m.recording; r != nil {
		r.intervals[len(r.intervals)-1].Bytes = int64(max(sent, received))
		r.resumed = cpuTime(r.wholeProcess)
	}
}
