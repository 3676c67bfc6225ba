// Package leiden returns connected communities of high modularity, or of high quality in the
// constant Potts model.
//
// An iteration moves vertices between communities, refines each community into connected groups,
// contracts the groups, and repeats on the smaller graph until no group forms. On the way back it
// moves the vertices of each level again, which gains about as much as a second iteration. At the
// end, a community that these moves have cut is divided into its pieces.
//
// Vertices decide in batches that are drawn by hash, each on the state that the batch before
// left. So the result does not depend on who owns a vertex.
//
// Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing well-connected
// communities", Scientific Reports, 2019.
package leiden

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"pgem/algorithms/internal/components"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/partition"
)

type (
	local  = partition.Local
	vertex = partition.Vertex
	weight = partition.Weight
)

// thresholds say how the method changes with a graph's size.
type thresholds struct {
	// replication is the number of vertices plus edges up to which every rank solves a level alone.
	replication int64
	// firstClusters is the number of edges from which the input is contracted without a refinement. In a
	// smaller graph the first clusters would be too like the communities, and there is little time to save.
	firstClusters int64
	// complete is the number of vertices up to which each rank has a cell for all of a coarse level's. Hearing
	// of every move then costs less than fetching sizes, which triples the collectives. It changes no label.
	complete int64
	// numbered is the most labels with which the way back sums the changes in size over all ranks.
	numbered int64
}

// Cluster returns the communities of g. They depend on the graph and the options alone. Collective.
func Cluster(g *ghost.Graph, o Options) (Result, error) {
	return cluster(g, o, thresholds{replication: 1 << 16, firstClusters: 1 << 18, complete: 1 << 18, numbered: 1 << 13})
}

func cluster(g *ghost.Graph, o Options, t thresholds) (result Result, err error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	if o.OnPhase == nil {
		o.OnPhase = func(string) {}
	}
	o.OnPhase("iterate")
	lv, key := state.NewLevel(g, state.Thresholds{Replication: t.replication}), hash.Key(o.Seed).Phase("leiden")
	var communities []vertex
	if o.Refine {
		if err := comm.Agree(g.Comm(), checkInitial(g, o.Initial)); err != nil {
			return Result{}, err
		}
		communities = nameByFirstMember(lv, convert[vertex](o.Initial), math.MaxInt32+1)
	}
	s := newSearch(lv, o, t)
	communities = s.solve(lv, communities, o.Iterations, key)

	o.OnPhase("connect")
	if !o.KeepCount {
		communities = components.FindNamed(g, nameByFirstMember(lv, communities, g.Vertices()))
	}
	result.Resolution = s.Resolution
	if result.Level, err = numbered(g, communities); err != nil || !o.Levels {
		return result, err
	}
	o.OnPhase("levels")
	for _, groups := range s.nestedGroups(lv, communities, key.Phase("levels")) {
		level, err := numbered(g, groups)
		if err != nil {
			return Result{}, err
		}
		if level.Clusters > result.Clusters {
			result.Levels = append(result.Levels, level)
		}
	}
	result.Levels = append(result.Levels, result.Level)
	return result, nil
}

func checkInitial(g *ghost.Graph, labels []partition.Label) error {
	switch {
	case len(labels) != int(g.Owned()):
		return fmt.Errorf("rank %d has %d initial labels for %d vertices", g.Comm().Rank(), len(labels), g.Owned())
	case len(labels) > 0 && slices.Min(labels) < 0:
		return errors.New("an initial label is negative")
	}
	return nil
}

func convert[To, From vertex | partition.Label | partition.ID](from []From) []To {
	to := make([]To, len(from))
	for i, l := range from {
		to[i] = To(l)
	}
	return to
}
