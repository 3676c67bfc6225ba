//go:build !linux

package output

import "os"

// takesSeveralWriters cannot tell the kind of a file system here.
func takesSeveralWriters(*os.File) bool { return false }
