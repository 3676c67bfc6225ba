package job

import (
	"context"
	"errors"
	"os"

	"pgem/cmd/internal/progress"
)

// Supervise does work that launches jobs of its own, and returns the exit status. A signal
// only ends the work's context, since the work has those jobs to stop.
func Supervise(work func(context.Context) error) int {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := stopSignals()
	go func() { cancel(errors.New(stoppedBy(<-signals))) }()
	if err := work(ctx); err != nil {
		end := &ending{display: progress.New(os.Stderr, progress.Hidden)}
		return end.fail(err)
	}
	return 0
}
