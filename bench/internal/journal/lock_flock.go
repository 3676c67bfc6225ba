//go:build linux || darwin

package journal

import (
	"errors"
	"os"
	"syscall"
)

// heldByAnother locks a file until it is closed. Some cluster file systems have no locks,
// which is no reason to refuse a study.
func heldByAnother(file *os.File) bool {
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
