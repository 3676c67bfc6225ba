package job

import (
	"testing"
	"time"

	"pgem/comm"
	"pgem/internal/present/report"
)

func TestCriticalPathFollowsTheSlowestRankOfEachInterval(t *testing.T) {
	mark := func(seconds int) comm.Interval {
		return comm.Interval{CPU: time.Duration(seconds) * time.Second, Bytes: 8, Messages: 1}
	}
	byRank := [][]comm.Interval{
		{{CPU: 4 * time.Second, Bytes: 1, Messages: 3}, {CPU: time.Second, Bytes: 20}, mark(16), mark(0), {CPU: time.Second, Bytes: 300}},
		{{CPU: time.Second, Bytes: 7, Messages: 2}, {CPU: 2 * time.Second, Bytes: 10}, mark(0), mark(32), {CPU: 8 * time.Second, Bytes: 100, Messages: 5}},
	}
	err := comm.Run(2, func(c comm.Comm) error {
		phases := []report.Phase{{Collectives: 2}, {}, {Collectives: 1}}
		if got := criticalPath(c, byRank[c.Rank()], phases); *got != (report.CriticalPath{CPUSeconds: 62, Collectives: 3, Bytes: 327, Messages: 8}) {
			t.Errorf("path %+v", got)
		}
		for p, want := range []report.CriticalShare{{CPUSeconds: 22, Bytes: 27, Messages: 3}, {CPUSeconds: 32}, {CPUSeconds: 8, Bytes: 300, Messages: 5}} {
			if got := *phases[p].CriticalShare; got != want {
				t.Errorf("phase %d has %+v, not %+v", p, got, want)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
