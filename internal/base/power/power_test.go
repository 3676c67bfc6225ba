package power_test

import (
	"math"
	"testing"

	"pgem/internal/base/power"
)

func TestOfIsCloseToPow(t *testing.T) {
	for _, x := range []float64{1e-9, 0.3, 1, 1.0001, 2, 977} {
		for _, y := range []float64{0, 0.01, 1, 1.2, 2, 2.75, 9.99} {
			if got, want := power.Of(x, y), math.Pow(x, y); !(math.Abs(got/want-1) < 1e-13) {
				t.Errorf("%v^%v = %v, want %v", x, y, got, want)
			}
		}
	}
}

func TestTableIsCloseToPow(t *testing.T) {
	for _, y := range []float64{1.01, 1.2, 2.4, 3} {
		table := power.NewTable(y)
		for x := 1.0; x > 1e-15; x *= 0.977 {
			if got, want := table.Of(x), math.Pow(x, y); !(math.Abs(got/want-1) < 3e-6) {
				t.Errorf("%v^%v = %v, want %v", x, y, got, want)
			}
		}
	}
}
