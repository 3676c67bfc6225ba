package knn

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"

	"pgem/internal/base/mem"
)

// A tile is the products of tileQueries rows with a panel: a matrix with a column for each of
// a kernel's width of points.
const (
	tileQueries = 4
	maxWidth    = 64
)

// tile is a kernel's limits and results. The assembly knows its layout.
type tile struct {
	limits   [tileQueries]float32
	hits     [tileQueries]uint64 // a bit for each product that is within its row's limit
	products [tileQueries * maxWidth]float32
}

// kernel multiplies rows by panels.
type kernel struct {
	width int
	// scan goes through count panels, one or more, up to the first that has a hit. It returns
	// that panel's number and leaves its results in t, or returns count.
	scan func(t *tile, rows, panels []float32, count int) int
}

func blasKernel() kernel { return kernel{maxWidth, scanBLAS} }

func scanBLAS(t *tile, rows, panels []float32, count int) int {
	depth, library := len(rows)/tileQueries, blas32.Implementation()
	for panel := range count {
		library.Sgemm(blas.NoTrans, blas.NoTrans, tileQueries, maxWidth, depth,
			1, rows, depth, panels[panel*depth*maxWidth:], maxWidth, 0, t.products[:], maxWidth)
		for row, limit := range t.limits {
			var hits uint64
			for lane, product := range t.products[row*maxWidth:][:maxWidth] {
				hits |= uint64(mem.Bit(product <= limit)) << lane
			}
			t.hits[row] = hits
		}
		if t.hits != [tileQueries]uint64{} {
			return panel
		}
	}
	return count
}
