package gem

import (
	"pgem/algorithms/internal/contraction"
	"pgem/ghost"
)

// A group weighs at most a share of the average cluster, and a factor more than the average
// vertex of its level. Equal sizes need finer steps.
const (
	groupShare, groupGrowth       = 1, 128
	balancedShare, balancedGrowth = 0.5, 32
)

// stall is the share of the vertices left by a contraction that is not worth making.
const stall = 0.7

// regroup escapes the local minima that single moves stick in. It contracts groups of
// vertices inside each cluster, recursively, and runs k-means on every level on the way
// back, so that whole groups change cluster at once.
func (c *clustering[L]) regroup() {
	if !c.private && c.small() {
		c.regroupPrivately()
		return
	}
	if coarse, m := c.coarser(); coarse != nil {
		coarse.regroup()
		c.inherit(coarse, m)
	} else {
		if c.sums[c.none].mass == c.totalMass() {
			c.bestStart()
		}
		c.assignRest()
		c.wakeAll()
	}
	c.refine(c.Rounds)
	c.repair(coarsePasses)
}

// coarser returns the same clustering on a contracted level, or nil if that would be
// hardly smaller.
func (c *clustering[L]) coarser() (*clustering[L], *contraction.Mapping) {
	total := float64(c.totalMass())
	limit := min(groupShare*total/float64(c.k), groupGrowth*total/float64(c.Vertices()))
	if c.edgeCut {
		limit = min(balancedShare*total/float64(c.k), balancedGrowth*total/float64(c.Vertices()))
		if !c.private { // lock step packs heavy vertices less well
			limit = min(limit, balancedShare/2*total/float64(c.k))
		}
	}
	names := c.findGroups(weight(limit))
	for v := range c.Owned() {
		if c.mass[v] == 0 && c.degree[v] == 0 {
			names[v] = contraction.Dropped
		}
	}
	m := contraction.NewMapping(c.Graph, names)
	if n := m.Coarse.Vertices(); n == 0 || float64(n) > stall*float64(c.Vertices()) {
		return nil, nil
	}
	coarse := newClustering[L](c.run, c.contract(m), c.goal)
	if c.edgeCut { // heavy vertices cannot be packed tightly; finer levels will
		coarse.ceiling = max(c.ceiling, weight(total/float64(c.k)+total/float64(coarse.Vertices())))
	}
	contraction.Fold(m, c.labelOf, coarse.setLabel)
	ghost.Share(coarse.Graph, coarse.labels)
	coarse.setSums(c.sums)
	return coarse, m
}

// project gives each vertex that has a parent the parent's cluster.
func (c *clustering[L]) project(coarse *clustering[L], m *contraction.Mapping) {
	contraction.Project(m, coarse.labelOf, c.setLabel)
	ghost.Share(c.Graph, c.labels)
}

// inherit takes over the clustering of the contracted level, whose sums are also this one's.
func (c *clustering[L]) inherit(coarse *clustering[L], m *contraction.Mapping) {
	c.project(coarse, m)
	c.setSums(coarse.sums)
	if c.loop == nil { // most single vertices are calm, and counting shows which
		c.recount()
	} else {
		c.wakeAll()
	}
}

// assignRest leaves no vertex without a cluster.
func (c *clustering[L]) assignRest() {
	if c.sums[c.none].volume > 0 {
		c.propagate(maxWaves)
		c.recount()
	}
	c.adoptStrays()
}
