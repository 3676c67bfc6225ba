package knn

import "golang.org/x/sys/cpu"

// gonum's BLAS adds one row at a time to products in memory. Keeping a whole tile in registers,
// and testing it there, is several times faster: see BenchmarkSearch.
func fastestKernel() kernel {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return kernel{16, scanAVX2}
	}
	return blasKernel()
}

//go:noescape
func scanAVX2(t *tile, rows, panels []float32, count int) int
