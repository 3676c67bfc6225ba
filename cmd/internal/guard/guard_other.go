//go:build !linux

package guard

import (
	"errors"
	"os"
)

// Adopt reports that this process is to have no guard: only Linux has them.
func Adopt() bool { return true }

// SpareAddressSpace does nothing.
func SpareAddressSpace() {}

// Run starts no child.
func Run(...os.Signal) (Ending, error) { return Ending{}, errors.ErrUnsupported }

// Lead does the action.
func Lead(action func()) { action() }
