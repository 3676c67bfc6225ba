package prefetch

import "unsafe"

//go:noescape
func lines(p unsafe.Pointer)

//go:noescape
func entries(table unsafe.Pointer, size uintptr, indices unsafe.Pointer, n int)
