//go:build !amd64

package dense

func translateNarrow([]word, []uint32, []uint32) bool { return false }
