//go:build !linux

package launch

import (
	"os"
	"os/exec"
	"syscall"
)

// confine asks a command to stop when its context ends, and relies on it to end its children.
func confine(cmd *exec.Cmd) (sweep func()) {
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	return func() {}
}

func peakRSS(*os.ProcessState) int64 { return 0 }
