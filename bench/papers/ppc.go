package main

import (
	"fmt"
	"path/filepath"

	"pgem/algorithms/ppc"
	"pgem/algorithms/quality"
	"pgem/bench/internal/tabulate"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/partition"
)

// The published figures are those of Tabrizi, Shakery, Asadpour, Abbasi and Tavallaie,
// "Personalized PageRank Clustering".
func init() {
	tables["ppc-real"] = ppcReal
	tables["ppc-lfr"] = ppcLFR
	tables["ppc-speed"] = ppcSpeed
	tables["ppc-scaling"] = ppcScaling
}

func ppcReal(s *study) error {
	s.table("Modularity of PPC, median of seeds 1 to 5, with the paper's Table 1 in brackets.",
		"Graph", "Forward", "Backward", "Revised (default)", "`--refine`")
	for _, graph := range []struct {
		name  string
		paper [3]float64
	}{
		{"karate", [3]float64{.374, .406, .419}}, {"dolphins", [3]float64{.505, .502, .519}},
		{"lesmis", [3]float64{.477, .544, .544}}, {"polbooks", [3]float64{.523, .502, .516}},
		{"adjnoun", [3]float64{.254, .273, .285}}, {"football", [3]float64{.600, .589, .600}},
		{"polblogs", [3]float64{.423, .425, .426}},
	} {
		cells := []string{graph.name}
		for i, o := range []ppc.Options{{Partitioning: ppc.Forward}, {Partitioning: ppc.Backward}, {}, {Refine: true}} {
			modularity, err := onGraph(s, filepath.Join(s.data, "small", graph.name+".edges"), func(_ *graphio.Graph, g *ghost.Graph) (float64, error) {
				return medianModularity(g, o)
			})
			if err != nil {
				return err
			}
			cell := fmt.Sprintf("%.3f", modularity)
			if i < len(graph.paper) {
				cell += fmt.Sprintf(" (%.3f)", graph.paper[i])
			}
			cells = append(cells, cell)
		}
		s.row(cells...)
	}
	return nil
}

func medianModularity(g *ghost.Graph, o ppc.Options) (float64, error) {
	var values []float64
	for o.Seed = 1; o.Seed <= 5; o.Seed++ {
		found, err := ppc.Cluster(g, o)
		if err != nil {
			return 0, err
		}
		scores, err := quality.Score(g, found.Labels)
		if err != nil {
			return 0, err
		}
		values = append(values, scores.Modularity)
	}
	return middleOf(values), nil
}

func middleOf(values []float64) float64 {
	return tabulate.Median(values, func(x float64) float64 { return x })
}

func ppcLFR(s *study) error {
	s.table("NMI of PPC against mixing on LFR graphs, mean of 3 (Section 6.2, which gives curves but no figures). Degrees run from 10 to 50, "+
		"with a mean of 20. Clusters have 10 to 50 vertices (S) or 20 to 100 (B).", "μ", "1,000 S", "1,000 B", "5,000 S", "5,000 B")
	for tenths := 1; tenths <= 8; tenths++ {
		cells := []string{fmt.Sprint("0.", tenths)}
		for _, kind := range [][2]int{{1000, 10}, {1000, 20}, {5000, 10}, {5000, 20}} {
			spec := fmt.Sprintf("gen:lfr,n=%d,mu=0.%d,min-degree=10,max-degree=50,min-size=%d,max-size=%d", kind[0], tenths, kind[1], 5*kind[1])
			nmi, err := meanOverSeeds(s, spec, 3, func(g *ghost.Graph, truth []partition.Label) (float64, error) {
				found, err := ppc.Cluster(g, ppc.Options{Seed: 1})
				if err != nil {
					return 0, err
				}
				agreement, err := quality.Compare(g.Comm(), found.Labels, truth)
				return agreement.NMI, err
			})
			if err != nil {
				return err
			}
			cells = append(cells, nmi)
		}
		s.row(cells...)
	}
	return nil
}
