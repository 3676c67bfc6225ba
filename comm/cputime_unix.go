//go:build linux || darwin || freebsd

package comm

import (
	"time"

	"golang.org/x/sys/unix"
)

// threadTime is the time that the calling thread has spent on a core.
func threadTime() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) // these systems have that clock
	return time.Duration(now.Nano())
}
