// Package gem finds k clusters of low normalized cut, Σ cut(c)/volume(c).
//
// It follows Whang, Sui and Dhillon, "Scalable and Memory-Efficient Clustering of Large-Scale
// Social Networks": extract a skeleton of high-degree vertices, seed it by down-path walks,
// grow the seeds, improve them by weighted kernel k-means, propagate the clusters to the whole
// graph, and refine. docs/gem.md describes what the presets add to that.
package gem

import (
	"math"

	"pgem/algorithms/internal/multilevel"
	"pgem/algorithms/internal/multilevel/initial"
	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/kway"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// Result is one rank's share of a clustering.
type Result struct {
	// Labels holds the cluster of each owned vertex, indexed by partition.Local.
	Labels []partition.Label
	// Warnings, the same on every rank, name the bounds that could not be met.
	Warnings []string
}

// Cluster divides g into exactly k non-empty clusters. Except with the Paper preset, the
// result is the same at any number of ranks. Collective; all ranks get the same error.
func Cluster(g *ghost.Graph, k int, o Options) (Result, error) {
	return cluster(g, k, o, state.DefaultThresholds())
}

func cluster(g *ghost.Graph, k int, o Options, thresholds state.Thresholds) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	if o.Balanced {
		labels, err := kway.Partition(g, k, o.forEqualParts())
		return Result{Labels: labels}, err
	}
	if err := multilevel.CheckBlocks(g, k); err != nil {
		return Result{}, err
	}
	switch o, whole := o.withDefaults(), state.NewLevel(g, thresholds); {
	case k <= math.MaxUint8:
		return newMethod[uint8](o).run(whole, k)
	case k <= math.MaxUint16:
		return newMethod[uint16](o).run(whole, k)
	default:
		return newMethod[uint32](o).run(whole, k)
	}
}

func (m method[B]) run(whole *state.Level, k int) (Result, error) {
	p, key := state.NewPartition[B](whole, m.goal(whole, k)), hash.Key(m.Seed).Phase("gem")
	switch {
	case m.Refine:
		m.OnPhase("refine")
		if err := multilevel.Improve(p, m.Initial, m.improver(p), key); err != nil {
			return Result{}, err
		}
	case m.asynchronous:
		m.asPublished(p, key)
	default:
		m.inLockStep(p, key)
	}
	refinement.FillEmptyBlocks(p, key.Phase("nonempty"))
	p.Check("gem")
	return Result{p.Result(), m.spreadWarnings(&p.Blocks)}, nil
}

// inLockStep has the same phases, with bounds, and with V-cycles around the k-means.
func (m method[B]) inLockStep(p *state.Partition[B], key hash.Key) {
	m.begin("skeleton", p)
	level, mapping := m.skeleton.Extract(p.Level, int(p.None), key.Phase("skeleton"))
	skeleton := state.NewPartition[B](level, m.goal(level, int(p.None)))
	m.begin("seed", skeleton)
	initial.PlantSeeds(skeleton, m.WalkLength, key.Phase("seed"))
	m.begin("grow", skeleton)
	initial.Grow(skeleton, m.SyncGrowth, key.Phase("grow"))
	m.begin("k-means", skeleton)
	resume := skeleton.Active.Suspend()
	refinement.KMeans[B]{Rounds: 1}.Refine(skeleton, key.Phase("k-means"))
	resume()
	for cycle := range skeletonCycles(p, level) {
		m.scheme.Partition(skeleton, key.Phase("skeleton cycle").Step(cycle))
	}
	m.begin("propagate", skeleton)
	guide := guide{level.Vertices(), skeleton.Blocks.TotalWeight(0), refinement.Propagate(p, skeleton, mapping, true, key.Phase("propagate"))}
	m.begin("refine", p)
	m.scheme.Refiner.Refine(p, key.Phase("refine"))
	if count := max(m.leastCycles, cyclesDeserved(p, guide)); count > 0 {
		m.cycles(p, count).Refine(p, key.Phase("regroup"))
	} else {
		m.finish.Refine(p, key.Phase("finish"))
	}
}

// begin announces a phase, given the result of the one before.
func (m method[B]) begin(phase string, p *state.Partition[B]) {
	p.Check("the phase before " + phase)
	m.OnPhase(phase)
}
