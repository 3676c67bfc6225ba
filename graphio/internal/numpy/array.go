// Package numpy reads NumPy's .npy arrays, the .npz archives of them, and SciPy's sparse matrices
// in those. It never unpickles. It also writes .npz archives.
package numpy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"pgem/graphio/internal/columnar"
)

const (
	magic = "\x93NUMPY"
	// maxHeader is far more than the 10,000 bytes that NumPy itself reads by default.
	maxHeader = 60 << 10
	maxItem   = 4 << 20
	maxBytes  = 1 << 56
)

// HasMagic reports whether head starts an array.
func HasMagic(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Array is what the header of a .npy file says.
type Array struct {
	Shape []int64
	// Header is the bytes before the items.
	Header []byte

	fields   []field // one without a name, unless the array is structured
	itemSize int64
	fortran  bool
}

// field is a value of an item.
type field struct {
	name         string
	offset, size int64
	kind         byte // NumPy's letter
	convert      columnar.Converter
}

var errTruncated = errors.New("the array ends early: the file is truncated")

// ReadHeader reads up to the first item.
func ReadHeader(r io.Reader) (*Array, error) {
	a := &Array{}
	take := func(count int) ([]byte, error) {
		a.Header = append(a.Header, make([]byte, count)...)
		taken := a.Header[len(a.Header)-count:]
		return taken, readFull(r, taken)
	}
	start, err := take(len(magic) + 4)
	if err != nil {
		return nil, err
	} else if !HasMagic(start) {
		return nil, errors.New("this is no NumPy array")
	}
	length := int(binary.LittleEndian.Uint16(start[len(magic)+2:]))
	if start[len(magic)] > 1 { // whose length has two more bytes
		if start, err = take(2); err != nil {
			return nil, err
		}
		length += int(binary.LittleEndian.Uint16(start)) << 16
	}
	if length > maxHeader {
		return nil, fmt.Errorf("the array's header is longer than the limit of %d KiB", maxHeader>>10)
	}
	text, err := take(length)
	if err != nil {
		return nil, err
	}
	return a, a.parse(strings.ToValidUTF8(string(text), "?"))
}

func readFull(r io.Reader, p []byte) error {
	_, err := io.ReadFull(r, p)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errTruncated
	}
	return err
}

// parse reads a Python dictionary such as {'descr': '<i8', 'fortran_order': False, 'shape': (2, 78), }.
func (a *Array) parse(text string) error {
	find := func(pattern string) []string {
		return regexp.MustCompile(strings.ReplaceAll(pattern, "'", `['"]`)).FindStringSubmatch(text)
	}
	descr, order, shape := find(`'descr'\s*:\s*(?:'([^\s,]*)'|\[(.*)\])`), find(`'fortran_order'\s*:\s*(True|False)`), find(`'shape'\s*:\s*\(([\d\s,L]*)\)`)
	if descr == nil || order == nil || shape == nil {
		return errors.New("the array's header lacks its descr, fortran_order or shape")
	}
	a.fortran = order[1] == "True"
	described := [][]string{{"", "", descr[1]}}
	if descr[1] == "" {
		pair := regexp.MustCompile(`\(\s*u?['"]([^'"]*)['"]\s*,\s*['"]([^'"]*)['"]\s*\)`)
		if described = pair.FindAllStringSubmatch(descr[2], -1); len(described) == 0 || strings.Trim(pair.ReplaceAllString(descr[2], ""), ", ") != "" {
			return errors.New("the array's fields are nested; save one plain field for each column")
		}
	}
	for _, pair := range described {
		f, err := newField(pair[1], pair[2], a.itemSize)
		if err != nil {
			return err
		}
		if a.itemSize += f.size; f.kind != 'V' { // which pads aligned fields
			a.fields = append(a.fields, f)
		}
	}
	if len(a.fields) == 0 || a.itemSize > maxItem {
		return fmt.Errorf("an item of the array is empty, or longer than the limit of %d MiB", maxItem>>20)
	}
	size := a.itemSize
	for _, word := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		length, err := strconv.ParseInt(word, 10, 64)
		if err != nil || length > maxBytes/size {
			return errors.New("the array's shape is beyond any graph")
		}
		a.Shape, size = append(a.Shape, length), size*max(1, length)
	}
	return nil
}

