//go:build !linux

package memory

func (system) inode(string) uint64 { return 0 }
