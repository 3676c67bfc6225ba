//go:build !amd64

package prefetch

import "unsafe"

func lines(unsafe.Pointer) {}

func entries(unsafe.Pointer, uintptr, unsafe.Pointer, int) {}
