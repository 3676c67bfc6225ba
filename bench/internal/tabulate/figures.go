// Package tabulate turns repeated runs into figures, and rows of figures into tables.
package tabulate

import (
	"math"
	"slices"
)

// Map applies f to each item.
func Map[T, U any](items []T, f func(T) U) []U {
	values := make([]U, len(items))
	for i, item := range items {
		values[i] = f(item)
	}
	return values
}

// Median is that of a value over one or more items.
func Median[T any](items []T, value func(T) float64) float64 {
	values := Map(items, value)
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// Arithmetic returns the mean of values and their standard deviation. The first is NaN without a value,
// and the second without two.
func Arithmetic(values []float64) (mean, deviation float64) {
	var sum, squares float64
	for _, x := range values {
		sum += x
	}
	n := float64(len(values))
	for _, x := range values {
		squares += (x - sum/n) * (x - sum/n)
	}
	if n < 2 {
		return sum / n, math.NaN()
	}
	return sum / n, math.Sqrt(squares / (n - 1))
}

// Geometric is Arithmetic for positive values on a logarithmic scale, so its deviation is a factor.
func Geometric(values []float64) (mean, deviation float64) {
	mean, deviation = Arithmetic(Map(values, math.Log))
	return math.Exp(mean), math.Exp(deviation)
}
