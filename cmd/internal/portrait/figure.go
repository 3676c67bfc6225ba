package portrait

import (
	"fmt"
	"slices"

	"pgem/internal/present/chart"
)

// Figure lays the portrait out. A Weight of 1 stands for unit in the input.
func (p *Portrait) Figure(title string, unit float64) chart.Figure {
	figure := chart.Figure{Title: title, PanelHeight: 310, Panels: []chart.Panel{
		p.sizePanel(), p.conductancePanel(), p.cloudPanel(),
		chart.Matrix{
			Title: "Density between clusters", Index: "Cluster label, from the largest", Unit: "Edge weight for each pair of vertices",
			Values: p.blocks.densities(unit), Names: p.names,
		},
	}}
	figure.Notes = []string{fmt.Sprintf("Clusters: %d. Conductance is a cluster's cut over its volume, or over the rest's if that is less. "+
		"White means no edges.", p.clusters), "Points and rows are named by their clusters' labels, from the largest down, as far as there is room."}
	if p.clusters > maxBlocks {
		figure.Notes = append(figure.Notes, fmt.Sprintf("The last row and column of the density hold the %d smallest clusters together.", p.clusters-maxBlocks+1))
	}
	edgeless := p.clusters
	for _, count := range p.grid {
		edgeless -= count
	}
	if edgeless > 0 {
		figure.Notes = append(figure.Notes, fmt.Sprintf("Clusters without edges, and so without a conductance: %d.", edgeless))
	}
	return figure
}

// Of more clusters than these, a reader could not tell which point a label belongs to.
const mostOnCurve, mostInCloud = 20, 50

// tagged is the number of points that get a label: all of a few, and otherwise the largest five.
func (p *Portrait) tagged(most int64) int64 {
	if p.clusters > most {
		return 5
	}
	return p.clusters
}

func sizeAxis() chart.Axis { return chart.Axis{Label: "Vertices", Log: true, Whole: true} }

func (p *Portrait) sizePanel() chart.Lines {
	curve := chart.Series{Look: chart.Curve}
	var before int64
	for _, s := range p.sizes {
		curve.Points = append(curve.Points, chart.Point{X: float64(before + 1), Y: float64(s.size)})
		if before += s.count; s.count > 1 {
			curve.Points = append(curve.Points, chart.Point{X: float64(before), Y: float64(s.size)})
		}
	}
	dots := chart.Series{Look: chart.Cloud, Points: p.eachSize(), Tags: p.names[:p.tagged(mostOnCurve)]}
	if p.clusters > maxBlocks {
		dots.Points = dots.Points[:len(dots.Tags)]
	}
	order := chart.Axis{Label: "Place by size, from the largest", Log: p.clusters > maxBlocks, Whole: true}
	return chart.Lines{Title: "Sizes", X: order, Y: sizeAxis(), Series: []chart.Series{curve, dots}}
}

func (p *Portrait) eachSize() (points []chart.Point) {
	for i, size := range p.blocks.sizes {
		points = append(points, chart.Point{X: float64(i + 1), Y: float64(size)})
	}
	return points
}

// conductancePanel is a cumulative count, which has no bins to choose.
func (p *Portrait) conductancePanel() chart.Lines {
	var counts [gridSide]int64
	for entry, count := range p.grid {
		counts[entry%gridSide] += count
	}
	curve := chart.Series{Look: chart.Curve}
	var below int64
	for step, count := range counts {
		if count > 0 {
			_, conductance := p.gridPoint(step)
			curve.Points = append(curve.Points, chart.Point{X: conductance, Y: float64(below)}, chart.Point{X: conductance, Y: float64(below + count)})
			below += count
		}
	}
	return chart.Lines{
		Title: "Conductances", X: chart.Axis{Label: "Conductance (lower is better)"},
		Y: chart.Axis{Label: "Clusters with at most this conductance", Whole: true}, Series: []chart.Series{curve},
	}
}

func (p *Portrait) cloudPanel() chart.Lines {
	cloud := chart.Series{Look: chart.Cloud}
	add := func(entry int) {
		size, conductance := p.gridPoint(entry)
		cloud.Points = append(cloud.Points, chart.Point{X: size, Y: conductance})
	}
	tagged := p.entries[:p.tagged(mostInCloud)]
	for i, entry := range tagged {
		if entry >= 0 {
			add(entry)
			cloud.Tags = append(cloud.Tags, p.names[i])
		}
	}
	for entry, count := range p.grid {
		if count > 0 && !slices.Contains(tagged, entry) {
			add(entry)
		}
	}
	return chart.Lines{Title: "Conductance by size", X: sizeAxis(), Y: chart.Axis{Label: "Conductance"}, Series: []chart.Series{cloud}}
}
