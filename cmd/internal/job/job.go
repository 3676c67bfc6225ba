// Package job runs a command's work on the ranks: it checks the files, times the phases,
// prints the report, and turns any failure into one message and an exit status.
package job

import (
	"cmp"
	"errors"
	"os"
	"sync"

	"pgem/cmd/internal/progress"
	"pgem/comm"
	"pgem/graphio"
)

// The exit statuses other than 0.
const (
	statusFailure = 1
	statusUsage   = 2
)

// Settings are the choices that all commands share.
type Settings struct {
	Input graphio.Options
	// Ranks is the number of in-process ranks, or 0 for one a core.
	Ranks       int
	Seed        uint64
	JSON, Quiet bool
	// CriticalPath adds to the report what a projection to other machines needs.
	CriticalPath bool
}

// Task is the work of one command.
type Task interface {
	files() files
	// run fills in the session's report. Collective.
	run(s *session) error
}

// files is what a task reads and writes.
type files struct {
	inputs      []string
	output      string // empty if there is none
	checkOutput func(path string, inputs ...string) error
}

// usageError is a fault in the command line.
type usageError struct{ error }

// Run does a task as the program's one job, and returns the exit status.
func Run(task Task, settings Settings) int {
	paceCollector()
	style := progress.StyleFor(os.Stderr)
	if settings.Quiet {
		style = progress.Hidden
	}
	display := progress.New(os.Stderr, style)
	end := &ending{display: display}
	end.watchSignals()

	stopProfile, profileErr := startProfile()
	defer stopProfile()
	return comm.Main(settings.Ranks, func(c comm.Comm) error {
		if err := cmp.Or(profileErr, end.watchLinks(c)); err != nil {
			return err
		}
		return newSession(c, settings, display).perform(task)
	}, end.fail)
}

// Refuse reports bad usage, once however many ranks a launcher started, and returns the
// exit status.
func Refuse(err error) int {
	end := &ending{display: progress.New(os.Stderr, progress.Hidden)}
	return comm.Main(1, func(comm.Comm) error { return usageError{err} }, end.fail)
}

// ending gives a job that stops early its one message. A signal and an error may race for it.
type ending struct {
	display *progress.Display
	once    sync.Once
}

// cleanUp removes unfinished files, and shows the message unless it is empty.
func (e *ending) cleanUp(message string) {
	e.once.Do(func() {
		graphio.DiscardUnfinished()
		if e.display.Stop(); message != "" {
			e.display.Say("pgem: " + message)
		}
	})
}

func (e *ending) fail(err error) (status int) {
	e.cleanUp(err.Error())
	if _, usage := errors.AsType[usageError](err); usage || errors.Is(err, graphio.ErrSpec) {
		return statusUsage
	}
	return statusFailure
}
