//go:build !linux && !darwin && !freebsd

package comm

import "time"

var processStart = time.Now()

// threadTime falls back on the time of day, which is right while each rank has a core.
func threadTime() time.Duration { return time.Since(processStart) }
