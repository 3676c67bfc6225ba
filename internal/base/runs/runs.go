// Package runs cuts a sorted list into its groups.
package runs

import "iter"

// Of yields the longest stretches of list in which key does not change. The caller may
// overwrite a stretch, and those before it.
func Of[T any, K comparable](list []T, key func(T) K) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for start, end := 0, 0; start < len(list); start = end {
			for first := key(list[start]); end < len(list) && key(list[end]) == first; {
				end++
			}
			if !yield(list[start:end]) {
				return
			}
		}
	}
}
