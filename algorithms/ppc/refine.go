package ppc

import (
	"cmp"
	"slices"

	"pgem/algorithms/hierarchy"
	"pgem/algorithms/leiden"
	"pgem/comm"
	"pgem/ghost"
)

// refineIterations is two since the splits leave fragments all over, which one iteration does not all collect.
const refineIterations = 2

// refine mends what no later split can, a group that an early cut left on the wrong side, by the
// Leiden method. It gives the tree's leaves the new labels. Collective.
func (r *Result) refine(g *ghost.Graph, o Options) error {
	refined, err := leiden.Cluster(g, leiden.Options{
		Seed: o.Seed, Iterations: refineIterations, Refine: true, Initial: r.Labels, KeepCount: o.Clusters > 0,
	})
	if err != nil {
		return err
	}
	successor, opened := successors(g.Comm(), r.Labels, refined.Labels)
	leaves := map[label]hierarchy.NodeID{}
	for i := range r.Tree {
		if leaf := &r.Tree[i]; leaf.Cluster != nil {
			var found bool
			leaves[*leaf.Cluster] = hierarchy.NodeID(i)
			if *leaf.Cluster, found = successor[*leaf.Cluster]; !found {
				leaf.Cluster = nil
			}
		}
	}
	// A cluster that no leaf names is split from the leaf that it shares most with, so that a cut can place it.
	for _, o := range opened {
		host, first := r.Tree[leaves[o.before]], hierarchy.NodeID(len(r.Tree))
		split := &hierarchy.Split{Children: [2]hierarchy.NodeID{first, first + 1}, Sizes: [2]int64{host.Size - o.vertices, o.vertices}}
		r.Tree[leaves[o.before]], leaves[o.before] = hierarchy.Node{Size: host.Size, Split: split}, first
		r.Tree = append(r.Tree, hierarchy.Node{Size: split.Sizes[0], Cluster: host.Cluster}, hierarchy.Node{Size: o.vertices, Cluster: new(o.after)})
	}
	r.Labels = refined.Labels
	return nil
}

type pair struct{ before, after label }

// overlap is the vertices that an old cluster and a new one share.
type overlap struct {
	pair
	vertices int64
}

// successors pairs old clusters with new ones, one to one, those first that share the most vertices. It also
// returns the greatest overlap of each new cluster that is left over. Collective.
func successors(c comm.Comm, before, after []label) (successor map[label]label, opened []overlap) {
	shared := map[pair]int64{}
	list := func() (overlaps []overlap) {
		for p, vertices := range shared {
			overlaps = append(overlaps, overlap{p, vertices})
		}
		return overlaps
	}
	for v := range before {
		shared[pair{before[v], after[v]}]++
	}
	byRank := comm.Gather(c, list())
	clear(shared)
	for _, o := range slices.Concat(byRank...) {
		shared[o.pair] += o.vertices
	}

	overlaps := list()
	slices.SortFunc(overlaps, func(a, b overlap) int {
		return cmp.Or(cmp.Compare(b.vertices, a.vertices), cmp.Compare(a.before, b.before), cmp.Compare(a.after, b.after))
	})
	successor, taken := map[label]label{}, map[label]bool{}
	for _, o := range overlaps {
		if _, paired := successor[o.before]; !paired && !taken[o.after] {
			successor[o.before], taken[o.after] = o.after, true
		}
	}
	for _, o := range overlaps {
		if !taken[o.after] {
			opened, taken[o.after] = append(opened, o), true
		}
	}
	return successor, opened
}
