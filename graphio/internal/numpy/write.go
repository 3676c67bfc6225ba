package numpy

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"
)

// Type is that of the items of a written array.
type Type struct {
	Descr string
	Bytes int
}

// The types of numbers.
var (
	Int32   = Type{"<i4", 4}
	Int64   = Type{"<i8", 8}
	Uint64  = Type{"<u8", 8}
	Float64 = Type{"<f8", 8}
)

// Text is the type of strings of up to so many characters.
func Text(characters int) Type { return Type{fmt.Sprint("<U", characters), 4 * characters} }

// AppendText appends an item of a Text type. A byte that is no UTF-8 becomes the surrogate that
// Python's os.fsdecode makes of it.
func (t Type) AppendText(dst, text []byte) []byte {
	end := len(dst) + t.Bytes
	for len(text) > 0 {
		character, size := utf8.DecodeRune(text)
		if character == utf8.RuneError && size == 1 {
			character = 0xdc00 + rune(text[0])
		}
		dst, text = binary.LittleEndian.AppendUint32(dst, uint32(character)), text[size:]
	}
	return append(dst, make([]byte, end-len(dst))...)
}

// Writer writes a .npz file. It keeps its first error for Close.
type Writer struct {
	archive *zip.Writer
	array   io.Writer
	arrays  int
	err     error
}

// NewWriter starts a file.
func NewWriter(file io.Writer) *Writer {
	// zip adds no buffer to one of these, and flushes it at the end.
	w := &Writer{archive: zip.NewWriter(bufio.NewWriterSize(file, 16<<10))}
	w.archive.RegisterCompressor(zip.Deflate, func(to io.Writer) (io.WriteCloser, error) {
		d := deflaters.Get().(*deflater)
		d.Reset(to)
		return d, nil
	})
	return w
}

// deflaters spares small files the tables of a compressor, which take a megabyte.
var deflaters = sync.Pool{New: func() any {
	w, _ := flate.NewWriter(nil, flate.BestSpeed) // only a bad level fails
	return &deflater{w}
}}

type deflater struct{ *flate.Writer }

func (d *deflater) Close() error {
	defer deflaters.Put(d)
	return d.Writer.Close()
}

// Begin starts an array, whose items Put then takes. Without a shape it is a scalar.
func (w *Writer) Begin(name string, t Type, shape ...int64) { w.begin(name, zip.Store, t, shape) }

func (w *Writer) begin(name string, method uint16, t Type, shape []int64) {
	if w.arrays++; w.err == nil {
		w.array, w.err = w.archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: method, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
	}
	var lengths strings.Builder
	for _, length := range shape {
		fmt.Fprintf(&lengths, "%d,", length)
	}
	const version, alignment = "\x01\x00", 64
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", t.Descr, lengths.String())
	header += strings.Repeat(" ", alignment-1-(len(magic+version)+2+len(header))%alignment) + "\n"
	w.Put(append(binary.LittleEndian.AppendUint16([]byte(magic+version), uint16(len(header))), header...))
}

// Put continues the array.
func (w *Writer) Put(items []byte) {
	if w.err == nil {
		_, w.err = w.array.Write(items)
	}
}

// Repeat writes a whole vector of one item. It is compressed, and so takes next to no room, but holds
// a compressor until the next Begin or Close.
func (w *Writer) Repeat(name string, t Type, item []byte, count int64) {
	const atOnce = 1 << 12
	w.begin(name, zip.Deflate, t, []int64{count})
	items := []byte(strings.Repeat(string(item), int(min(count, atOnce))))
	for ; count > 0; count -= atOnce {
		w.Put(items[:min(count, atOnce)*int64(t.Bytes)])
	}
}

// Close ends the file with a comment by which WrittenBy knows it.
func (w *Writer) Close(author string) error {
	if w.err == nil {
		w.err = w.archive.SetComment(signature(author, w.arrays))
	}
	if w.err != nil {
		return w.err
	}
	return w.archive.Close()
}

func signature(author string, arrays int) string {
	return fmt.Sprintf("%d arrays from %s", arrays, author)
}

// WrittenBy reports whether a file is from a Writer with that author, and has got no further arrays since.
func WrittenBy(path, author string) bool {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return false
	}
	defer func() { _ = archive.Close() }()
	return archive.Comment == signature(author, len(archive.File))
}
