package gem

import (
	"math"

	"pgem/algorithms/internal/multilevel/coarsening"
	"pgem/algorithms/internal/multilevel/initial"
	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/base/hash"
)

// asPublished is PGEM as Section V describes it.
func (m method[B]) asPublished(p *state.Partition[B], key hash.Key) {
	kMeans := refinement.AsynchronousKMeans[B]{Rounds: m.Rounds}
	m.begin("skeleton", p)
	level, mapping := m.skeleton.Extract(p.Level, coarsening.CountDegrees(p.Level), int(p.None), key.Phase("skeleton"))
	skeleton := state.NewPartition[B](level, p.Blocks.Goal)
	m.begin("seed", skeleton)
	initial.PlantSeeds(skeleton, m.WalkLength, key.Phase("seed"))
	m.begin("grow", skeleton)
	initial.GrowAsynchronously(skeleton, float64(p.None), m.SyncGrowth)
	m.begin("k-means", skeleton)
	kMeans.Refine(skeleton, key.Phase("k-means"))
	m.begin("propagate", skeleton)
	p.Project(skeleton, mapping)
	initial.GrowAsynchronously(p, math.Inf(1), m.SyncGrowth)
	refinement.AssignComponents(p, key.Phase("components"))
	m.begin("refine", p)
	kMeans.Refine(p, key.Phase("refine"))
}
