package gem

import (
	"pgem/algorithms/internal/multilevel"
	"pgem/algorithms/internal/multilevel/coarsening"
	"pgem/algorithms/internal/multilevel/initial"
	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
)

// choices is what a preset stands for.
type choices struct {
	skeleton coarsening.Skeleton
	// asynchronous lets each rank move its vertices against its own copy of the centroids, with no
	// bounds. Otherwise the ranks run in lock step.
	asynchronous bool
	// leastCycles is the number of V-cycles on the whole graph, if each gains enough. A graph whose
	// skeleton is a poor guide gets more.
	leastCycles int
}

var presets = map[Preset]choices{
	// The rest of a sparse graph is fringe, and a wide skeleton costs half as much as a V-cycle on it all.
	Fast:   {skeleton: coarsening.Skeleton{Share: 0.3, Shrink: true}},
	Strong: {skeleton: coarsening.Skeleton{Share: coarsening.PaperSkeleton, Shrink: true}, leastCycles: multilevel.MaxCycles},
	Paper:  {skeleton: coarsening.Skeleton{Share: coarsening.PaperSkeleton}, asynchronous: true},
}

// method is a preset with the user's options.
type method[B state.Block] struct {
	Options
	choices
	scheme multilevel.Scheme[B]
	finish multilevel.Refiner[B]
}

func newMethod[B state.Block](o Options) method[B] {
	m := method[B]{
		Options: o, choices: presets[o.Preset],
		scheme: multilevel.Scheme[B]{
			Coarsener:  coarsening.Clustering[B]{Share: 1, ReplicatedShare: 1, Growth: 128},
			Initial:    initial.GrownSeeds[B]{WalkLength: o.WalkLength, SyncGrowth: o.SyncGrowth},
			Refiner:    refinement.KMeans[B]{Rounds: o.Rounds},
			Rebalancer: refinement.Rebalancer[B]{Passes: refinement.CoarsePasses},
		},
		finish: multilevel.Chain[B]{refinement.Completer[B]{}, refinement.Rebalancer[B]{Passes: refinement.FinalPasses}},
	}
	if o.Skeleton != 0 {
		m.skeleton = coarsening.Skeleton{Share: o.Skeleton}
	}
	return m
}

// cycles returns up to count V-cycles on the whole graph, or more while blocks are degenerate.
func (m method[B]) cycles(p *state.Partition[B], count int) multilevel.Refiner[B] {
	return multilevel.Cycles[B]{
		Scheme: m.scheme, Finish: m.finish, Begin: func() { m.OnPhase("regroup") },
		Wanted: func(cycle int) bool { return cycle < count || hasDegenerateBlocks(&p.Blocks) },
	}
}

// improver returns what refines the user's partition.
func (m method[B]) improver(p *state.Partition[B]) multilevel.Refiner[B] {
	switch {
	case m.asynchronous:
		return refinement.AsynchronousKMeans[B]{Rounds: m.Rounds}
	case p.Small():
		return m.cycles(p, multilevel.MaxCycles)
	}
	return m.cycles(p, max(1, m.leastCycles))
}
