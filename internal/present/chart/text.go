package chart

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Sizes of type, in points.
const (
	titleSize = 14
	labelSize = 11
	smallSize = 10
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// textStyle takes text as it is, never as TeX.
func textStyle(size vg.Length) text.Style {
	return text.Style{Color: black, Font: sans(size), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}

// Printable replaces what would break a line, a terminal or XML.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, strings.ToValidUTF8(s, "?"))
}

// Brief writes a number with three significant digits, or all those before the point.
func Brief(x float64) string {
	if size := math.Abs(x); size >= 100 && size < 1e12 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// wrap breaks text into lines that fit a width, at spaces where it can.
func wrap(s string, style text.Style, width vg.Length) (lines []string) {
	line := ""
	for _, r := range Printable(s) {
		if style.Width(line+string(r)) > width {
			cut := strings.LastIndex(line, " ") + 1
			if cut == 0 {
				cut = len(line)
			}
			lines, line = append(lines, line[:cut]), line[cut:]
		}
		line += string(r)
	}
	return append(lines, line)
}
