package input

import (
	"bytes"
	"fmt"
)

// LineLimit bounds a line, and so the time and memory spent on a file without line ends.
type LineLimit struct {
	Bytes int
	// Reason ends the refusal, if the limit is not a fixed one.
	Reason string
}

// Refusal is the error for a longer line.
func (l LineLimit) Refusal() error {
	return fmt.Errorf("the line is longer than %d MiB%s", l.Bytes>>20, l.Reason)
}

// cut returns the lines before the first that is too long. A chunker finds such a line only
// where it ends a chunk, which depends on the rank count.
func (l LineLimit) cut(chunk []byte) (lines []byte, found bool) {
	for at := 0; len(chunk)-at > l.Bytes; {
		end := bytes.LastIndexByte(chunk[at:at+l.Bytes+1], '\n')
		if end < 0 {
			return chunk[:at], true
		}
		at += end + 1
	}
	return chunk, false
}
