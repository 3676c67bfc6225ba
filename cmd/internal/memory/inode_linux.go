package memory

import (
	"io/fs"
	"syscall"
)

func (s system) inode(file string) uint64 {
	if info, err := fs.Stat(s, file); err == nil {
		if stat, ok := info.Sys().(*syscall.Stat_t); ok {
			return stat.Ino
		}
	}
	return 0
}
