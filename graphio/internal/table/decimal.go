package table

// maxShortDigits keeps both the digits and the power of ten exact in a float64.
const maxShortDigits = 15

var decimalScales = [maxShortDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ShortDecimal is the fast path of Real, for a number such as -12.375. One division of two
// exact numbers rounds correctly, so the value is the same.
func ShortDecimal(field []byte) (value float64, ok bool) {
	sign := 1.0
	if len(field) > 0 && field[0] == '-' {
		sign, field = -1, field[1:]
	}
	if len(field) == 0 || len(field) > maxShortDigits {
		return 0, false
	}
	var digits int64
	decimals := 0
	for i, b := range field {
		switch {
		case b-'0' <= 9:
			digits = 10*digits + int64(b-'0')
		case b == '.' && decimals == 0 && i+1 < len(field):
			decimals = len(field) - 1 - i
		default:
			return 0, false
		}
	}
	return sign * float64(digits) / decimalScales[decimals], true
}
