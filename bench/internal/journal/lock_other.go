//go:build !linux && !darwin

package journal

import "os"

func heldByAnother(*os.File) bool { return false }
