package report

import (
	"fmt"
	"slices"
)

// Runs describes the runs of which the best was kept.
type Runs struct {
	Count     int    `json:"count"`
	BestSeed  uint64 `json:"best_seed"`
	Objective string `json:"objective"`
	// Values and their Span leave out the runs that failed.
	Span[float64]
	Values []Run `json:"values"`
	// MeanARI is over so many Pairs of runs, and nil without any.
	MeanARI *float64 `json:"mean_ari"`
	Pairs   int      `json:"pairs"`
}

// Run is the objective that a seed reached.
type Run struct {
	Seed  uint64  `json:"seed"`
	Value float64 `json:"value"`
}

// SetRuns completes and records runs that have at least one value. r.Seed must be the best.
func (r *Report) SetRuns(runs *Runs, sumOfARIs float64) {
	values := make([]float64, len(runs.Values))
	for i, run := range runs.Values {
		values[i] = run.Value
	}
	slices.Sort(values)
	runs.BestSeed, runs.Span = r.Seed, Span[float64]{values[0], values[len(values)/2], values[len(values)-1]}
	if r.Runs = runs; runs.Pairs > 0 {
		runs.MeanARI = new(sumOfARIs / float64(runs.Pairs))
	}
}

func (r *Runs) summary() string {
	figure := func(x float64) string {
		if x >= 1e6 && x < 1e15 {
			return fmt.Sprintf("%.0f", x)
		}
		return fmt.Sprintf("%.6g", x)
	}
	text := fmt.Sprintf("%d, best seed %d; %s min %s, median %s, max %s", r.Count, r.BestSeed, r.Objective, figure(r.Min), figure(r.Median), figure(r.Max))
	if r.MeanARI != nil {
		text += fmt.Sprintf("; mean ARI %.4f", *r.MeanARI)
	}
	return text
}
