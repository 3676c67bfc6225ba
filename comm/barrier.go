package comm

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// spinBeforeSleep covers the usual skew between ranks; waking a thread takes longer.
const spinBeforeSleep = 300 * time.Microsecond

type barrier struct {
	parties int64
	spin    time.Duration
	arrived atomic.Int64 // since the start, so that no reset is needed
	broken  atomic.Bool
	mu      sync.Mutex
	wake    *sync.Cond
}

func newBarrier(parties int) *barrier {
	b := &barrier{parties: int64(parties)}
	if parties <= runtime.GOMAXPROCS(0) {
		b.spin = spinBeforeSleep
	}
	b.wake = sync.NewCond(&b.mu)
	return b
}

// wait returns when every party has arrived, and panics if one of them never will.
func (b *barrier) wait() {
	if b.broken.Load() { // or a party's deferred call could arrive in place of the one that left
		panic(abandoned{})
	}
	ticket := b.arrived.Add(1)
	full := (ticket + b.parties - 1) / b.parties * b.parties
	if ticket == full {
		b.wakeAll()
		return
	}
	for start := time.Now(); time.Since(start) < b.spin; {
		if b.arrived.Load() >= full {
			return
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for {
		broken := b.broken.Load() // read first: the last party may arrive and then leave
		if b.arrived.Load() >= full {
			return
		}
		if broken {
			panic(abandoned{})
		}
		b.wake.Wait()
	}
}

func (b *barrier) abandon() {
	b.broken.Store(true)
	b.wakeAll()
}

func (b *barrier) wakeAll() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.wake.Broadcast()
}
