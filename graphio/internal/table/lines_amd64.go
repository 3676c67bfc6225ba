package table

import "golang.org/x/sys/cpu"

func hasVectors() bool { return cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 }

const (
	// pieceBytes keeps a piece and its words in the first-level cache.
	pieceBytes = 4096
	// vectorSlack is how many words and numbers the assembly may write past the last.
	vectorSlack = 8
)

// lineScan is what findNumbers makes of a piece of text.
type lineScan struct {
	// digits has a bit for each of the last 64 bytes, and is carried to the next piece.
	digits         uint64 //nolint:unused // only the assembly needs it
	numbers, lines int
	words          [pieceBytes/2 + vectorSlack]uint64 // the eight bytes that end with each number
	lineEnds       [pieceBytes]uint16                 // how many numbers precede each line feed
}

// findNumbers reports false unless the text is blanks and numbers of up to eight digits. It
// reads up to 8 bytes before the text and 64 after.
//
//go:noescape
func findNumbers(s *lineScan, text *byte, length int) bool

// convertNumbers writes the value of each word, less one, in groups of eight.
//
//go:noescape
func convertNumbers(words *uint64, count int, out *uint32) (highest uint32)

// OrdinalLines is Ordinals for all the lines of chunk[from:to] at once. It appends their
// numbers to numbers, within its capacity, and the length of that after each line to ends. If
// it gives up, as it does on processors without AVX2, it returns both unchanged.
//
// It finds all the numbers of 64 bytes first and converts them later, so that no number
// waits for the one before.
func OrdinalLines(chunk []byte, from, to int, limit uint64, numbers []uint32, ends []int) ([]uint32, []int, bool) {
	if !hasVectors() || from < 8 {
		return numbers, ends, false
	}
	var s lineScan
	count, longer := len(numbers), ends
	for at := from; at < to; at += pieceBytes {
		if !findNumbers(&s, &chunk[at], min(pieceBytes, to-at)) || count+s.numbers+vectorSlack > cap(numbers) {
			return numbers, ends, false
		}
		for i := range vectorSlack {
			s.words[s.numbers+i] = '1' << 56
		}
		if uint64(convertNumbers(&s.words[0], s.numbers, &numbers[:count+1][count])) >= min(limit, 1e8) {
			return numbers, ends, false
		}
		for _, end := range s.lineEnds[:s.lines] {
			longer = append(longer, count+int(end))
		}
		count += s.numbers
	}
	return numbers[:count], longer, true
}
