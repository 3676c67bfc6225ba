// Package columnar is what the binary tables, Parquet and NumPy's, have in common: groups of rows
// that can be decoded on their own, a column at a time.
package columnar

import (
	"encoding/binary"
	"io"
	"math"
	"strconv"
	"time"

	"pgem/graphio/internal/input"
)

// Table is the description of a file, which every rank has.
type Table interface {
	// Names has an entry for each column, which is empty if the column has no name.
	Names() []string
	// Groups is the number of rows in each group.
	Groups() []int64
	// Extent lies within the file.
	Extent(group, column int) input.Extent
	// Open decodes the bytes of that extent.
	Open(group, column int, r io.Reader) Column
}

// Column yields a group's cells in order.
type Column interface {
	// Next must not be called past the group's last row. The cell is valid until the next call.
	Next(*Cell) error
}

// Kind says which field of a Cell counts.
type Kind uint8

// The kinds. Times, and numbers that no other kind holds, are Text.
const (
	Null Kind = iota
	Integer
	Real
	Text
	// List is a value with several parts, which is not decoded.
	List
)

// Cell is a value of any type.
type Cell struct {
	Kind Kind
	// Digits is the precision of a Real in bits: from 2^Digits on, its type lacks some integers.
	Digits  uint8
	Integer int64
	Real    float64
	Text    []byte // the cell's own storage
}

// Converter sets a cell from the little-endian bytes of a value.
type Converter func(raw []byte, c *Cell)

// SetText copies text.
func (c *Cell) SetText(text []byte) { c.Kind, c.Text = Text, append(c.Text[:0], text...) }

// SetTime spells a time as ISO 8601 does.
func (c *Cell) SetTime(t time.Time) {
	c.Kind, c.Text = Text, t.UTC().AppendFormat(c.Text[:0], "2006-01-02T15:04:05.999999999")
}

// String is the cell as a table of text would have it.
func (c *Cell) String() string {
	switch c.Kind {
	case Integer:
		return strconv.FormatInt(c.Integer, 10)
	case Real:
		if math.Abs(c.Real) < 1<<53 && c.Real == math.Trunc(c.Real) {
			return strconv.FormatInt(int64(c.Real), 10)
		}
		return strconv.FormatFloat(c.Real, 'g', -1, 64)
	case Text:
		return string(c.Text)
	case List:
		return "[...]"
	}
	return ""
}

// Number is the value of a cell that Signed, Unsigned or Float has set.
func (c *Cell) Number() float64 {
	switch c.Kind {
	case Integer:
		return float64(c.Integer)
	case Text: // an unsigned integer past 2^63
		return float64(uint64(c.Integer))
	}
	return c.Real
}

func bitsOf(raw []byte) uint64 {
	switch len(raw) {
	case 8:
		return binary.LittleEndian.Uint64(raw)
	case 4:
		return uint64(binary.LittleEndian.Uint32(raw))
	case 2:
		return uint64(binary.LittleEndian.Uint16(raw))
	}
	return uint64(raw[0])
}

// Signed converts an integer of 1, 2, 4 or 8 bytes.
func Signed(raw []byte, c *Cell) {
	spare := uint(64-8*len(raw)) & 63
	c.Kind, c.Integer = Integer, int64(bitsOf(raw)<<spare)>>spare
}

// Unsigned converts an integer of 1, 2, 4 or 8 bytes.
func Unsigned(raw []byte, c *Cell) {
	value := bitsOf(raw)
	if c.Kind, c.Integer = Integer, int64(value); value > math.MaxInt64 {
		c.Kind, c.Text = Text, strconv.AppendUint(c.Text[:0], value, 10)
	}
}

// Float converts an IEEE 754 number of 2, 4 or 8 bytes.
func Float(raw []byte, c *Cell) {
	switch bits := bitsOf(raw); len(raw) {
	case 8:
		c.Real, c.Digits = math.Float64frombits(bits), 53
	case 4:
		c.Real, c.Digits = float64(math.Float32frombits(uint32(bits))), 24
	default:
		c.Real, c.Digits = half(bits), 11
	}
	c.Kind = Real
}

func half(bits uint64) (value float64) {
	switch exponent, fraction := int(bits>>10&31), float64(bits&1023); {
	case exponent == 31 && fraction > 0:
		value = math.NaN()
	case exponent == 31:
		value = math.Inf(1)
	case exponent == 0:
		value = math.Ldexp(fraction, -24)
	default:
		value = math.Ldexp(1024+fraction, exponent-25)
	}
	return math.Copysign(value, 0.5-float64(bits>>15))
}

// Time converts a count of units since 1970. The least count is NumPy's mark for no time.
func Time(unit time.Duration) Converter {
	return func(raw []byte, c *Cell) {
		switch Signed(raw, c); {
		case c.Integer == math.MinInt64:
			c.Kind = Null
		case unit >= time.Second:
			c.SetTime(time.Unix(c.Integer*int64(unit/time.Second), 0))
		default:
			perSecond := int64(time.Second / unit)
			c.SetTime(time.Unix(c.Integer/perSecond, c.Integer%perSecond*int64(unit)))
		}
	}
}
