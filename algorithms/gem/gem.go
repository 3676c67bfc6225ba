// Package gem finds k clusters of low normalized cut, Σ cut(c)/volume(c).
//
// It follows Whang, Sui and Dhillon, "Scalable and Memory-Efficient Clustering of Large-Scale
// Social Networks": extract a skeleton of high-degree vertices, seed it by down-path walks,
// grow the seeds, improve them by weighted kernel k-means, propagate the clusters to the whole
// graph, and refine. docs/gem.md describes what the presets add to that.
package gem

import (
	"fmt"
	"math"

	"pgem/ghost"
)

// Cluster divides g into exactly k non-empty clusters. Except with the Paper preset, the
// result is the same at any number of ranks. Collective; all ranks get the same error.
func Cluster(g *ghost.Graph, k int, o Options) (Result, error) {
	return newRun(o).cluster(g, k)
}

func (r *run) cluster(g *ghost.Graph, k int) (Result, error) {
	switch err := r.Check(); {
	case err != nil:
		return Result{}, err
	case k < 1 || k >= math.MaxInt32/2:
		return Result{}, fmt.Errorf("the number of clusters must be from 1 to %d, not %d", math.MaxInt32/2-1, k)
	case int64(k) > g.Vertices():
		return Result{}, fmt.Errorf("cannot make %d non-empty clusters of %d vertices", k, g.Vertices())
	case k <= math.MaxUint8:
		return clusterWith[uint8](r, g, k)
	case k <= math.MaxUint16:
		return clusterWith[uint16](r, g, k)
	}
	return clusterWith[uint32](r, g, k)
}

func clusterWith[L narrow](r *run, g *ghost.Graph, k int) (Result, error) {
	r.inputEdges = g.Edges()
	whole := newLevel(g)
	target, err := r.goalFor(whole, k)
	if err != nil {
		return Result{}, err
	}
	c := newClustering[L](r, whole, target)
	switch {
	case r.Refine:
		err = c.fromInitial()
	case r.Preset == Paper:
		c.asPublished()
	case r.Balanced:
		c.balanced()
	default:
		c.inLockStep()
	}
	if err != nil {
		return Result{}, err
	}
	c.fillEmpty()
	return c.result()
}

// asPublished is PGEM as Section V describes it.
func (c *clustering[L]) asPublished() {
	c.begin("skeleton")
	level, m := c.extractSkeleton(c.level, c.k)
	skeleton := newClustering[L](c.run, level, c.goal)
	c.begin("seed")
	skeleton.plantSeeds()
	c.begin("grow")
	skeleton.growAsPublished(float64(c.k))
	c.begin("k-means")
	skeleton.refineAsPublished()
	c.begin("propagate")
	c.project(skeleton, m)
	c.growAsPublished(math.Inf(1))
	c.adoptStrays()
	c.begin("refine")
	c.refineAsPublished()
}

// inLockStep has the same phases, with bounds, and regrouping around the k-means.
func (c *clustering[L]) inLockStep() {
	g := c.fromSkeleton()
	c.begin("refine")
	c.recount()
	c.refine(c.Rounds)
	if cycles := c.regroupings(g); cycles > 0 {
		c.regroupWhileItPays(cycles)
	} else {
		c.finish()
	}
}

// fromSkeleton clusters the skeleton and propagates the result. It sets no sums.
func (c *clustering[L]) fromSkeleton() guide {
	c.begin("skeleton")
	level, m := c.extractSkeleton(c.level, c.k)
	skeleton := newClustering[L](c.run, level, c.spreadGoal(level, c.k))
	c.begin("seed")
	skeleton.plantSeeds()
	c.begin("grow")
	skeleton.grow()
	c.begin("k-means")
	resume := skeleton.stir.ignore() // regrouping sets every slack anew
	skeleton.refine(1)
	resume()
	skeleton.wakeAll()
	for range c.skeletonRegroupings(level) {
		skeleton.regroup()
	}
	c.begin("propagate")
	c.project(skeleton, m)
	copy(c.terms, skeleton.terms)
	return guide{level.Vertices(), skeleton.totalMass(), c.propagate(firstWaves)}
}