func newField(name, dtype string, offset int64) (field, error) {
	parts := regexp.MustCompile(`^([<>|=]?)([a-zA-Z])(\d{0,7})(?:\[(\w+)\])?$`).FindStringSubmatch(dtype)
	if parts == nil {
		return field{}, fmt.Errorf("the array has the unknown type %q", dtype)
	}
	f := field{name: name, offset: offset, kind: parts[2][0]}
	f.size, _ = strconv.ParseInt(parts[3], 10, 64)
	word := int(f.size) // bytes whose order the type gives
	unit := map[string]time.Duration{"D": 24 * time.Hour, "h": time.Hour, "m": time.Minute, "s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "ns": 1}[parts[4]]
	switch number := slices.Contains([]int64{1, 2, 4, 8}, f.size); {
	case f.kind == 'O':
		return f, errors.New("the array holds pickled Python objects, which are not safe to load; save it with astype(str) or astype(int)")
	case number && f.kind == 'i':
		f.convert = columnar.Signed
	case number && (f.kind == 'u' || f.kind == 'b'):
		f.convert = columnar.Unsigned
	case number && f.kind == 'f' && f.size > 1:
		f.convert = columnar.Float
	case f.kind == 'c' && (f.size == 8 || f.size == 16):
		word, f.convert = word/2, func(raw []byte, c *columnar.Cell) {
			columnar.Float(raw[:len(raw)/2], c)
			if c.Real == 0 { // only the pattern is of use
				columnar.Float(raw[len(raw)/2:], c)
			}
		}
	case f.kind == 'M' && f.size == 8 && unit > 0:
		f.convert = columnar.Time(unit)
	case f.kind == 'U' && f.size > 0:
		f.size, word, f.convert = 4*f.size, 4, fromUTF32
	case (f.kind == 'S' || f.kind == 'V') && f.size > 0:
		word, f.convert = 1, func(raw []byte, c *columnar.Cell) { c.SetText(bytes.TrimRight(raw, "\x00")) }
	default:
		return f, fmt.Errorf("pgem does not read arrays of the type %q; save it with astype(float) or astype(int)", dtype)
	}
	if little := f.convert; parts[1] == ">" {
		var swapped []byte
		f.convert = func(raw []byte, c *columnar.Cell) {
			swapped = append(swapped[:0], raw...)
			for bytes := range slices.Chunk(swapped, word) {
				slices.Reverse(bytes)
			}
			little(swapped, c)
		}
	}
	return f, nil
}

func fromUTF32(raw []byte, c *columnar.Cell) {
	c.Kind, c.Text = columnar.Text, c.Text[:0]
	for ; len(raw) > 0; raw = raw[4:] {
		c.Text = utf8.AppendRune(c.Text, rune(binary.LittleEndian.Uint32(raw)))
	}
	c.Text = bytes.TrimRight(c.Text, "\x00")
}

func (a *Array) count() int64 {
	count := int64(1)
	for _, length := range a.Shape {
		count *= length
	}
	return count
}

// Size is the bytes of the whole array, with its header.
func (a *Array) Size() int64 { return int64(len(a.Header)) + a.count()*a.itemSize }

func checkSize(size, want int64) error {
	if size < want {
		return errTruncated
	} else if size > want {
		return errors.New("the file goes on after its array, as if several had been saved to it; keep one")
	}
	return nil
}

func (a *Array) structured() bool { return a.fields[0].name != "" }

// numeric reports whether each item is one number.
func (a *Array) numeric() bool {
	return !a.structured() && strings.IndexByte("iubfc", a.fields[0].kind) >= 0
}
