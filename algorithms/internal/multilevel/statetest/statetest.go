// Package statetest builds partitions for the tests of the multilevel stages.
package statetest

import (
	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/ghost"
	"pgem/partition"
)

// Partition is what the tests work on.
type Partition = state.Partition[uint8]

// Distributed are thresholds under which even a small level is neither replicated nor filtered by all.
func Distributed() state.Thresholds { return state.Thresholds{} }

// Unassigned returns a partition of g into k blocks that need only be non-empty. Collective.
func Unassigned(g *ghost.Graph, k int, thresholds state.Thresholds) *Partition {
	return state.NewPartition[uint8](state.NewLevel(g, thresholds), state.Goal{Limits: state.EqualLimits(k, state.NonEmpty())})
}

// Assign gives each vertex the block that a function of its number returns. Collective.
func Assign(p *Partition, block func(v int) int) *Partition {
	p.Assign(func(v partition.Local) uint8 { return uint8(block(int(p.Vertex(v)))) })
	return p
}

// Labels returns the blocks of all vertices. Collective.
func Labels(p *Partition) []partition.Label {
	return partition.Everyone(p.Comm(), p.Layout, p.Result())
}

// Contracted returns an unassigned partition of the level on which every size consecutive vertices
// of g are one. Collective.
func Contracted(g *ghost.Graph, size partition.Vertex, k int, limit state.Limit) *Partition {
	leaders := make([]partition.Vertex, g.Owned())
	for v := range g.Owned() {
		leaders[v] = g.Vertex(v) / size
	}
	level := state.NewLevel(g, state.DefaultThresholds()).Contract(contraction.NewMapping(g, leaders))
	return state.NewPartition[uint8](level, state.Goal{Limits: state.EqualLimits(k, limit)})
}
