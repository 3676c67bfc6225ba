//go:build !linux

package mem

// PreferHugePages has an effect only on Linux.
func PreferHugePages([]byte) {}

// DropPages has an effect only on Linux.
func DropPages([]byte) {}
