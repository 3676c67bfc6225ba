package output

import (
	"bufio"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/partition"
)

// RoundBytes is how much of an output is worth a round of collectives.
const RoundBytes = 16 << 20

// Writer is an output that rank 0 writes for all. It keeps its first error for Commit.
type Writer struct {
	c          comm.Comm
	path       string
	roundBytes int

	// These are set on rank 0 only.
	file       *file
	compressor io.WriteCloser
	buffer     *bufio.Writer
	err        error
}

// SplitCompression returns path without an extension that names a compression, and that
// extension in lower case.
func SplitCompression(path string) (rest, extension string) {
	switch extension = strings.ToLower(filepath.Ext(path)); extension {
	case ".gz", ".gzip", ".zst", ".zstd":
		return path[:len(path)-len(extension)], extension
	}
	return path, ""
}

// Create starts an output, compressed if its extension says so. Rank 0 holds about roundBytes
// of it at a time. Every rank must call it, and defer Discard.
func Create(c comm.Comm, path string, roundBytes int) *Writer {
	w := &Writer{c: c, path: path, roundBytes: roundBytes}
	if c.Rank() == 0 {
		w.err = w.open()
	}
	return w
}

func (w *Writer) open() error {
	d, err := resolve(w.path)
	if err != nil {
		return err
	}
	file, err := d.create()
	if err != nil {
		return err
	}
	w.file = file
	var sink io.Writer = file
	switch _, extension := SplitCompression(w.path); extension {
	case ".gz", ".gzip":
		w.compressor = gzip.NewWriter(file)
		sink = w.compressor
	case ".zst", ".zstd":
		if w.compressor, err = zstd.NewWriter(file, zstd.WithZeroFrames(true)); err != nil {
			return err
		}
		sink = w.compressor
	}
	w.buffer = bufio.NewWriterSize(sink, 256<<10)
	return nil
}

// Put writes rank 0's text, and ignores that of the others.
func (w *Writer) Put(text []byte) {
	if w.buffer != nil && w.err == nil {
		_, w.err = w.buffer.Write(text)
	}
}

// Rows writes a text for each vertex, in the order of the vertices. Each owner appends its
// own with format. Collective.
func (w *Writer) Rows(layout partition.Layout, format func(dst []byte, v partition.Local) []byte) {
	w.EachRow(layout, format, w.Put)
}

// EachRow is Rows with another use for the texts, which rank 0 gets in order. Collective.
func (w *Writer) EachRow(layout partition.Layout, format func([]byte, partition.Local) []byte, use func([]byte)) {
	mail, owned, all := comm.NewMailbox[byte](w.c), layout.Owned(), partition.Vertex(layout.Vertices())
	var pending, row []byte
	var formatted partition.Local
	for next := partition.Vertex(0); next < all; {
		for ; formatted < owned && len(pending) <= w.roundBytes/w.c.Size(); formatted++ {
			row = format(row[:0], formatted)
			pending = ids.Pack(pending, row)
		}
		// The round ends at the first vertex that its owner has not reached.
		end := all
		if w.err != nil {
			end = -1
		} else if formatted < owned {
			end = layout.Vertex(formatted)
		}
		if end = comm.Min(w.c, end)[0]; end < 0 {
			return
		}
		var later []byte
		if sent := layout.OwnedBelow(end); sent < formatted {
			later = pending
			for range sent - layout.OwnedBelow(next) {
				_, later = ids.Cut(later)
			}
		}
		mail.Out[0] = append(mail.Out[0], pending[:len(pending)-len(later)]...)
		pending = pending[:copy(pending, later)]
		if rows := mail.Exchange(); w.c.Rank() == 0 {
			interleave(layout, rows, next, end, use)
		}
		next = end
	}
}

func interleave(layout partition.Layout, rows [][]byte, from, to partition.Vertex, use func([]byte)) {
	rest := append([][]byte(nil), rows...)
	for v := from; v < to; v++ {
		rank, _ := layout.Locate(v)
		var row []byte
		row, rest[rank] = ids.Cut(rest[rank])
		use(row)
	}
}

// Commit gives the outputs their names, once all are complete and on disk. Collective.
func Commit(c comm.Comm, outputs ...*Writer) error {
	var err error
	for _, step := range []func(*Writer) error{(*Writer).finish, (*Writer).publish} {
		for _, w := range outputs {
			if c.Rank() == 0 && err == nil {
				if err = step(w); err != nil {
					err = failure(w.path, err)
				}
			}
		}
	}
	return comm.Agree(c, err)
}

func (w *Writer) finish() error {
	if w.err == nil {
		w.err = w.buffer.Flush()
	}
	if w.err == nil && w.compressor != nil {
		w.err = w.compressor.Close()
	}
	if w.err != nil {
		return w.err
	}
	return w.file.finish()
}

func (w *Writer) publish() error { return w.file.publish() }

// Discard removes what was written, unless it was committed.
func (w *Writer) Discard() {
	if w.file != nil {
		w.file.discard()
	}
}
