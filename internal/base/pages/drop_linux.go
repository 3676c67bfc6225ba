package pages

import (
	"os"
	"syscall"
	"unsafe"
)

// dropPages applies to the whole pages within b.
func dropPages(b []byte) {
	if page := os.Getpagesize(); len(b) >= 2*page {
		b = b[-uintptr(unsafe.Pointer(&b[0]))%uintptr(page):]
		_ = syscall.Madvise(b[:len(b)/page*page], syscall.MADV_DONTNEED) // a refusal costs only memory
	}
}
