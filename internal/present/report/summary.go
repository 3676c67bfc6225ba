package report

import (
	"fmt"
	"io"
	"strings"
)

// WriteSummary writes the report as a few lines for a person.
func (r *Report) WriteSummary(w io.Writer) error {
	var text strings.Builder
	line := func(heading, content string) { fmt.Fprintf(&text, "%-9s %s\n", heading, content) }

	if r.WithoutGraph {
		line("labels", fmt.Sprintf("vertices %d, clusters %d", r.Vertices, r.Clusters))
	} else {
		line("graph", fmt.Sprintf("vertices %d, edges %d", r.Vertices, r.Edges))
	}
	for _, note := range r.Notes {
		line("note", note)
	}
	if r.Survey != nil {
		r.summarizeSurvey(line)
	}
	if q := r.Quality; q != nil {
		line("clusters", fmt.Sprint(r.Clusters))
		line("quality", fmt.Sprintf("ncut %.6g, edge cut %.12g, within %.1f%%, modularity %.4f, mean conductance %.4f",
			q.NCut, q.EdgeCut, 100*q.Within, q.Modularity, q.MeanConductance))
		line("size", fmt.Sprintf("min %d, median %d, max %d", q.Size.Min, q.Size.Median, q.Size.Max))
		line("volume", fmt.Sprintf("min %.12g, median %.12g, max %.12g", q.Volume.Min, q.Volume.Median, q.Volume.Max))
	} else if r.Clusters > 0 && !r.WithoutGraph {
		line("clusters", fmt.Sprint(r.Clusters))
	}
	if r.Parts != nil {
		r.summarizeParts(line)
	}
	for _, c := range r.Largest {
		line("largest", c.summary())
	}
	if r.Runs != nil {
		line("runs", r.Runs.summary())
	}
	if r.Truth != nil {
		line("classes", fmt.Sprintf("%d true clusters, of %d vertices", r.TrueClusters, r.TruthVertices))
	}
	if a := r.Agreement; a != nil {
		line("truth", fmt.Sprintf("NMI %.4f, ARI %.4f, Rand index %.4f, accuracy %.4f", a.NMI, a.ARI, a.RandIndex, a.Accuracy))
	}
	for _, c := range r.Communities {
		line("around", fmt.Sprintf("%s: size %d, conductance %.4f", c.Seed, c.Size, c.Conductance))
	}
	run := fmt.Sprintf("ranks %d (%s), seed %d, peak memory %.0f MiB", r.Ranks, r.Transport, r.Seed, float64(r.PeakRSSBytes)/(1<<20))
	if r.Layout != "" {
		run += ", layout " + r.Layout
	}
	line("run", run)
	line("seconds", fmt.Sprintf("read %.2f, compute %.2f, write %.2f, total %.2f",
		r.Seconds.Read, r.Seconds.Compute, r.Seconds.Write, r.Seconds.Total))
	for _, output := range r.Outputs {
		line("wrote", output)
	}
	_, err := io.WriteString(w, text.String())
	return err
}
