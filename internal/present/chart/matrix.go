package chart

import (
	"image"
	"image/color"
	imagedraw "image/draw"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Matrix is a panel that shows a square matrix as colours on a logarithmic scale. Zero is white.
type Matrix struct {
	Title string
	// Index labels the rows and columns, and Unit labels the scale.
	Index, Unit string
	// Names are those of the first rows and columns. If they are many, only some are shown.
	Names  []string
	Values [][]float64
}

const (
	scaleWidth = 78
	// pixels is about the side of the picture. A viewer would blur one pixel for each cell.
	pixels = 800
	// mostNames fit along a side.
	mostNames = 20
)

func (m Matrix) draw(c draw.Canvas) {
	scale := newPlot(" ")
	values := Axis{Label: m.Unit, Log: true}
	for _, row := range m.Values {
		for _, value := range row {
			if values.shows(value) {
				scale.Y.Min, scale.Y.Max = min(scale.Y.Min, value), max(scale.Y.Max, value)
			}
		}
	}
	values.fit(&scale.Y)
	colours := viridis()
	shade := func(value float64) color.Color {
		if !values.shows(value) {
			return white
		}
		return colours[int(math.Round((1-scale.Y.Norm(value))*float64(len(colours)-1)))]
	}

	size := len(m.Values)
	cell := max(1, pixels/size)
	picture := image.NewRGBA(image.Rect(0, 0, size*cell, size*cell))
	for i, row := range m.Values {
		for j, value := range row {
			imagedraw.Draw(picture, image.Rect(j*cell, i*cell, (j+1)*cell, (i+1)*cell), image.NewUniform(shade(value)), image.Point{}, imagedraw.Src)
		}
	}
	p := newPlot(m.Title)
	p.Add(fullImage{picture})
	var ticks plot.ConstantTicks
	for i := 0; i < len(m.Names); i += (size-1)/mostNames + 1 {
		ticks = append(ticks, plot.Tick{Value: float64(i + 1), Label: shortTag(m.Names[i])})
		if width := textStyle(smallSize).Width(ticks[len(ticks)-1].Label); width*vg.Length(min(size, mostNames)) > panelWidth/2 {
			p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
		}
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.Text, axis.Min, axis.Max, axis.Tick.Marker, axis.Padding = m.Index, 0.5, float64(size)+0.5, ticks, 0
	}
	p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	left := draw.Crop(c, 0, -scaleWidth-margin, 0, 0)
	p.Draw(left)

	ramp := image.NewRGBA(image.Rect(0, 0, 1, len(colours)))
	for i, colour := range colours {
		ramp.Set(0, i, colour)
	}
	scale.Add(fullImage{ramp})
	scale.HideX()
	scale.Y.Padding = 0
	drawPlot(scale, draw.Crop(c, c.Size().X-scaleWidth, 0, p.DataCanvas(left).Min.Y-c.Min.Y, 0))
}

// viridis runs from dark to light with even brightness steps, so it needs no colour vision.
func viridis() []color.Color {
	colours, err := moreland.NewLuminance([]color.Color{
		color.RGBA{68, 1, 84, 255}, color.RGBA{59, 82, 139, 255}, color.RGBA{33, 145, 140, 255},
		color.RGBA{94, 201, 98, 255}, color.RGBA{253, 231, 37, 255},
	})
	if err != nil {
		panic(err) // the colours above do grow lighter
	}
	colours.SetMax(1)
	return colours.Palette(256).Colors()
}

// fullImage fills a plot's data area, whatever the scale of its axes.
type fullImage struct{ image.Image }

func (f fullImage) Plot(c draw.Canvas, _ *plot.Plot) { c.DrawImage(c.Rectangle, f.Image) }

func (m Matrix) alone() (title string, bare Panel) {
	title, m.Title = m.Title, ""
	return title, m
}
