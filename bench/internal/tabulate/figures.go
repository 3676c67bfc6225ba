// Package tabulate turns repeated runs into figures, and rows of figures into tables.
package tabulate

import "slices"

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
