// Package progress shows which phase a run is in: a spinner on a terminal, and a plain line
// for each phase in a log.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Style is the way phases are shown.
type Style int

// The styles.
const (
	Hidden Style = iota
	Lines
	Spinner
)

const frameInterval = 100 * time.Millisecond

// StyleFor returns the style that suits a file.
func StyleFor(file *os.File) Style {
	if term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		return Spinner
	}
	return Lines
}

// Display shows phases and messages on one stream. It is safe for concurrent use.
type Display struct {
	out   io.Writer
	start time.Time

	mu      sync.Mutex
	style   Style
	spinner *progressbar.ProgressBar
}

// New returns a display that has shown nothing yet.
func New(out io.Writer, style Style) *Display {
	return &Display{out: out, style: style, start: time.Now()}
}

// Begin shows that a phase has begun.
func (d *Display) Begin(phase string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	switch d.style {
	case Hidden:
	case Lines:
		fmt.Fprintf(d.out, "[%8.2fs] %s\n", time.Since(d.start).Seconds(), phase)
	case Spinner:
		if d.spinner == nil {
			// The library's own animation could draw over a message, so animate does it.
			d.spinner = progressbar.NewOptions(-1, progressbar.OptionSetWriter(d.out),
				progressbar.OptionSpinnerType(9), progressbar.OptionSetSpinnerChangeInterval(0))
			time.AfterFunc(frameInterval, d.animate)
		}
		d.spinner.Describe(phase)
	}
}

func (d *Display) animate() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.style == Spinner {
		_ = d.spinner.Add(1) // a lost frame does no harm
		time.AfterFunc(frameInterval, d.animate)
	}
}

// Say shows a message on a line of its own, whatever the style.
func (d *Display) Say(message string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.eraseSpinner()
	fmt.Fprintln(d.out, message)
}

// Stop erases the spinner and shows no more phases.
func (d *Display) Stop() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.eraseSpinner()
	d.style, d.spinner = Hidden, nil
}

func (d *Display) eraseSpinner() {
	if d.spinner != nil {
		_ = d.spinner.Clear()
	}
}
