package mem

import (
	"syscall"
	"unsafe"
)

func adviseHugePages(b []byte) {
	skip := -uintptr(unsafe.Pointer(&b[0])) % HugePage
	if b = b[skip:]; len(b) >= HugePage {
		// Only advice: a kernel without huge pages refuses, and small ones still work.
		_ = syscall.Madvise(b[:len(b)/HugePage*HugePage], syscall.MADV_HUGEPAGE)
	}
}
