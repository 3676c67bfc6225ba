package mem

import (
	"os"
	"syscall"
	"unsafe"
)

// PreferHugePages asks the system to back b with huge pages, where whole ones fit.
func PreferHugePages(b []byte) { advise(b, HugePage, syscall.MADV_HUGEPAGE) }

// DropPages hands the whole pages within b back to the system, and leaves their content undefined.
func DropPages(b []byte) { advise(b, os.Getpagesize(), syscall.MADV_DONTNEED) }

// advise applies to the whole pages of a given size within b.
func advise(b []byte, page, advice int) {
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b))) % uintptr(page))
	if pages := (len(b) - skip) / page; pages > 0 {
		_ = syscall.Madvise(b[skip:][:pages*page], advice) // a refusal costs only time or memory
	}
}
