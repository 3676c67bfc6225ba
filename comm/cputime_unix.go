//go:build linux || darwin || freebsd

package comm

import (
	"time"

	"golang.org/x/sys/unix"
)

// cpuTime is the time that the process, or the calling thread, has spent on a core.
func cpuTime(wholeProcess bool) time.Duration {
	var now unix.Timespec
	if wholeProcess {
		_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now) // these systems have both clocks
	} else {
		_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now)
	}
	return time.Duration(now.Nano())
}
