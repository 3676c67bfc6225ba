package guard

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

// Adopt reports whether this process has a guard, or is to have none. In a guard's child it
// points os.Stderr at the real standard error, which may be a terminal.
func Adopt() bool {
	value := os.Getenv(variable)
	if descriptor, err := strconv.Atoi(value); err == nil && descriptor > 2 {
		syscall.CloseOnExec(descriptor)
		toGuard, os.Stderr = os.Stderr, os.NewFile(uintptr(descriptor), "/dev/stderr")
	}
	return value != ""
}

// SpareAddressSpace starts the program afresh, once, with a single arena for malloc. glibc would
// reserve 64 MiB for each thread, which under ulimit -v may leave no room even for a guard.
func SpareAddressSpace() {
	const arenas = "MALLOC_ARENA_MAX"
	if _, chosen := os.LookupEnv(arenas); !chosen {
		if program, err := os.Executable(); err == nil {
			_ = syscall.Exec(program, os.Args, append(os.Environ(), arenas+"=1")) // or go on as it is
		}
	}
}

// Run starts the child with this process's arguments and descriptors, passes it the signals, and
// waits for it. An error means that there was no child.
func Run(signals ...os.Signal) (Ending, error) {
	program, err := os.Executable()
	if err != nil {
		return Ending{}, err
	}
	// A new descriptor, since the launcher or the shell may have handed over 3 and others.
	stderr, err := syscall.Dup(syscall.Stderr)
	if err != nil {
		return Ending{}, err
	}
	defer syscall.Close(stderr) //nolint:errcheck // a copy, never written here
	r := &relay{out: os.Stderr}
	child := &exec.Cmd{
		Path: program, Args: os.Args, Env: append(os.Environ(), fmt.Sprint(variable, "=", stderr)),
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: r,
		SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM},
		WaitDelay:   5 * time.Second, // a daemon of MPI may keep the pipe open
	}
	received := make(chan os.Signal, len(signals))
	signal.Notify(received, signals...)
	runtime.LockOSThread() // Pdeathsig comes when the starting thread ends
	if err := child.Start(); err != nil {
		signal.Stop(received)
		return Ending{}, err
	}
	go func() {
		for s := range received {
			_ = child.Process.Signal(s) // it may have ended
		}
	}()
	_ = child.Wait() // the state tells how
	r.take(r.pending)
	r.ending.Status = child.ProcessState.ExitCode()
	if state, ok := child.ProcessState.Sys().(syscall.WaitStatus); ok && state.Signaled() {
		r.ending.Signal = state.Signal()
	}
	return r.ending, nil
}

// Lead lets one act for the guards that a launcher started on this node. In the first to call it,
// it does the action and waits for the others to come. In those it waits for the first to exit,
// since a launcher kills a job as soon as one process fails.
func Lead(action func()) {
	parent, err := syscall.Open(fmt.Sprint("/proc/", os.Getppid()), syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err == nil && syscall.Flock(parent, syscall.LOCK_EX|syscall.LOCK_NB) == syscall.EWOULDBLOCK {
		_ = syscall.Flock(parent, syscall.LOCK_EX) // at worst, the wait is cut short
		return
	}
	action()
	time.Sleep(2 * time.Second)
}
