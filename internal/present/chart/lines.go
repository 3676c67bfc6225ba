package chart

import (
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Lines is a panel of points, joined or not.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Series is one set of points. With a name it appears in the legend.
type Series struct {
	Name string
	Look Look
	Hue  int
	// Points may hold what the axes cannot show, such as NaN, which is left out.
	Points []Point
	// Ranges, unless nil, holds an error bar for each point.
	Ranges []Range
	// Tags name the first points. Earlier ones have the first choice of room, and one that finds none is left out.
	Tags []string
	// Steps has the line keep each point's height up to the next, without marks.
	Steps bool
}

// Point is a pair of values.
type Point = plotter.XY

func (l Lines) visible(s Series) (points plotter.XYs) {
	for _, point := range s.Points {
		if l.X.shows(point.X) && l.Y.shows(point.Y) {
			points = append(points, point)
		}
	}
	return points
}

func (l Lines) alone() (title string, bare Panel) {
	title, l.Title = l.Title, ""
	return title, l
}

func (l Lines) draw(c draw.Canvas) {
	p := newPlot(l.Title)
	p.Add(newGrid())
	for _, s := range l.Series {
		points := l.visible(s)
		line, glyph := s.styles()
		if len(points) > 1 && line.Width > 0 {
			joined := &plotter.Line{XYs: points, LineStyle: line}
			if s.Steps {
				joined.StepStyle = plotter.PostStep
			}
			p.Add(joined)
		}
		p.Add(l.errorBars(s))
		if len(points) == 1 && s.Look == Curve {
			glyph.Shape = draw.CircleGlyph{}
		}
		if len(points) > 0 && glyph.Shape != nil {
			p.Add(&plotter.Scatter{XYs: points, GlyphStyle: glyph})
		}
	}
	p.Add(tags(l))
	l.X.fit(&p.X)
	l.Y.fit(&p.Y)
	drawPlot(p, c)
}
