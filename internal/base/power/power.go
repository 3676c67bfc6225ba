// Package power raises numbers to real powers with the same bits on every processor. The
// math package does not: its Exp and Log use a fused multiply-add where there is one.
package power

import "math"

// Of returns x^y for x > 0 and y ≥ 0. It multiplies squares and square roots of x, one for
// each bit of y, which is slow but exactly rounded at every step.
func Of(x, y float64) float64 {
	whole, fraction := math.Modf(y)
	result := 1.0
	for bits, square := uint64(whole), x; bits > 0; bits, square = bits/2, square*square {
		if bits%2 == 1 {
			result *= square
		}
	}
	for root := x; fraction > 0 && root != 1; {
		if root, fraction = math.Sqrt(root), fraction+fraction; fraction >= 1 {
			result *= root
			fraction--
		}
	}
	return result
}

const (
	fractionBits = 52
	pieceBits    = 9
	octaves      = 64
)

// Table raises many numbers to one power, to about six digits. It interpolates between the
// powers of the mantissa.
type Table struct {
	mantissas [1<<pieceBits + 1]float64
	octaves   [octaves]float64
}

// NewTable returns the table of x^y.
func NewTable(y float64) *Table {
	t := &Table{}
	for i := range t.mantissas {
		t.mantissas[i] = Of(1+float64(float64(i)/(1<<pieceBits)), y)
	}
	for i := range t.octaves {
		t.octaves[i] = Of(math.Ldexp(1, -i), y)
	}
	return t
}

// Of returns x^y for x from 2^-63 up to, but not including, 2.
func (t *Table) Of(x float64) float64 {
	const restBits = fractionBits - pieceBits
	bits := math.Float64bits(x)
	piece, along := bits>>restBits%(1<<pieceBits), float64(int64(bits%(1<<restBits)))/(1<<restBits)
	low, high := t.mantissas[piece], t.mantissas[piece+1]
	// The conversion rounds the product, which forbids a fused multiply-add.
	return (low + float64((high-low)*along)) * t.octaves[(1023-bits>>fractionBits)%octaves]
}
