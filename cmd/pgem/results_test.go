package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgem/internal/present/report"
	"pgem/internal/testkit"
)

// adjustedRandIndex is Hubert and Arabie's formula, on two files of labels.
func adjustedRandIndex(a, b string) float64 {
	first, second := strings.Fields(a), strings.Fields(b)
	pairs := func(key func(v int) string) (sum float64) {
		seen := map[string]float64{}
		for v := range first {
			sum += seen[key(v)]
			seen[key(v)]++
		}
		return sum
	}
	inFirst, inSecond := pairs(func(v int) string { return first[v] }), pairs(func(v int) string { return second[v] })
	expected := inFirst * inSecond / pairs(func(int) string { return "" })
	return (pairs(func(v int) string { return first[v] + " " + second[v] }) - expected) / ((inFirst+inSecond)/2 - expected)
}

func readTable(t *testing.T, path string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(readFile(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

// sumOver adds up a function of each cluster's size and volume.
func sumOver(t *testing.T, table string, term func(size, volume float64) float64) (sum float64) {
	t.Helper()
	for _, row := range readTable(t, table) {
		size, _ := strconv.ParseFloat(row[1], 64)
		volume, _ := strconv.ParseFloat(row[3], 64)
		sum += term(size, volume)
	}
	return sum
}

func TestRunsKeepTheBestOfTheSingleRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	const firstSeed, runs = 4, 3
	modularity := func(r report.Report) float64 { return r.Modularity }
	for args, c := range map[string]struct {
		best  func([]float64) float64
		value func(report.Report) float64
	}{
		"gem G 6":                               {slices.Min[[]float64], func(r report.Report) float64 { return r.NCut }},
		"partition G 6":                         {slices.Min[[]float64], func(r report.Report) float64 { return r.EdgeCut }},
		"partition G 6 --objective volume":      {slices.Min[[]float64], func(r report.Report) float64 { return r.CommunicationVolume }},
		"lrw G":                                 {slices.Max[[]float64], modularity},
		"ppc G --starts 1 --refine --tree tree": {slices.Max[[]float64], modularity},
		"leiden G --resolution 2 --tree tree": {slices.Max[[]float64], func(r report.Report) float64 {
			return r.Within - 2*sumOver(t, "table", func(_, volume float64) float64 { return math.Pow(volume/float64(2*r.Edges), 2) })
		}},
		"leiden G --objective cpm --resolution 0.05": {slices.Max[[]float64], func(r report.Report) float64 {
			return float64(r.Edges) - r.EdgeCut - 0.05*sumOver(t, "table", func(size, _ float64) float64 { return size * (size - 1) / 2 })
		}},
	} {
		run := func(ranks int, more string) (r report.Report, labels, others string) {
			r = reportOf(t, inProcess(ranks, strings.Fields(strings.Replace(args, " G", " gen:social,n=300,m=1200", 1)+" -o labels --clusters-out table "+more)...))
			tree, _ := os.ReadFile("tree")
			_ = os.Remove("tree")
			return r, readFile(t, "labels"), readFile(t, "table") + string(tree)
		}
		var values []float64
		var labels, others []string
		var meanARI float64
		for i := range runs {
			r, found, beside := run(1, fmt.Sprint("--seed ", firstSeed+i))
			for _, earlier := range labels {
				meanARI += adjustedRandIndex(found, earlier) / (runs * (runs - 1) / 2)
			}
			values, labels, others = append(values, c.value(r)), append(labels, found), append(others, beside)
		}
		best := slices.Index(values, c.best(values))
		r, kept, beside := run(3, fmt.Sprint("--runs ", runs, " --seed ", firstSeed))
		if seed := uint64(firstSeed + best); r.Seed != seed || r.Runs.BestSeed != seed || kept != labels[best] || beside != others[best] {
			t.Errorf("%s: of %v it kept seed %d, or other files than that run's", args, values, r.Seed)
		}
		slices.Sort(values)
		if got := r.Runs; !(math.Abs(got.Min-values[0])+math.Abs(got.Median-values[1])+math.Abs(got.Max-values[2])+math.Abs(*got.MeanARI-meanARI) < 1e-9) {
			t.Errorf("%s: got %+v and an ARI of %v, want %v and %v", args, got, *got.MeanARI, values, meanARI)
		}
	}
}

// cutByDefinition undoes the last splits of a tree until its leaves hold k sets of clusters.
func cutByDefinition(t *testing.T, path string, k int) (sets map[string]int) {
	t.Helper()
	var tree struct {
		Nodes []struct {
			Cluster *int
			Split   *struct{ Children [2]int }
		}
	}
	if err := json.Unmarshal([]byte(readFile(t, path)), &tree); err != nil {
		t.Fatal(err)
	}
	for kept := len(tree.Nodes); ; kept -= 2 {
		sets = map[string]int{}
		distinct := map[int]bool{}
		var descend func(id, top int)
		descend = func(id, top int) {
			if id < kept {
				top = id
			}
			if node := tree.Nodes[id]; node.Split != nil {
				descend(node.Split.Children[0], top)
				descend(node.Split.Children[1], top)
			} else if node.Cluster != nil {
				sets[strconv.Itoa(*node.Cluster)], distinct[top] = top, true
			}
		}
		if descend(0, 0); len(distinct) <= k {
			return sets
		}
	}
}

func TestCutFollowsTheTree(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, method := range []string{"eslrw", "ppc --starts 1", "ppc --starts 1 --refine"} {
		r := reportOf(t, inProcess(2, append(strings.Fields(method), "gen:social,n=1500,m=3000", "-o", "labels", "--tree", "tree")...))
		for i, k := range []int{1, 2, r.Clusters / 2, r.Clusters - 1, r.Clusters} {
			sets, want := cutByDefinition(t, "tree", k), ""
			numbers := map[int]int{}
			for label := range r.Clusters {
				if _, numbered := numbers[sets[strconv.Itoa(label)]]; !numbered {
					numbers[sets[strconv.Itoa(label)]] = len(numbers)
				}
			}
			for _, label := range strings.Fields(readFile(t, "labels")) {
				want += fmt.Sprintln(numbers[sets[label]])
			}
			if got := testkit.Succeed(t, inProcess(1+i, "cut", "tree", "labels", strconv.Itoa(k), "-o", "-")...); got != want || len(numbers) != k {
				t.Errorf("%s: wrong labels at %d of %d clusters", method, k, r.Clusters)
			}
		}
	}
}

// The table has several batches, and the labels are the file's own.
func TestTableOfManyClusters(t *testing.T) {
	const vertices = 30000
	t.Chdir(t.TempDir())
	var edges, labels strings.Builder
	for v := range vertices {
		fmt.Fprintf(&edges, "v%d v%d\n", v, (v+1)%vertices)
		fmt.Fprintf(&labels, "v%d %d\n", v, v/3*10-20)
	}
	for path, text := range map[string]string{"ring.txt": edges.String(), "labels": labels.String()} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	testkit.Succeed(t, inProcess(1, "eval", "ring.txt", "labels", "--clusters-out", "one")...)
	testkit.Succeed(t, inProcess(3, "eval", "ring.txt", "labels", "--clusters-out", "three")...)
	rows := readTable(t, "three")
	if len(rows) != vertices/3 || readFile(t, "one") != readFile(t, "three") {
		t.Fatalf("%d rows, or not those of one rank", len(rows))
	}
	for i, row := range rows {
		ends := slices.Sorted(slices.Values([]string{fmt.Sprint("v", 3*i), fmt.Sprint("v", 3*i+2)}))
		if want := fmt.Sprintf("%d 3 3 6 2 0.333333333333333 1 v%d %s %s", 10*i-20, 3*i+1, ends[0], ends[1]); strings.Join(row, " ") != want {
			t.Fatalf("got %q, want %s", row, want)
		}
	}
}
