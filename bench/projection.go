package bench

import (
	"fmt"
	"math"
	"time"

	"pgem/internal/present/report"
)

// Network is the cost of communication that a projection assumes.
type Network struct {
	// Latency is that of one collective, and MessageTime what each of its messages adds.
	Latency, MessageTime time.Duration
	// GigabytesPerSecond is what one rank can send or receive.
	GigabytesPerSecond float64
}

// project returns the seconds that a critical path would take with a core for each rank.
func (n Network) project(ranks int, path report.CriticalPath) float64 {
	if ranks == 1 {
		return path.CPUSeconds
	}
	return path.CPUSeconds + float64(path.Collectives)*n.Latency.Seconds() + float64(path.Messages)*n.MessageTime.Seconds() +
		float64(path.Bytes)/(n.GigabytesPerSecond*1e9)
}

func (n Network) projectedSeconds(r row) float64 {
	return onPath(func(path report.CriticalPath) float64 { return n.project(r.Ranks, path) })(r)
}

func (n Network) explanation() string {
	return fmt.Sprintf("A projection is not a measurement: it is the slowest rank's CPU time in each step, plus %v a collective, %v a message and %g GB/s a rank.",
		n.Latency, n.MessageTime, n.GigabytesPerSecond)
}

func onPath(value func(report.CriticalPath) float64) measure {
	return reported(func(r report.Report) float64 {
		if r.CriticalPath == nil {
			return math.NaN()
		}
		return value(*r.CriticalPath)
	})
}
