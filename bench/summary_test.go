package bench

import (
	"fmt"
	"strings"
	"testing"

	"pgem/bench/internal/tabulate"
	"pgem/internal/present/report"
)

// result has a run for each cut, with seeds from 0. The heaviest of its parts has 100+excess where the mean is 100.
func result(tool, graph string, seconds, excess float64, cuts ...float64) row {
	r := row{run: run{trial: trial{Tool: tool, K: 2, Ranks: 1, Graph: graph}, Status: failed, Cores: 1}}
	for seed, cut := range cuts {
		r.Status, r.Report = succeeded, report.Report{
			Clusters: 2, Seed: uint64(seed), Quality: &report.Quality{EdgeCut: cut}, Seconds: report.Seconds{Compute: seconds},
			Parts: &report.Parts{Balance: []report.Load{{Imbalance: excess / 100, Heaviest: 100 + excess}, {Imbalance: 9, Heaviest: 1000}}},
		}
		r.finished = append(r.finished, r.run)
	}
	return r
}

func madeUpSummary(t *testing.T, baseline string) summary {
	t.Helper()
	s, found := (&comparison{Compare: Compare{Baseline: baseline}}).summarize([]row{
		result("mine", "mesh/a", 1, 3, 10, 10, 40), result(gpmetisTool, "mesh/a", 4, 0, 10),
		result("mine", "mesh/b", 1, 4, 80), result(gpmetisTool, "mesh/b", 0, 0, 10),
		result("mine", "road/c", 1, 0, 0), result(gpmetisTool, "road/c", 16, 0, 2),
		result("mine", "road/d", 1, 0), result(gpmetisTool, "road/d", 1, 0, 5),
	}, false)
	if !found {
		t.Fatal("there is no summary")
	}
	return s
}

func TestSummaryTakesGeometricMeansOfRatios(t *testing.T) {
	s := madeUpSummary(t, "")
	// The ratios of the cuts are 2, 8 and 1/2, and those of the times 1/4, none and 1/16.
	wantColumns(t, s.columns(), s.standings(), map[string]string{
		"family": "mesh|mesh|road|road|all|all", "tool": "gpmetis|mine|gpmetis|mine|gpmetis|mine",
		"solved": "2|2|2|1|4|3", "failed": "0|0|0|1|0|1", "unbalanced": "0|1|0|0|0|1",
		"edge_cut": "1|4|1|0.5|1|2", "edge_cut_spread": "1|2.665144143|1||1|4", "edge_cut_worst": "1|8|1|0.5|1|8",
		"compute": "1|0.25|1|0.0625|1|0.125",
	})
	if worst := s.standings()[5].aggregate(s.metrics()[0]).worstCase; worst != "mesh/b K=2" {
		t.Errorf("the worst case is %q", worst)
	}
	s = madeUpSummary(t, "MINE")
	wantColumns(t, s.columns(), s.standings()[4:], map[string]string{"solved": "3|3", "edge_cut": "0.5|1"})
}

func TestProfilesCountInstancesWithinAFactorOfTheBest(t *testing.T) {
	wantCuts := func(s summary, want string) {
		t.Helper()
		if got := fmt.Sprint(s.profiles(s.metrics()[0])); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	wantCuts(madeUpSummary(t, ""), "[[{1 75} {2 100}] [{1 25} {2 50}]]")
	// An unbalanced cut is not the best on a, but it counts on b, where no tool kept the limit.
	s, _ := new(comparison).summarize([]row{
		result(gpmetisTool, "f/a", 1, 0, 10), result("mine", "f/a", 1, 50, 1), result(gpmetisTool, "f/b", 1, 50, 10), result("mine", "f/b", 1, 50, 5),
	}, false)
	wantCuts(s, "[[{1 50} {2 100}] [{1 50}]]")
}

func TestCommunitiesAreComparedByDifferences(t *testing.T) {
	scoring := func(mode, graph string, k int, modularity float64) row {
		r := result(pgemTool, graph, 1, 0, 1)
		r.Variant, r.K, r.finished[0].Report.Modularity = mode, k, modularity
		return r
	}
	// On a, the rows without K stand beside both of gem's.
	rows := []row{
		scoring("leiden", "f/a", 0, 0.5), scoring("lrw", "f/a", 0, -0.25), scoring("gem", "f/a", 2, 0.25), scoring("gem", "f/a", 3, 0.75),
		scoring("leiden", "f/b", 0, 0), scoring("lrw", "f/b", 0, 0.5),
	}
	s, _ := (&comparison{Compare: Compare{Baseline: "leiden"}}).summarize(spreadOverK(rows), areCommunities(rows))
	wantColumns(t, s.columns(), s.standings(), map[string]string{
		"tool": "pgem gem|pgem leiden|pgem lrw", "solved": "2|3|3", "modularity": "0.5|0.3333333333|0", "nmi": "||",
		"modularity_spread": "0.3535533906|0.2886751346|0.4330127019", "modularity_best": "0.25|0|0.5",
		"modularity_worst": "-0.25|0|-0.75", "modularity_worst_case": "f/a K=2||f/a K=2",
	})
	want := "[[{0 33.33} {0.25 66.67}] [{0 33.33} {0.25 66.67} {0.5 100}] [{0 33.33} {0.75 66.67} {1 100}]]"
	if got := fmt.Sprintf("%.4g", s.profiles(s.metrics()[0])); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLaTeXEscapesItsCells(t *testing.T) {
	var text strings.Builder
	columns := []tabulate.Column[string]{
		tabulate.Text("", "within %", strings.Clone), tabulate.Ratio("", "x", func(string) float64 { return 0.5 }),
	}
	want := "\\begin{tabular}{lr}\n\\hline\nwithin \\% & x \\\\\n\\hline\nfe\\_body \\& \\textbackslash{}b -{}-c & 0.500 \\\\\n\\hline\n\\end{tabular}\n"
	if err := tabulate.WriteLaTeX(&text, columns, []string{`fe_body & \b --c`}); err != nil || text.String() != want {
		t.Errorf("got %s, %v", &text, err)
	}
}
