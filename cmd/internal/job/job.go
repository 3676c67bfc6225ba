// Package job runs a command's work on the ranks: it checks the files, times the phases,
// prints the report, and turns any failure into one message and an exit status.
package job

import (
	"cmp"
	"errors"
	"os"
	"sync"

	"pgem/cmd/internal/guard"
	"pgem/cmd/internal/memory"
	"pgem/cmd/internal/progress"
	"pgem/comm"
	"pgem/graphio"
	"pgem/internal/base/launcher"
)

// The exit statuses other than 0.
const (
	statusFailure = 1
	statusUsage   = 2
)

// Settings are the choices that all commands share.
type Settings struct {
	Input        graphio.Options
	OutputFormat graphio.OutputFormat
	// Transport, unless empty, overrides the guess from the environment.
	Transport comm.Transport
	// Ranks is the number of in-process ranks, or 0 for one a core.
	Ranks       int
	Seed        uint64
	JSON, Quiet bool
	// Runs, if above 1, is the number of seeds that a method tries.
	Runs int
	// ClustersOut, unless empty, is the file for the table of clusters.
	ClustersOut string
	// CriticalPath adds to the report what a projection to other machines needs.
	CriticalPath bool
}

// launch is the launcher's job that the process is to join, if there is one.
func (s Settings) launch() launcher.Launch {
	if s.Transport == comm.InProcess {
		return launcher.Launch{Size: 1}
	}
	return launcher.Detect()
}

// Task is the work of one command.
type Task interface {
	files() files
	footprint() footprint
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
	inputs, launch := task.files().inputs, settings.launch()
	if status, done := runGuarded(inputs, launch); done {
		return status
	}
	paceCollector(launch.Size, task.footprint().patient)
	style := progress.StyleFor(os.Stderr)
	if settings.Quiet {
		style = progress.Hidden
	}
	display := progress.New(os.Stderr, style)
	end := &ending{display: display}
	end.watchSignals(launch.Kind != launcher.None)
	drainStdin(inputs, launch)

	stopProfile, profileErr := startProfile()
	defer stopProfile()
	limits := sync.OnceValue(memory.Limits) // once MPI has taken its part
	status := comm.MainOver(settings.Transport, settings.Ranks, func(c comm.Comm) error {
		if err := cmp.Or(profileErr, end.watchLinks(c)); err != nil {
			return err
		}
		s := newSession(c, settings, display)
		s.budgetMemory(task, limits())
		return s.perform(task)
	}, end.fail)
	guard.Done()
	return status
}

// Refuse reports bad usage, once however many ranks a launcher started, and returns the
// exit status.
func Refuse(err error, transport comm.Transport) int {
	end := &ending{display: progress.New(os.Stderr, progress.Hidden)}
	if transport != comm.InProcess {
		transport = "" // the fault may be in that very flag
	}
	return comm.MainOver(transport, 1, func(comm.Comm) error { return usageError{err} }, end.fail)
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
