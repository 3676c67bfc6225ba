// Package guard runs this program again as a child, and outlives it. A Go process cannot act on
// its own death: when an allocation fails the runtime prints every stack and exits with 2, and
// the kernel's kill gives no notice.
package guard

import (
	"bytes"
	"io"
	"os"
	"regexp"
	"syscall"
)

// variable holds, in the child, the descriptor of the real standard error. Any other value turns
// the guard off.
const variable = "PGEM_GUARD"

// The child's descriptor 2 leads to the guard, for the runtime, for C libraries and for these notices.
const (
	adviceNotice  = "\x00advice "
	orderlyNotice = "\x00orderly"
)

// toGuard is nil in a process that has no guard.
var toGuard *os.File

// Ending is how the child ended.
type Ending struct {
	// Signal is 0 if the child exited, with Status.
	Signal syscall.Signal
	Status int
	// Orderly says that the child called Done.
	Orderly bool
	// AllocationFailed says that the runtime gave up for lack of memory. Its stacks were not shown.
	AllocationFailed bool
	// Advice is the child's last.
	Advice string
}

// SetAdvice leaves the guard a line for the case that memory runs out.
func SetAdvice(advice string) { notify(adviceNotice + advice) }

// Done tells the guard that the job has ended in good order, with or without success.
func Done() { notify(orderlyNotice) }

func notify(notice string) {
	if toGuard != nil {
		_, _ = toGuard.WriteString(notice + "\n") // without a guard there is nobody to tell
	}
}

// allocationFailure matches the first line of each of the runtime's reports. A new thread needs
// address space for its stack.
var allocationFailure = regexp.MustCompile(`^(runtime|fatal error)\b.*(out of memory|cannot allocate memory)|^runtime/cgo: .*(malloc failed|pthread_create failed)`)

// relay passes on the child's standard error, but for notices and the report of a failed allocation.
type relay struct {
	out     io.Writer
	ending  Ending
	pending []byte
}

func (r *relay) Write(text []byte) (int, error) {
	r.pending = append(r.pending, text...)
	whole := bytes.LastIndexByte(r.pending, '\n') + 1
	for line := range bytes.Lines(r.pending[:whole]) {
		r.take(line)
	}
	r.pending = r.pending[whole:]
	return len(text), nil
}

func (r *relay) take(line []byte) {
	line, advice, advises := bytes.Cut(line, []byte(adviceNotice))
	if advises {
		r.ending.Advice = string(bytes.TrimSpace(advice))
	}
	line, _, done := bytes.Cut(line, []byte(orderlyNotice))
	r.ending.Orderly = r.ending.Orderly || done
	r.ending.AllocationFailed = r.ending.AllocationFailed || allocationFailure.Match(line)
	if len(line) > 0 && !r.ending.AllocationFailed {
		_, _ = r.out.Write(line) // messages have nowhere to report their own failure
	}
}
