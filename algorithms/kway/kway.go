// Package kway divides a graph into k parts of nearly equal weight with few edges between them,
// which is the problem that METIS solves.
//
// It is a multilevel partitioner: size-constrained label propagation coarsens the graph, blocks
// grow from seeds on the coarsest level, and each level is refined in the manner of Jet (Gilbert,
// Madduri, Boman and Rajamanickam, arXiv 2304.13194).
package kway

import (
	"fmt"
	"math"

	"pgem/algorithms/internal/multilevel"
	"pgem/algorithms/internal/multilevel/coarsening"
	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// Options tunes Partition. A zero field means its default, except for Imbalance.
type Options struct {
	// Imbalance keeps every part at or below 1+Imbalance times the average weight, rounded up.
	Imbalance float64
	// Strong repeats V-cycles until one gains little.
	Strong bool
	Seed   uint64

	// Refine starts from Initial, the labels of the owned vertices. If they meet the bound, the
	// result is no worse.
	Refine  bool
	Initial []partition.Label

	// WalkLength and SyncGrowth tune the seeding and growth of the first parts, as in package gem.
	WalkLength int
	SyncGrowth float64

	// OnPhase, if set, is called on every rank as each phase begins.
	OnPhase func(name string)
}

// Partition returns the part of each owned vertex, among exactly k non-empty ones. It balances
// the vertex weights if g has any. The result is the same at any number of ranks. Collective; all
// ranks get the same error.
func Partition(g *ghost.Graph, k int, o Options) ([]partition.Label, error) {
	return partitionLevel(state.NewLevel(g, thresholds()), k, o)
}

func partitionLevel(whole *state.Level, k int, o Options) ([]partition.Label, error) {
	switch err := multilevel.CheckBlocks(whole.Graph, k); {
	case err != nil:
		return nil, err
	case !(o.Imbalance >= 0) || math.IsInf(o.Imbalance, 0):
		return nil, fmt.Errorf("imbalance must be a number from 0 up, not %v", o.Imbalance)
	case o.WalkLength < 0 || o.SyncGrowth != 0 && !(o.SyncGrowth > 1):
		return nil, fmt.Errorf("walk length must not be negative, and sync growth must be above 1, not %d and %v", o.WalkLength, o.SyncGrowth)
	case k <= math.MaxUint8:
		return newMethod[uint8](o).run(whole, k)
	case k <= math.MaxUint16:
		return newMethod[uint16](o).run(whole, k)
	}
	return newMethod[uint32](o).run(whole, k)
}

// skeletonFactor times the size of a replicated level, about four million edges, is where
// coarsening the whole graph starts to take seconds.
const skeletonFactor = 128

func (m method[B]) run(whole *state.Level, k int) ([]partition.Label, error) {
	goal, err := balancedGoal(whole, k, m.Imbalance)
	if err != nil {
		return nil, err
	}
	p, key := state.NewPartition[B](whole, goal), hash.Key(m.Seed).Phase("kway")
	if m.Refine {
		m.OnPhase("refine")
		err = multilevel.Improve(p, m.Initial, m.cycles(p), key)
	} else {
		m.fromNothing(p, key)
	}
	if err != nil {
		return nil, err
	}
	refinement.FillEmptyBlocks(p, key.Phase("nonempty"))
	p.Check("kway")
	if p.Blocks.TotalNeed(state.Leaving, 0) > 0 { // an error, since the user's program may rely on the bound
		return nil, packingError(whole, goal)
	}
	return p.Result(), nil
}

func (m method[B]) fromNothing(p *state.Partition[B], key hash.Key) {
	if p.Edges() >= skeletonFactor*p.Thresholds.Replication {
		if degrees := coarsening.CountDegrees(p.Level); degrees.RichInHubs() {
			m.throughSkeleton(p, degrees, key)
			return
		}
	}
	m.cycles(p).Refine(p, key)
}

// throughSkeleton is for a large graph rich in hubs, which hardly shrinks when it is contracted.
// Its skeleton stands in for it, unless that turns out a poor guide to the vertices or their weights.
func (m method[B]) throughSkeleton(p *state.Partition[B], degrees coarsening.Degrees, key hash.Key) {
	m.OnPhase("skeleton")
	k := int(p.None)
	level, mapping := m.skeleton.Extract(p.Level, degrees, k, key.Phase("skeleton"))
	total, heaviest := level.Weigh(0)
	limit := state.Limit{Least: p.Blocks.Limits[0][0].Least, Most: max(heaviest, mostWeight(total, k, m.Imbalance))}
	skeleton := state.NewPartition[B](level, state.Goal{Objective: state.EdgeCut, Limits: state.EqualLimits(k, limit)})
	m.scheme.Partition(skeleton, key.Phase("skeleton cycle"))

	m.OnPhase("propagate")
	missed := refinement.Propagate(p, skeleton, mapping, key.Phase("propagate"))
	p.Check("propagation")
	if m.Strong || p.Blocks.TotalNeed(state.Leaving, 0) > p.Blocks.TotalWeight(0)/5 || coarsening.MissesMuch(p.Level, &p.Blocks, missed) {
		m.cycles(p).Refine(p, key.Phase("regroup"))
		return
	}
	m.OnPhase("refine")
	multilevel.Chain[B]{refinement.Completer[B]{}, m.scheme.Refiner, m.finish}.Refine(p, key.Phase("refine"))
}
