package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// shortTag makes any name fit beside a point or a tick.
func shortTag(name string) string {
	const longest = 14
	runes := []rune(Printable(name))
	if len(runes) > longest {
		runes = slices.Concat(runes[:longest-5], []rune("…"), runes[len(runes)-4:])
	}
	return string(runes)
}

// tags draws the tags of a panel's points, where they cover no point and no other tag.
type tags Lines

// Plot implements plot.Plotter.
func (t tags) Plot(c draw.Canvas, p *plot.Plot) {
	const gap = 2.5
	clearance := vg.Point{X: 2 * gap, Y: 2 * gap} // from other points, which a tag must not seem to name
	x, y := p.Transforms(&c)
	area := draw.Crop(c, -2*gap, 0, 0, smallSize) // there is room beside the axis and below the title
	around := func(at vg.Point, reach vg.Point) vg.Rectangle {
		return vg.Rectangle{Min: at.Sub(reach), Max: at.Add(reach)}
	}
	style := textStyle(smallSize - 1)
	style.XAlign = draw.XCenter
	for _, s := range t.Series {
		var dots, taken []vg.Rectangle
		for _, point := range Lines(t).visible(s) {
			dots = append(dots, around(vg.Point{X: x(point.X), Y: y(point.Y)}, clearance))
		}
		for i, name := range s.Tags {
			point, name := s.Points[i], shortTag(name)
			if !t.X.shows(point.X) || !t.Y.shows(point.Y) {
				continue
			}
			own := around(vg.Point{X: x(point.X), Y: y(point.Y)}, clearance)
			reach := vg.Point{X: style.Width(name)/2 + 1.5, Y: smallSize / 2}
			for _, side := range []vg.Point{{X: 1, Y: 1}, {X: -1, Y: -1}, {Y: 1}, {X: 1}, {Y: -1}, {X: -1}, {X: -1, Y: 1}, {X: 1, Y: -1}} {
				at := vg.Point{X: x(point.X) + side.X*(reach.X+gap), Y: y(point.Y) + side.Y*(reach.Y+gap)}
				box := around(at, reach)
				covers := func(r vg.Rectangle) bool { return r != own && overlap(r, box) }
				if area.Contains(box.Min) && area.Contains(box.Max) && !slices.ContainsFunc(taken, covers) && !slices.ContainsFunc(dots, covers) {
					c.FillText(style, at, name)
					taken = append(taken, box)
					break
				}
			}
		}
	}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}
