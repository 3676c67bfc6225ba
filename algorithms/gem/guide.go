package gem

import (
	"pgem/algorithms/internal/multilevel"
	"pgem/algorithms/internal/multilevel/coarsening"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// guide is what the skeleton's blocks were found from, and so how far to trust them.
type guide struct {
	vertices int64            // in the skeleton
	weight   partition.Weight // of those
	missed   int64            // other vertices with edges, but none to the skeleton
}

const (
	hubFactor = 1.4 // times the mean degree, below which a skeleton has no hubs
	// fewPerBlock is the number of skeleton vertices below which a block has no clear shape.
	fewPerBlock = 30
	// cheapFactor times the size of a replicated level takes a V-cycle in a blink, so it always gets one.
	cheapFactor = 8
)

// skeletonCycles is two where the skeleton is a small part of the graph and its blocks are large.
// Each is then a large part of the result, and one cycle often leaves a few on the wrong communities.
func skeletonCycles[B state.Block](p *state.Partition[B], skeleton *state.Level) int {
	return 1 + mem.Bit(skeleton.Edges() < p.Edges()/4 && skeleton.Vertices() > 8*fewPerBlock*int64(p.None))
}

// cyclesDeserved is the number of V-cycles that the whole graph deserves, given how its blocks
// were found and refined.
func cyclesDeserved[B state.Block](p *state.Partition[B], g guide) int {
	n := float64(p.Vertices())
	// As in a mesh, the skeleton is little more than a random sample.
	hubless := float64(g.weight)*n < hubFactor*float64(p.Blocks.TotalWeight(0))*float64(g.vertices) && float64(g.vertices) < n/2
	switch {
	case p.Small() || hubless:
		return multilevel.MaxCycles
	case coarsening.MissesMuch(p.Level, &p.Blocks, g.missed), g.vertices < fewPerBlock*int64(p.None),
		p.Edges() <= cheapFactor*p.Thresholds.Replication, hasDegenerateBlocks(&p.Blocks):
		return 1
	}
	return 0
}

// hasDegenerateBlocks reports whether enough of the loss comes from blocks that are both small and
// far looser than the partition as a whole. These are the remains of a poor seed, which a V-cycle
// can move to a community that has no block of its own.
func hasDegenerateBlocks(blocks *state.Blocks) bool {
	k := blocks.K()
	links, volume := blocks.Assigned()
	assigned := blocks.TotalWeight(0) - blocks.Weight[0][k]
	overall, lost := float64(links)/float64(max(1, volume)), 0.0
	for b, term := range blocks.Terms[:k] {
		if blocks.Weight[0][b] < assigned/partition.Weight(2*k) && term < 0.7*overall {
			lost += overall - term
		}
	}
	return lost > 2*multilevel.LeastCycleGain*blocks.Score().Loss
}
