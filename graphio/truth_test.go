package graphio_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/graphio"
	"pgem/internal/testkit"
	"pgem/partition"
)

type clusteredGraph struct {
	arcs  [][2]partition.Vertex
	truth []partition.Label
}

// generateClustered also checks that the graph is simple, and the same at any rank count.
func generateClustered(t *testing.T, spec string) clusteredGraph {
	t.Helper()
	var made []clusteredGraph
	for _, ranks := range []int{1, 2, 5} {
		testkit.Run(t, ranks, func(c comm.Comm) error {
			g, err := graphio.Read(c, spec, graphio.Options{})
			if err != nil {
				return err
			}
			if len(g.Notes) > 0 {
				return errors.New(strings.Join(g.Notes, "; "))
			}
			var arcs [][2]partition.Vertex
			for v := range g.Slice.Owned() {
				for arc := g.Slice.Offsets[v]; arc < g.Slice.Offsets[v+1]; arc++ {
					arcs = append(arcs, [2]partition.Vertex{g.Slice.Vertex(v), g.Slice.Neighbor(arc)})
				}
			}
			truth, err := g.Truth(c)
			whole := clusteredGraph{slices.Concat(comm.Gather(c, arcs)...), partition.Everyone(c, g.Slice.Layout, truth)}
			if c.Rank() == 0 {
				slices.SortFunc(whole.arcs, func(a, b [2]partition.Vertex) int { return slices.Compare(a[:], b[:]) })
				made = append(made, whole)
			}
			return err
		})
		if !reflect.DeepEqual(made[0], made[len(made)-1]) {
			t.Fatalf("%s differs between 1 and %d ranks", spec, ranks)
		}
	}
	return made[0]
}

func (g clusteredGraph) measure() (degrees, sizes []int, mixing float64) {
	degrees, sizes = make([]int, len(g.truth)), make([]int, slices.Max(g.truth)+1)
	for _, label := range g.truth {
		sizes[label]++
	}
	for _, arc := range g.arcs {
		if degrees[arc[0]]++; g.truth[arc[0]] != g.truth[arc[1]] {
			mixing += 1 / float64(len(g.arcs))
		}
	}
	return degrees, sizes, mixing
}

func TestPlantedHasItsDegreeAndRatio(t *testing.T) {
	g := generateClustered(t, "gen:planted,n=5003,clusters=7,degree=16,q=1.5")
	degrees, sizes, mixing := g.measure()
	mean, variance := float64(len(g.arcs))/5003, 0.0
	for _, degree := range degrees {
		variance += (float64(degree) - mean) * (float64(degree) - mean) / 5003
	}
	if math.Abs(mean-16) > 0.3 || math.Abs(variance-16) > 1.5 || math.Abs(mixing-0.4) > 0.01 {
		t.Errorf("degrees have mean %v and variance %v, want 16 as in a Poisson law; mixing %v, want 0.4", mean, variance, mixing)
	}
	if len(sizes) != 7 || slices.Min(sizes) != 714 || slices.Max(sizes) != 715 {
		t.Errorf("sizes %v", sizes)
	}
	if slices.IsSorted(g.truth) {
		t.Error("the ids give the clusters away")
	}
}

func TestPlantedAtTheExtremes(t *testing.T) {
	for spec, arcs := range map[string]int{
		"gen:planted,n=9,clusters=1,degree=8":      9 * 8,
		"gen:planted,n=10,clusters=2,degree=5,q=0": 10 * 5,
		"gen:planted,n=10,degree=0":                0,
	} {
		if got := len(generateClustered(t, spec).arcs); got != arcs {
			t.Errorf("%s has %d arcs, want %d", spec, got, arcs)
		}
	}
}

func TestLFRFollowsItsPowerLaws(t *testing.T) {
	g := generateClustered(t, "gen:lfr,n=8000,mu=0.3,min-degree=6,max-degree=48,min-size=12,max-size=96")
	degrees, sizes, mixing := g.measure()
	for _, law := range []struct {
		name                string
		values              []int
		least, middle, most int
		exponent, slack     float64
	}{{"degrees", degrees, 6, 12, 48, 2, 0.02}, {"sizes", sizes, 12, 34, 96, 1, 0.1}} {
		var low, all, got float64
		for k := law.least; k <= law.most; k++ {
			if all += math.Pow(float64(k), -law.exponent); k == law.middle {
				low = all
			}
		}
		for _, value := range law.values {
			if value <= law.middle {
				got += 1 / float64(len(law.values))
			}
		}
		// An odd sum of degrees in a cluster costs one vertex an edge.
		if least, most := slices.Min(law.values), slices.Max(law.values); least < law.least-1 || most > law.most || math.Abs(got-low/all) > law.slack {
			t.Errorf("%s run from %d to %d, and a share of %.3f is low, want %.3f", law.name, least, most, got, low/all)
		}
	}
	if math.Abs(mixing-0.3) > 0.01 {
		t.Errorf("mixing %v, want 0.3", mixing)
	}
}

func TestSmallLFRGraphsNeedOnlyN(t *testing.T) {
	for _, n := range []string{"4", "5", "7", "31", "100", "600"} {
		generateClustered(t, "gen:lfr,n="+n)
	}
}

func TestImpossibleClustersAreRefused(t *testing.T) {
	for spec, cause := range map[string]string{
		"gen:planted,n=128,degree=100":             "needs more neighbours",
		"gen:planted,n=128,q=nan":                  "q must be a number",
		"gen:lfr,n=2048,mu=1.5":                    "mu must be a number from 0 to 1",
		"gen:lfr,n=2048,max-degree=1000":           "max-size=256 is too small",
		"gen:lfr,n=1000,min-size=300,max-size=300": "cannot add up to 1000",
		"gen:lfr,n=100,max-size=100":               "too few vertices outside",
		"gen:social,n=100":                         "no true clusters",
	} {
		if err := graphio.CheckTruth(spec); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", spec, err, cause)
		}
	}
}
