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
//
// The clock is the CPU time of the rank's thread. That of its process would add the runtime's
// monitor thread, which the long waits of an oversubscribed job keep waking. The collector's
// background threads are left out with it.
func Record(c Comm) (stop func() []Interval) {
	runtime.LockOSThread()
	r := &recording{resumed: threadTime()}
	c.base().recording = r
	return func() []Interval {
		c.base().recording = nil
		runtime.UnlockOSThread()
		return r.intervals
	}
}

type recording struct {
	resumed   time.Duration
	intervals []Interval
}

// enter and leave enclose every collective.
func (m *member) enter() {
	if r := m.recording; r != nil {
		r.intervals = append(r.intervals, Interval{CPU: threadTime() - r.resumed})
	}
}

func (m *member) leave(sent, received int) {
	m.counters.Collectives++
	m.counters.BytesSent += int64(sent)
	if r := m.recording; r != nil {
		r.intervals[len(r.intervals)-1].Bytes = int64(max(sent, received))
		r.resumed = threadTime()
	}
}
