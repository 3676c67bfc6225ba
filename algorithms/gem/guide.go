package gem

import "pgem/internal/base/mem"

// guide is what the skeleton's clusters were found from, and so how far to trust them.
type guide struct {
	vertices int64  // in the skeleton
	mass     weight // of those
	missed   int64  // other vertices with edges, but none to the skeleton
}

const (
	hubFactor = 1.4 // times the mean degree, below which a skeleton has no hubs
	// fewPerCluster is the number of skeleton vertices below which a cluster has no clear shape.
	fewPerCluster = 30
	// cheapFactor times the size of a private level is regrouped in a blink, so it always is.
	cheapFactor = 8
)

// skeletonRegroupings is two where the skeleton is a small part of the graph and its clusters
// are large. Each is then a large part of the result, and one regrouping often leaves a few
// on the wrong communities.
func (c *clustering[L]) skeletonRegroupings(skeleton *level) int {
	return 1 + mem.Bit(skeleton.Edges() < c.Edges()/4 && skeleton.Vertices() > 8*fewPerCluster*int64(c.k))
}

// regroupings is the number of times that the whole graph deserves regrouping, given how its
// clusters were found and refined.
func (c *clustering[L]) regroupings(g guide) int {
	n := float64(c.Vertices())
	// As in a mesh, the skeleton is little more than a random sample.
	hubless := float64(g.mass)*n < hubFactor*float64(c.totalMass())*float64(g.vertices) && float64(g.vertices) < n/2
	switch {
	case c.Preset == Strong || c.small() || hubless:
		return maxCycles
	case c.missesMuch(g.missed), g.vertices < fewPerCluster*int64(c.k), c.Edges() <= cheapFactor*c.privateSize, c.hasWasted():
		return 1
	}
	return 0
}

// missesMuch reports whether the share of the vertices out of the skeleton's sight comes near
// the share of the edges that are cut. Communities hidden there could then change much of the
// result, as in web crawls and protein networks.
func (c *clustering[L]) missesMuch(missed int64) bool {
	all := c.allClusters()
	return 1.5*float64(missed)*float64(all.volume) > float64(all.volume-all.links)*float64(c.Vertices())
}

// richInHubs reports whether the paper's tenth of the vertices would give the others more
// skeleton neighbours than they need. Collective.
func (lv *level) richInHubs() bool {
	return float64(enoughContacts(lv.degreeClasses(), lv.Vertices(), 2*lv.Edges())) <= paperSkeleton*float64(lv.Vertices())
}

// hasWasted reports whether enough of the loss comes from clusters that are both small and
// far looser than the clustering as a whole. These are the remains of a poor seed, which
// regrouping can move to a community that has no cluster of its own.
func (c *clustering[L]) hasWasted() bool {
	if c.edgeCut {
		return false
	}
	all := c.allClusters()
	overall, wasted := c.term(all), 0.0
	for l, s := range c.sums[:c.k] {
		if s.mass < all.mass/weight(2*c.k) && c.terms[l] < 0.7*overall {
			wasted += overall - c.terms[l]
		}
	}
	return wasted > 2*paying*c.score().loss
}
