package quality

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
	"pgem/partition"
)

type described struct {
	label partition.Label
	size  int64
	text  string
}

func describeProfile(p Profile, members []partition.Vertex) described {
	return described{p.Label, p.Size, fmt.Sprintf("weight %d, volume %d, cut %d, conductance %v, pieces %d, members %v", p.Weight, p.Volume, p.Cut, p.Conductance, p.Pieces, members)}
}

// profilesByDefinition sorts each cluster's vertices, and has gonum find the pieces.
func profilesByDefinition(g testkit.Graph, labels []partition.Label) (all []described) {
	profiles, vertices := map[partition.Label]*Profile{}, map[partition.Label][]partition.Vertex{}
	inner, within := simple.NewUndirectedGraph(), make([]partition.Weight, g.Vertices)
	for v, label := range labels {
		profiles[label] = cmp.Or(profiles[label], &Profile{Cluster: Cluster{Label: label}})
		if profiles[label].Size++; g.VertexWeights == nil {
			profiles[label].Weight++
		} else {
			profiles[label].Weight += g.VertexWeights[v]
		}
		vertices[label] = append(vertices[label], partition.Vertex(v))
		inner.AddNode(simple.Node(v))
	}
	var total partition.Weight
	for _, e := range g.Edges {
		for _, end := range []partition.Vertex{e.U, e.V} {
			w, p := max(1, e.Weight), profiles[labels[end]]
			if p.Volume, total = p.Volume+w, total+w; labels[e.U] != labels[e.V] {
				p.Cut += w
				continue
			}
			within[end] += w
			inner.SetEdge(simple.Edge{F: simple.Node(e.U), T: simple.Node(e.V)})
		}
	}
	for _, piece := range topo.ConnectedComponents(inner) {
		profiles[labels[piece[0].ID()]].Pieces++
	}
	for label, p := range profiles {
		if p.Conductance = float64(p.Cut) / float64(min(p.Volume, total-p.Volume)); p.Volume > 0 && p.Cut == 0 {
			p.Conductance = 0
		}
		slices.SortStableFunc(vertices[label], func(a, b partition.Vertex) int { return cmp.Compare(within[b], within[a]) })
		all = append(all, describeProfile(*p, vertices[label][:min(3, p.Size)]))
	}
	slices.SortFunc(all, func(a, b described) int { return cmp.Compare(a.label, b.label) })
	return all
}

func checkProfiles(t *testing.T, name string, whole testkit.Graph, labels []partition.Label, ranks int) {
	t.Helper()
	want := profilesByDefinition(whole, labels)
	largest := slices.Clone(want)
	slices.SortStableFunc(largest, func(a, b described) int { return cmp.Compare(b.size, a.size) })
	describeAll := func(profiles []Profile) (all []described) {
		for _, p := range profiles {
			all = append(all, describeProfile(p, p.Members()))
		}
		return all
	}
	testkit.Run(t, ranks, func(c comm.Comm) error {
		g := whole.Attach(c)
		owned := testkit.Owned(g.Layout, labels)
		a, err := Assess(g, owned)
		if err != nil {
			return err
		}
		if scores, _ := Score(g, owned); a.Scores != scores {
			return fmt.Errorf("%s: got %+v, but Score gives %+v", name, a.Scores, scores)
		}
		if got, want := describeAll(a.Largest(5)), largest[:min(5, len(largest))]; !slices.Equal(got, want) {
			return fmt.Errorf("%s: the largest are %v, want %v", name, got, want)
		}
		var got []Profile
		for batch := range a.profilesBy(a.limit/int64(3*ranks) + 1) {
			got = append(got, slices.Concat(comm.Gather(c, batch)...)...)
		}
		if c.Rank() == 0 && !slices.Equal(describeAll(got), want) {
			return fmt.Errorf("%s: got %v, want %v", name, describeAll(got), want)
		}
		return nil
	})
}

func TestProfilesFollowTheirDefinitions(t *testing.T) {
	graphs := testkit.Awkward()
	weighted := testkit.Social().WithWeights(func(edge int) partition.Weight { return partition.Weight(1 + edge%5) }).WithIsolated(20)
	for v := range partition.Vertex(weighted.Vertices) {
		weighted.VertexWeights = append(weighted.VertexWeights, weightOf(v))
	}
	graphs["grid"], graphs["weighted"] = testkit.Grid(30, 20), weighted
	for name, g := range graphs {
		for i, label := range []func(int) int{
			func(int) int { return 3 },
			func(v int) int { return int(hash.Mix(uint64(v)) % 7) },
			func(v int) int { return v / 4 },
			func(v int) int { return math.MaxInt32 - v/2*70001 },
		} {
			for _, ranks := range []int{1, 3, 5} {
				g.InRanges = ranks == 5
				checkProfiles(t, fmt.Sprint(name, ", labels ", i), g, g.Labels(label), ranks)
			}
		}
	}
}
