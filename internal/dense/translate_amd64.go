package dense

import "golang.org/x/sys/cpu"

// translateNarrow reports whether it has done Translate's work. The compiler tests for POPCNT at every
// id and has no BZHI, which makes its loop three times as long.
func translateNarrow(words []word, out, ids []uint32) bool {
	if len(ids) == 0 || !cpu.X86.HasBMI2 || !cpu.X86.HasPOPCNT {
		return false
	}
	if !rankEach(&words[0], len(words), &out[:len(ids)][0], &ids[0], len(ids)) {
		panic("an id is beyond the limit of its index")
	}
	return true
}

// rankEach stops, and returns false, at an id beyond the words.
//
//go:noescape
func rankEach(words *word, length int, out, ids *uint32, count int) bool
