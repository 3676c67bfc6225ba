package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxIntegerDigits bounds what an exponent may expand to. It admits 128-bit ids.
	maxIntegerDigits = 40
	// maxNumberBytes admits any float64 written out in full, and spares copies of a giant field.
	maxNumberBytes = 2 << 10
)

// Natural reads an integer below 2^63 that is written the one plain way: digits alone, with
// no leading zero.
func Natural(field []byte) (value uint64, ok bool) {
	if len(field) == 0 || len(field) > 19 || field[0] == '0' && len(field) > 1 {
		return 0, false
	}
	for _, b := range field {
		if b -= '0'; b > 9 {
			return 0, false
		}
		value = value*10 + uint64(b)
	}
	return value, value <= math.MaxInt64
}

// AppendInteger appends the plain spelling of an integer such as -7, 7.0 or 1e+05. A
// leading zero or plus sign makes a field a name instead, as in 007 and +4930123.
func AppendInteger(dst, field []byte) (longer []byte, ok bool) {
	if len(field) > maxNumberBytes {
		return dst, false
	}
	rest, negative := bytes.CutPrefix(field, []byte("-"))
	whole, rest := cutDigits(rest)
	if len(whole) == 0 || whole[0] == '0' && len(whole) > 1 {
		return dst, false
	}
	var fraction []byte
	if len(rest) > 0 && (rest[0] == '.' || rest[0] == ',' && !groupsThousands(field)) {
		if fraction, rest = cutDigits(rest[1:]); len(fraction) == 0 {
			return dst, false
		}
	}
	shift := -len(fraction)
	if len(rest) > 0 {
		exponent, err := strconv.ParseInt(string(rest[1:]), 10, 8)
		if rest[0]|0x20 != 'e' || err != nil {
			return dst, false
		}
		shift += int(exponent)
	}
	var room [2 * maxIntegerDigits]byte
	digits := bytes.TrimLeft(append(append(room[:0], whole...), fraction...), "0")
	significant := bytes.TrimRight(digits, "0")
	shift += len(digits) - len(significant)
	switch {
	case len(digits) == 0:
		return append(dst, '0'), true
	case shift < 0, len(significant)+shift > maxIntegerDigits:
		return dst, false
	case negative:
		dst = append(dst, '-')
	}
	dst = append(dst, significant...)
	for range shift {
		dst = append(dst, '0')
	}
	return dst, true
}

func cutDigits(text []byte) (digits, rest []byte) {
	i := 0
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	return text[:i], text[i:]
}

// Whole reads a count or an index below 2^63, however it is spelled.
func Whole(field []byte) (int64, bool) {
	value, ok := Natural(field)
	if !ok {
		field = bytes.TrimPrefix(field, []byte("+"))
		for len(field) > 1 && field[0] == '0' && field[1]-'0' <= 9 {
			field = field[1:]
		}
		plain, _ := AppendInteger(nil, field)
		value, ok = Natural(plain)
	}
	return int64(value), ok
}

// Real reads a number with a decimal point or comma. It may be NaN or infinite.
func Real(field []byte) (float64, bool) {
	if value, ok := ShortDecimal(field); ok {
		return value, true
	}
	if len(field) > maxNumberBytes || bytes.ContainsAny(field, "_xX") { // Go's own spellings
		return 0, false
	}
	if bytes.IndexByte(field, ',') > 0 {
		field = bytes.Replace(field, []byte(","), []byte("."), 1)
	}
	value, err := strconv.ParseFloat(string(field), 64)
	if err == nil {
		return value, true
	}
	// Fortran writes 1.0D+00. Without a point or a sign, 1d5 is more likely a name.
	if d := bytes.IndexAny(field, "dD"); d > 0 && bytes.ContainsAny(field[1:], ".+-") {
		value, err = strconv.ParseFloat(string(field[:d])+"e"+string(field[d+1:]), 64)
	}
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

// IsNumber reports whether a field is a finite number.
func IsNumber(field []byte) bool {
	value, ok := Real(field)
	return ok && !math.IsNaN(value) && !math.IsInf(value, 0)
}

var (
	errorValues  = []string{"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}
	missingMarks = append([]string{"na", "n/a", "<na>", "nan", "-nan", "null", "none", "inf", "+inf", "-inf", `\n`, "?", "-", "."}, errorValues...)
)

// StartsWithErrorValue tells a row that starts with a spreadsheet's #N/A or #DIV/0! from a comment.
func StartsWithErrorValue(line []byte) bool {
	return slices.ContainsFunc(errorValues, func(value string) bool { return bytes.HasPrefix(Trim(line), []byte(value)) })
}

// IsMissing reports whether a field is what programs and people write in place of a number
// that they lack.
func IsMissing(field []byte) bool {
	return slices.ContainsFunc(missingMarks, func(mark string) bool {
		return len(mark) == len(field) && strings.EqualFold(mark, string(field))
	})
}

// groupsThousands reports whether a comma could be either mark, as in 1,234.
func groupsThousands(field []byte) bool { return GroupsThousandsWith(field, ',') }

// GroupsThousandsWith reports whether a field has the form 1,234 or 1.234, with the given mark.
func GroupsThousandsWith(field []byte, mark byte) bool {
	whole, rest := cutDigits(bytes.TrimLeft(field, "+-"))
	if len(whole) == 0 || len(whole) > 3 || whole[0] == '0' || len(rest) != 4 || rest[0] != mark {
		return false
	}
	group, _ := cutDigits(rest[1:])
	return len(group) == 3
}

// ProvesDecimalComma reports whether a field is a number whose comma cannot group thousands.
func ProvesDecimalComma(field []byte) bool {
	return bytes.IndexByte(field, ',') > 0 && IsNumber(field) && !groupsThousands(field)
}

// Finite reads a weight of either sign. decimalComma says how to take 1,234.
func Finite(field []byte, decimalComma bool) (float64, error) {
	value, ok := Real(field)
	switch {
	case len(field) == 0:
		return 0, errors.New("the weight is missing; --unweighted ignores weights")
	case !ok || math.IsNaN(value):
		return 0, fmt.Errorf("the weight %s is not a number; --unweighted ignores weights", Show(field))
	case math.IsInf(value, 0):
		return 0, fmt.Errorf("the weight %s is infinite; --unweighted ignores weights", Show(field))
	case !decimalComma && groupsThousands(field):
		return 0, fmt.Errorf("the comma in the weight %s may mark thousands or decimals; "+
			"write it without a comma, or pass --unweighted", Show(field))
	}
	return value, nil
}

// Weight is Finite for formats in which a weight cannot be negative.
func Weight(field []byte, decimalComma bool) (float64, error) {
	value, err := Finite(field, decimalComma)
	if value < 0 {
		return 0, fmt.Errorf("the weight %s is negative; --unweighted ignores weights", Show(field))
	}
	return math.Abs(value), err // -0 is 0
}

// Show quotes the start of a field for a message.
func Show(field []byte) string {
	const most = 40
	if len(field) > most {
		return strconv.Quote(string(bytes.ToValidUTF8(field[:most], nil))) + "..."
	}
	return strconv.Quote(string(field))
}
