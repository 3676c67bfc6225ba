package job

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// watchSignals makes a request to stop end the process at once, with no file half written.
// Under MPI the launcher, or the guard, then ends the other ranks.
func (e *ending) watchSignals(launched bool) {
	signals := stopSignals()
	go func() {
		received := <-signals
		if launched {
			// A launcher also signals the bystanders of another rank's failure, which has its
			// message already. So a rank stays silent, and dies in a way the launcher can name.
			e.cleanUp("")
			dieBy(received)
		} else {
			e.cleanUp(stoppedBy(received))
		}
		os.Exit(statusFailure)
	}()
}

// stopSignals delivers the requests to stop.
func stopSignals() <-chan os.Signal {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopRequests()...)
	return signals
}

func stopRequests() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func stoppedBy(received os.Signal) string { return "stopped by a signal: " + received.String() }

// dieBy returns only if the signal's default action does not end the process.
func dieBy(received os.Signal) {
	signal.Reset(received)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(received) == nil {
		time.Sleep(200 * time.Millisecond)
	}
}
