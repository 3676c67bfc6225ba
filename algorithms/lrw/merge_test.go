package lrw

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
)

// merged returns the final cluster of each set, and checks that the rank count does not matter.
func merged(t *testing.T, sets [][]name, pairsAtOnce int64) (parents []name) {
	t.Helper()
	for _, ranks := range []int{1, 3, 8} {
		results := make([][]name, ranks)
		testkit.Run(t, ranks, func(c comm.Comm) error {
			var features []feature
			var clusters []name
			for cluster, set := range sets {
				clusters = append(clusters, name(cluster))
				if cluster%ranks == c.Rank() {
					features = append(features, feature{name(cluster), anyVertex, 1})
				}
				for i, vertex := range set {
					if (cluster+i)%ranks == c.Rank() {
						features = append(features, feature{name(cluster), vertex, 1})
					}
				}
			}
			results[c.Rank()] = merge(c, features, Paper, pairsAtOnce).resolve(clusters)
			return nil
		})
		for _, result := range results {
			if parents == nil {
				parents = result
			} else if !slices.Equal(parents, result) {
				t.Fatalf("%d ranks give %v, one gives %v", ranks, result, parents)
			}
		}
	}
	return parents
}

func TestMergeByOverlap(t *testing.T) {
	for what, test := range map[string]struct {
		sets [][]name
		want []name
	}{
		"half is not enough":    {[][]name{{1, 2, 3, 4}, {3, 4, 5, 6}}, []name{0, 1}},
		"more than half":        {[][]name{{2, 3, 9}, {1, 2, 3, 4, 5}}, []name{1, 1}},
		"a bridge joins one":    {[][]name{{1, 2, 3}, {3}, {3, 4, 5, 6}}, []name{0, 2, 2}},
		"a chain":               {[][]name{{7}, {7, 5, 6}, {5, 6, 1, 2, 3}, {1, 2, 3, 10, 11, 12}}, []name{3, 3, 3, 3}},
		"only after the others": {[][]name{{1, 2, 3, 4}, {1, 2, 8}, {4, 8, 9}}, []name{0, 0, 0}},
	} {
		if got := merged(t, test.sets, pairsPerPass); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", what, got, test.want)
		}
	}
}

func TestMergeCopesWithAVertexThatAllShare(t *testing.T) {
	sets := make([][]name, 3000)
	for i := range sets {
		sets[i] = []name{5000, 5001, name(i)}
	}
	if parents := merged(t, sets, pairsPerPass); slices.Max(parents) != 0 {
		t.Errorf("cluster %d is left", slices.Max(parents))
	}
}

// The paper's all-pairs loop must find nothing left to do.
func TestNoPairIsLeftToMerge(t *testing.T) {
	random, sets := rand.New(rand.NewPCG(5, 0)), make([][]name, 400)
	for i := range sets {
		for centre := random.IntN(1500); len(sets[i]) < 1+i%9; {
			sets[i] = append(sets[i], name(centre+random.IntN(12)))
		}
	}
	parents := merged(t, sets, pairsPerPass)
	if !slices.Equal(merged(t, sets, 100), parents) {
		t.Error("counting the pairs in several passes changes the clusters")
	}
	unions := map[name]map[name]bool{}
	for i, parent := range parents {
		if unions[parent] == nil {
			unions[parent] = map[name]bool{}
		}
		for _, vertex := range sets[i] {
			unions[parent][vertex] = true
		}
	}
	if len(unions) < 100 || len(unions) > 350 {
		t.Errorf("%d clusters are left of 400", len(unions))
	}
	for a, first := range unions {
		for b, second := range unions {
			shared := maps.Clone(first)
			maps.DeleteFunc(shared, func(vertex name, _ bool) bool { return !second[vertex] })
			if a < b && 2*len(shared) > min(len(first), len(second)) {
				t.Errorf("%v and %v should have merged", first, second)
			}
		}
	}
}

func TestOneWalkDoesNotMergeTwoClusters(t *testing.T) {
	for preset, want := range map[Preset]name{Fast: 2, Paper: 1} {
		testkit.Run(t, 1, func(c comm.Comm) error {
			features := []feature{{1, anyVertex, 30}, {1, 1, 30}, {1, 2, 1}, {2, anyVertex, 20}, {2, 2, 20}}
			if got := merge(c, features, preset, pairsPerPass).resolve([]name{2})[0]; got != want {
				t.Errorf("%s puts cluster 2 in %d, want %d", preset, got, want)
			}
			return nil
		})
	}
}
