package launch

import (
	"os"
	"os/exec"
	"syscall"
)

// confine puts a command in a process group that ends with its context, or with this process.
// The group is asked first, since a launcher that is killed outright leaves its ranks behind.
// Calling sweep kills whatever remains.
func confine(cmd *exec.Cmd) (sweep func()) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGTERM}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	return func() {
		if cmd.Process != nil {
			_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // as a rule the group is empty
		}
	}
}

// peakRSS knows nothing of a child that stayed smaller than this process, because Linux
// starts a child's figure from its parent's.
func peakRSS(child *os.ProcessState) int64 {
	var own syscall.Rusage
	if child == nil || syscall.Getrusage(syscall.RUSAGE_SELF, &own) != nil {
		return 0
	}
	if usage, ok := child.SysUsage().(*syscall.Rusage); ok && usage.Maxrss > own.Maxrss {
		return int64(usage.Maxrss) << 10 //nolint:unconvert // 32 bits on some systems
	}
	return 0
}
