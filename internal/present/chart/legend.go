package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const sampleWidth = 30

// legendLines lists each named series once, in lines that fit a width. gonum's own legend
// lies inside one panel, where it hides data.
func (f Figure) legendLines(width vg.Length) (lines [][]Series) {
	var names []string
	used := width
	for _, panel := range f.Panels {
		plot, _ := panel.(Lines)
		for _, s := range plot.Series {
			if s.Name == "" || slices.Contains(names, s.Name) || len(plot.visible(s)) == 0 {
				continue
			}
			if used += legendWidth(s); used > width {
				lines, used = append(lines, nil), legendWidth(s)
			}
			names, lines[len(lines)-1] = append(names, s.Name), append(lines[len(lines)-1], s)
		}
	}
	return lines
}

func legendWidth(s Series) vg.Length {
	return sampleWidth + 1.1*textStyle(labelSize).Width(s.Name) + margin // an SVG viewer may use a wider font
}

func drawLegendLine(c draw.Canvas, at vg.Point, line []Series) {
	for _, s := range line {
		stroke, glyph := s.styles()
		c.StrokeLine2(stroke, at.X, at.Y, at.X+sampleWidth, at.Y)
		c.DrawGlyph(glyph, vg.Point{X: at.X + sampleWidth/2, Y: at.Y})
		c.FillText(textStyle(labelSize), vg.Point{X: at.X + sampleWidth + 5, Y: at.Y}, s.Name)
		at.X += legendWidth(s)
	}
}
