// Package launch starts the programs that a benchmark measures, and describes where they run.
package launch

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"pgem/internal/present/report"
)

// gracePeriod is how long a launcher gets to end its ranks before it is killed.
const gracePeriod = 10 * time.Second

// ErrTimeout marks a job that was stopped at its limit.
var ErrTimeout = errors.New("timed out")

// Job is one run of a program.
type Job struct {
	Line []string
	// Env adds NAME=value settings to this process's environment.
	Env []string
	// Limit is the time after which the job is stopped, or 0 for none.
	Limit time.Duration
}

// Outcome is what a job left behind.
type Outcome struct {
	Stdout, Stderr string
	// Seconds run from the launch to the exit.
	Seconds float64
	// PeakRSSBytes is that of the job's first process, or 0 if the system cannot tell.
	PeakRSSBytes int64
}

// Run waits for the job, and ends what is left of it. The first line of an error says briefly
// what went wrong; the command line and the job's output follow.
func (j Job) Run(ctx context.Context) (Outcome, error) {
	if j.Limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, j.Limit, fmt.Errorf("%w after %v", ErrTimeout, j.Limit))
		defer cancel()
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, j.Line[0], j.Line[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = append(os.Environ(), j.Env...), &stdout, &stderr, gracePeriod

	// Linux signals a child when the thread that started it ends, not the process.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	sweep := confine(cmd)
	start := time.Now()
	err := cmd.Run()
	outcome := Outcome{stdout.String(), stderr.String(), time.Since(start).Seconds(), peakRSS(cmd.ProcessState)}
	sweep()

	switch {
	case err == nil:
		return outcome, nil
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	default:
		err = fmt.Errorf("%s (%s: %w)", outcome.Complaint(), filepath.Base(j.Line[0]), err)
	}
	return outcome, fmt.Errorf("%w\n%s\n%s%s", err, strings.Join(j.Line, " "), &stdout, &stderr)
}

// Complaint picks the line of a failed job's output that most likely says why it failed.
func (o Outcome) Complaint() string {
	complaint := ""
	for line := range strings.Lines(o.Stderr + "\n" + o.Stdout) {
		line = strings.Trim(line, "-*= \t\r\n") // launchers frame their messages
		if strings.HasPrefix(line, "pgem") || strings.Contains(strings.ToLower(line), "error") {
			return line
		}
		if complaint == "" {
			complaint = line
		}
	}
	if complaint == "" {
		return "no message"
	}
	return complaint
}

// Decode reads the JSON object that a job printed on a line of its own. Launchers and
// libraries may print other lines around it.
func Decode[T any](o Outcome) (value T, err error) {
	for line := range strings.Lines(o.Stdout) {
		if strings.HasPrefix(line, `{"`) {
			err = json.Unmarshal([]byte(line), &value)
			return value, err
		}
	}
	return value, fmt.Errorf("printed no report: %s\n%s%s", o.Complaint(), o.Stdout, o.Stderr)
}

// Report runs a job whose program is pgem. It returns pgem's report, and the seconds from the
// launch to the exit.
func (j Job) Report(ctx context.Context) (r report.Report, seconds float64, err error) {
	j.Line = append(j.Line[:len(j.Line):len(j.Line)], "--json", "--quiet")
	outcome, err := j.Run(ctx)
	if err == nil {
		r, err = Decode[report.Report](outcome)
	}
	return r, outcome.Seconds, err
}
