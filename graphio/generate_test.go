package graphio

import (
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"pgem/internal/testkit"
)

func TestSocialDependsOnItsSpecAlone(t *testing.T) {
	got := inSmallSteps().readAt(t, testkit.RankCounts, "gen:social,n=2000,m=9000", Options{})
	// The same on every platform.
	if sum := crc32.ChecksumIEEE([]byte(got.String())); sum != 0x9624a31e {
		t.Errorf("the graph's checksum is %#x", sum)
	}
	if other := inSmallSteps().readAt(t, []int{1}, "gen:social,n=2000,m=9000,seed=2", Options{}); slices.Equal(other.edges, got.edges) {
		t.Error("the seed changes nothing")
	}
}

func TestSocialHasTheEdgesAskedFor(t *testing.T) {
	for _, size := range [][2]int{{1, 0}, {2, 0}, {9, 0}, {20, 95}, {100, 30}, {100, 2475}, {300, 15000}, {5000, 5000}, {5000, 100000}} {
		got := readAt(t, []int{3}, fmt.Sprintf("gen:social,n=%d,m=%d", size[0], size[1]))
		if len(got.ids) != size[0] || len(got.edges) > size[1] || len(got.edges) < size[1]*97/100 || got.messages != "" {
			t.Errorf("%v: got %d vertices and %d edges. %s%s", size, len(got.ids), len(got.edges), got.err, got.messages)
		}
	}
}

func TestSocialDegreesFollowAPowerLaw(t *testing.T) {
	got := readAt(t, []int{2}, "gen:social,n=30000")
	degrees, gaps := make([]float64, len(got.ids)), 0.0
	for _, e := range got.edges {
		degrees[e.u]++
		degrees[e.v]++
		gaps += float64(e.v-e.u) / float64(len(got.ids)*len(got.edges))
	}
	slices.Sort(degrees)
	// Hill's estimate, from the highest twentieth.
	tail, logs := degrees[len(degrees)*19/20:], 0.0
	for _, degree := range tail {
		logs += math.Log(degree / tail[0])
	}
	if exponent := 1 + float64(len(tail))/logs; exponent < 2.2 || exponent > 3 {
		t.Errorf("the exponent is %.2f", exponent)
	}
	if math.Abs(gaps-1.0/3) > 0.02 {
		t.Errorf("neighbours' ids lie %.3f of the range apart, and random ones a third", gaps)
	}
}

func TestSocialHasCommunities(t *testing.T) {
	g := simple.NewUndirectedGraph()
	for _, e := range readAt(t, []int{2}, "gen:social,n=1000,m=4000").edges {
		g.SetEdge(simple.Edge{F: simple.Node(e.u), T: simple.Node(e.v)})
	}
	// A random graph of this density reaches about 0.3.
	if q := community.Q(g, community.Modularize(g, 1, rand.NewPCG(1, 1)).Communities(), 1); q < 0.4 {
		t.Errorf("Louvain finds a modularity of %.2f", q)
	}
}
