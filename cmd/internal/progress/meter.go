package progress

import (
	"fmt"
	"time"
)

// A log gets few lines, and a terminal has its one line rewritten. No estimate is made from
// the first moments, which go to filling caches.
const (
	lineInterval    = 5 * time.Second
	spinnerInterval = 500 * time.Millisecond
)

// Meter shows how far a long phase is, and how long the rest should take.
type Meter struct {
	display      *Display
	phase        string
	start, shown time.Time
}

// Meter returns a meter for a phase that begins now.
func (d *Display) Meter(phase string) *Meter {
	now := time.Now()
	return &Meter{d, phase, now, now}
}

// Set tells the share of the work that is done. It may be called at any rate.
func (m *Meter) Set(share float64) {
	interval := lineInterval
	if m.display.currentStyle() == Spinner {
		interval = spinnerInterval
	}
	if now := time.Now(); now.Sub(m.shown) >= interval && share < 1 {
		m.shown = now
		m.display.Begin(m.phase + estimate(share, now.Sub(m.start)))
	}
}

func (d *Display) currentStyle() Style {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.style
}

func estimate(share float64, spent time.Duration) string {
	const longest = 1000 * time.Hour
	left := spent.Seconds() * (1 - share) / share
	if !(left >= 0 && left < longest.Seconds()) {
		return " 0%"
	}
	return fmt.Sprintf(" %d%%, about %v left", int(100*share), time.Duration(left+1)*time.Second)
}
