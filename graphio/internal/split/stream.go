package split

import (
	"encoding/binary"
	"iter"
	"slices"

	"pgem/graphio/internal/ids"
	"pgem/internal/base/mem"
)

// rows describes an array of each file in a batch. A row is some consecutive items, which one rank has.
type rows struct {
	itemBytes int
	lengths   []int64 // in items, by file
	// span gives the numbers of this rank's rows in a file, and places the first item of each. They ascend in a file.
	span   func(file int) (first, end int)
	places []int64
	// chosen, unless nil, leaves out the rows that another rank sends.
	chosen []bool
	format func(dst []byte, file, row int) []byte
}

// stream passes each file's array to take on the file's writer, in order and in pieces. Collective.
func (b *batch) stream(r rows, take func(file int, items []byte)) {
	next := make([]int, b.files)
	for file := range next {
		next[file], _ = r.span(file)
	}
	filesPerWriter := (b.files-1)/len(b.folder.Writers) + 1
	window := max(1, b.windowBytes/int64(filesPerWriter*r.itemBytes))
	// A row goes with the window of its first item, so what was taken may be ahead of the window.
	taken, received := make([]int64, b.files), make([][][]byte, b.files)
	var row, section []byte
	for start, longest := int64(0), slices.Max(r.lengths); start < longest; start += window {
		for file, i := range next {
			section = section[:0]
			for _, end := r.span(file); i < end && r.places[i] < start+window; i++ {
				if r.chosen == nil || r.chosen[i] {
					row = r.format(row[:0], file, i)
					section = appendNumbered(section, r.places[i]-start, row)
				}
			}
			if next[file] = i; len(section) > 0 {
				b.mail.Out[b.writer(file)] = appendNumbered(b.mail.Out[b.writer(file)], int64(file), section)
			}
		}
		for file, section := range numbered(b.mail.Exchange()) {
			received[file] = append(received[file], section)
		}
		for file, sections := range received {
			if items := b.assemble(sections, start-taken[file], r.itemBytes); len(items) > 0 {
				take(file, items)
				taken[file] += int64(len(items) / r.itemBytes)
			}
			received[file] = sections[:0]
		}
	}
}

// assemble puts the rows of one window in order. Their places are moved by shift items.
func (b *batch) assemble(sections [][]byte, shift int64, itemBytes int) []byte {
	room, filled := 0, 0
	for _, section := range sections {
		room += len(section)
	}
	b.window = mem.Resize(b.window, room)
	for place, row := range numbered(sections) {
		filled += copy(b.window[(place+shift)*int64(itemBytes):], row)
	}
	return b.window[:filled]
}

func appendNumbered(message []byte, number int64, content []byte) []byte {
	return ids.Pack(binary.AppendUvarint(message, uint64(number)), content)
}

// numbered yields what appendNumbered has put into the messages.
func numbered(messages [][]byte) iter.Seq2[int64, []byte] {
	return func(yield func(int64, []byte) bool) {
		for _, message := range messages {
			for len(message) > 0 {
				var content []byte
				number, n := binary.Uvarint(message)
				if content, message = ids.Cut(message[n:]); !yield(int64(number), content) {
					return
				}
			}
		}
	}
}
