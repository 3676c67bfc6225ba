package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// Axis is a linear axis that includes zero, or a logarithmic one.
type Axis struct {
	Label string
	Log   bool
	// Ticks, if any, are the values to mark, in ascending order.
	Ticks []int
	// Covers holds values that must lie on the axis, such as those of a neighbouring panel.
	Covers []float64
	// Whole says that fractions have no meaning here.
	Whole bool
}

// shows is false for NaN, and for sizes at which the arithmetic of an axis would overflow.
func (a Axis) shows(x float64) bool {
	size := math.Abs(x)
	return (x > 0 || !a.Log) && (size == 0 || 1e-150 < size && size < 1e150)
}

// fit sets up an axis whose range is that of its data.
func (a Axis) fit(axis *plot.Axis) {
	axis.Label.Text = a.Label
	for _, tick := range a.Ticks {
		axis.Min, axis.Max = min(axis.Min, float64(tick)), max(axis.Max, float64(tick))
	}
	for _, x := range a.Covers {
		if a.shows(x) {
			axis.Min, axis.Max = min(axis.Min, x), max(axis.Max, x)
		}
	}
	if axis.Min > axis.Max { // no data
		axis.Min, axis.Max = 1, 1
	}
	var ticks []plot.Tick
	if a.Log {
		room := max(math.Pow(axis.Max/axis.Min, 0.04), math.Sqrt(3*axis.Min/axis.Max))
		axis.Min, axis.Max, axis.Scale = axis.Min/room, axis.Max*room, plot.LogScale{}
		ticks = logTicks(axis.Min, axis.Max)
	} else {
		if axis.Min, axis.Max = min(axis.Min, 0), max(1.05*axis.Max, 0); axis.Max == axis.Min {
			axis.Max = 1
		}
		ticks = linearTicks(axis.Min, axis.Max)
	}
	if a.Ticks != nil {
		ticks = givenTicks(a.Ticks, axis)
	}
	axis.Tick.Marker = plot.ConstantTicks(slices.DeleteFunc(ticks, func(t plot.Tick) bool {
		return a.Whole && t.Value != math.Trunc(t.Value)
	}))
}

// givenTicks leaves out the labels that would run into the one before.
func givenTicks(values []int, axis *plot.Axis) (ticks []plot.Tick) {
	last := math.Inf(-1)
	for _, value := range values {
		tick := plot.Tick{Value: float64(value)}
		if at := axis.Norm(tick.Value); at-last > 0.07 {
			tick.Label, last = strconv.Itoa(value), at
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// linearTicks marks about five multiples of 1, 2 or 5 times a power of ten.
func linearTicks(least, most float64) (ticks []plot.Tick) {
	step := math.Pow10(int(math.Floor(math.Log10((most - least) / 6))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (most-least)/step > 6 {
			step *= factor
		}
	}
	for i := int(math.Ceil(least / step)); float64(i)*step <= most; i++ {
		ticks = append(ticks, plot.Tick{Value: float64(i) * step, Label: tickLabel(float64(i) * step)})
	}
	return ticks
}

// logTicks also labels 2 and 5 on a short axis, where gonum's might label nothing.
func logTicks(least, most float64) (ticks []plot.Tick) {
	decades := math.Log10(most) - math.Log10(least)
	stride := int(decades/9) + 1
	for exponent := int(math.Floor(math.Log10(least))); exponent <= int(math.Log10(most)); exponent++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(exponent)}
			if digit == 1 && exponent%stride == 0 || decades < 2.7 && (digit == 2 || digit == 5) || decades < 0.8 && digit < 9 {
				tick.Label = tickLabel(tick.Value)
			}
			if least <= tick.Value && tick.Value <= most && (stride == 1 || digit == 1) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func tickLabel(x float64) string {
	if x >= 1e6 && x < 1e9 {
		return Brief(x/1e6) + "M"
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}
