package bisect

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
	"pgem/partition"
)

// cutPoint divides a sorted list of vertices at a place that depends on its members alone, or
// returns 0 to leave it whole.
func cutPoint(vertices []uint32) int {
	if len(vertices) < 12 {
		return 0
	}
	return 1 + int(hash.Below(hash.Key(vertices[0]).Of(uint64(len(vertices))), uint64(len(vertices)-1)))
}

// splitByNumber relies on the order of a part's vertices.
func splitByNumber(t *Task) Cut {
	first := int64(cutPoint(slices.Concat(comm.Gather(t.Team(), t.Vertices)...)))
	cut := Cut{make([]uint8, t.Rows()), first}
	for v := range cut.Second {
		if t.Start+int64(v) >= first {
			cut.Second[v] = 1
		}
	}
	return cut
}

// serialLabels is the plain method: try every leaf, and make the best split.
func serialLabels(g testkit.Graph, rules Rules) []partition.Label {
	all := make([]uint32, g.Vertices)
	for v := range all {
		all[v] = uint32(v)
	}
	label := func(leaves [][]uint32) (labels []partition.Label) {
		for l, leaf := range leaves {
			labels = append(labels, slices.Repeat([]partition.Label{partition.Label(l)}, len(leaf))...)
		}
		return labels
	}
	leaves, modularity := [][]uint32{all}, g.GonumModularity()
	for len(leaves) != rules.Clusters {
		var best [][]uint32
		var bestMerit float64
		for i, leaf := range leaves {
			at := cutPoint(leaf)
			if at == 0 {
				continue
			}
			next, merit := slices.Replace(slices.Clone(leaves), i, i+1, leaf[:at], leaf[at:]), float64(len(leaf))
			if !rules.LargestFirst {
				merit = modularity(label(next))
			}
			if best == nil || merit > bestMerit {
				best, bestMerit = next, merit
			}
		}
		if best == nil {
			break
		}
		leaves = best
	}
	return label(leaves)
}

func TestRunEqualsTheSerialMethod(t *testing.T) {
	g := testkit.CaveGraph(1, 6, 20, 1000)
	for _, rules := range []Rules{{}, {Clusters: 1}, {Clusters: 2}, {Clusters: 9}, {Clusters: 5, LargestFirst: true}} {
		rules.MemberWork = 1
		want := serialLabels(g, rules)
		t.Run(fmt.Sprintf("%+v", rules), func(t *testing.T) {
			testkit.AtEachRankCount(t, func(c comm.Comm) error {
				attached := g.Attach(c)
				tree, labels, err := Run(attached, rules, splitByNumber)
				if err != nil {
					return err
				}
				if labels = partition.Everyone(c, attached.Layout, labels); !slices.Equal(labels, want) {
					return fmt.Errorf("got %v, want %v", labels, want)
				}
				if c.Rank() == c.Size()-1 {
					testkit.CheckHierarchy(t, g, tree, labels)
				}
				return nil
			})
		})
	}
}

func TestEveryRankWorksAloneAndInATeam(t *testing.T) {
	const ranks = 5
	var alone, inTeam [ranks]bool
	var recording sync.Mutex
	g := testkit.CaveGraph(2, 30, 20, 0)
	testkit.Run(t, ranks, func(c comm.Comm) error {
		_, _, err := Run(g.Attach(c), Rules{MemberWork: 1}, func(task *Task) Cut {
			recording.Lock()
			alone[c.Rank()] = alone[c.Rank()] || task.Team().Size() == 1
			inTeam[c.Rank()] = inTeam[c.Rank()] || task.Team().Size() > 1
			recording.Unlock()
			return splitByNumber(task)
		})
		return err
	})
	if slices.Contains(alone[:], false) || slices.Contains(inTeam[:], false) {
		t.Errorf("worked alone: %v; in a team: %v", alone, inTeam)
	}
}

func TestNoRankIsInTwoTeams(t *testing.T) {
	for trial := range 500 {
		key := hash.Key(trial)
		ranks, nodes := 1+trial%40, make([]node, 1+trial%7)
		var wanted []nodeID
		for i := range nodes {
			nodes[i] = node{work: 16 << hash.Below(key.Of(uint64(i)), 8), holder: int(hash.Below(key.Step(1).Of(uint64(i)), uint64(ranks)))}
			wanted = append(wanted, nodeID(i))
		}
		taken := map[int]bool{}
		for _, o := range schedule(nodes, wanted, ranks, Rules{MemberWork: 1}) {
			for _, rank := range o.ranks {
				if len(o.ranks) > 1 && taken[rank] {
					t.Fatalf("rank %d of %d joins a team after other work, for %+v", rank, ranks, nodes)
				}
				taken[rank] = true
			}
		}
	}
}

// The hubs of this graph come first, so equal numbers of vertices would not do.
func TestNoRankHoldsMuchMoreThanItsShare(t *testing.T) {
	const ranks, n = 16, 4000
	g := testkit.Graph{Vertices: n}
	for v := range partition.Vertex(n) {
		for u := v + 1; u < min(n, v+2+2000/(v+10)); u++ {
			g.Edges = append(g.Edges, testkit.Edge{U: v, V: u})
		}
	}
	fair := Totals{Size: n, Arcs: 2 * int64(len(g.Edges))}.Work() / ranks
	testkit.Run(t, ranks, func(c comm.Comm) error {
		_, _, err := Run(g.Attach(c), Rules{MemberWork: 1}, func(task *Task) Cut {
			if own := task.totals().Work(); own > 2*fair {
				t.Errorf("rank %d has %d of a part of %d, where %d is fair", c.Rank(), own, task.Work(), fair)
			}
			return splitByNumber(task)
		})
		return err
	})
}
