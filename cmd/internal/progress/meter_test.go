package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestMeterEstimatesTheTimeLeftNowAndThen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // on a clock that only Sleep moves
		var log strings.Builder
		meter := New(&log, Lines).Meter("explore")
		for _, share := range []float64{0, 0, 0.05, 0.125, 0.5, 1} {
			time.Sleep(3 * time.Second)
			meter.Set(share)
		}
		if want := "[    6.00s] explore 0%\n[   12.00s] explore 12%, about 1m25s left\n"; log.String() != want {
			t.Errorf("got %q, want %q", log.String(), want)
		}
	})
}
