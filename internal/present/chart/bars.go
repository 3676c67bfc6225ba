package chart

import (
	"cmp"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Bars is a panel of horizontal bars, from the top down.
type Bars struct {
	Title string
	// Label, if any, goes under the axis.
	Label string
	Bars  []Bar
}

// Bar is one named value.
type Bar struct {
	Name  string
	Hue   int
	Value float64
	Range Range
	// Excuse, unless empty, stands in place of the bar.
	Excuse string
}

func (b Bar) end() float64 {
	if b.Range.shownOn(Axis{}) {
		return max(b.Value, b.Range.High)
	}
	return b.Value
}

func (b Bars) alone() (string, Panel) {
	return b.Title, Bars{Label: cmp.Or(b.Label, b.Title), Bars: b.Bars}
}

func (b Bars) draw(c draw.Canvas) {
	p := newPlot(b.Title)
	grid := newGrid()
	grid.Horizontal.Color = nil
	p.Add(grid, b)
	var names plot.ConstantTicks
	for i, bar := range b.Bars {
		names = append(names, plot.Tick{Value: float64(-i), Label: Printable(bar.Name)})
		if bar.Excuse == "" && (Axis{}).shows(bar.Value) {
			p.X.Min, p.X.Max = min(p.X.Min, bar.Value), max(p.X.Max, bar.end())
			if bar.Range.shownOn(Axis{}) {
				p.X.Min = min(p.X.Min, bar.Range.Low)
			}
		}
	}
	longest := p.X.Max
	Axis{Label: b.Label}.fit(&p.X)
	p.X.Max = max(p.X.Max, 1.2*longest) // room for its number
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0.4-float64(len(b.Bars)), 0.6, names
	p.Y.Tick.Length, p.Y.Width = 0, 0
	p.Draw(c)
}

// Plot makes Bars a plot.Plotter. gonum's bar chart has one colour and no numbers.
func (b Bars) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for i, bar := range b.Bars {
		end, label, middle := x(0), bar.Excuse, float64(-i)
		if label == "" && (Axis{}).shows(bar.Value) {
			c.SetColor(hue(bar.Hue))
			c.Fill(vg.Rectangle{Min: vg.Point{X: end, Y: y(middle - 0.35)}, Max: vg.Point{X: x(bar.Value), Y: y(middle + 0.35)}}.Path())
			if bar.Range.shownOn(Axis{}) {
				drawErrorBar(c, darkGrey, vg.Point{X: x(bar.Range.Low), Y: y(middle)}, vg.Point{X: x(bar.Range.High), Y: y(middle)})
			}
			end, label = max(end, x(bar.end())), Brief(bar.Value)
		}
		c.FillText(textStyle(smallSize), vg.Point{X: end + 4, Y: y(middle)}, label)
	}
}
