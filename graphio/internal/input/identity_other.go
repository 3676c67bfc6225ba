//go:build !linux

package input

import (
	"io/fs"
	"os"
)

// identify takes every file for its host's own.
func identify(_ *os.File, info fs.FileInfo) identity {
	id := identity{size: info.Size(), modified: info.ModTime().UnixNano()}
	name, _ := os.Hostname()
	copy(id.storage.host[:], name)
	return id
}
