package job

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// gcPercent keeps a large heap near what is live. Collections are cheap, since the large
	// arrays hold no pointers.
	gcPercent = 10
	// A small heap may grow by more, which spares it a collection at every step: with many ranks,
	// one of them would always be collecting, and the others waiting for it. The processes share
	// jobGarbage, and each gets from leastGarbage to ampleGarbage of it.
	jobGarbage, patientJobGarbage = 256 << 20, 32 << 20
	leastGarbage, ampleGarbage    = 2 << 20, 12 << 20
	// goHeapMinimum is the heap that Go takes as live, at least, when it sets its goal.
	goHeapMinimum = 4 << 20
)

// paceCollector sets the heap's growth now and after each collection, unless the user has.
func paceCollector(processes int, patient bool) {
	if os.Getenv("GOGC") != "" {
		return
	}
	shared := jobGarbage
	if patient {
		shared = patientJobGarbage
	}
	garbage := uint64(min(max(shared/max(1, processes), leastGarbage), ampleGarbage))
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var pace func(struct{})
	pace = func(struct{}) {
		metrics.Read(live)
		debug.SetGCPercent(max(gcPercent, int(100*garbage/max(goHeapMinimum, live[0].Value.Uint64()))))
		runtime.AddCleanup(new(*byte), pace, struct{}{})
	}
	pace(struct{}{})
}

// limitCollector makes the collector work harder as the process nears this size, unless the
// user has set one.
func limitCollector(bytes int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(bytes)
	}
}
