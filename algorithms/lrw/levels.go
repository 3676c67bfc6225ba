package lrw

import (
	"slices"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/base/power"
	"pgem/partition"
)

const (
	// The clusters are settled once a level adds less than this share to their modularity.
	leastGain = 0.03
	// Each level above the settled one multiplies the weight of loops by this.
	loosening = 1.0 / 4
	// Loops that weigh less than this hold no walk, so no further level would differ.
	leastHold = 1.0 / 100
	// A walk between groups that has not settled after this many steps oscillates.
	maxGroupSteps = 20

	// Every rank walks on its own copy of a level whose edges and vertices add up to at most
	// replicatedWork, which takes less time than the collectives. A vertex counts walkWork times.
	replicatedWork = 1 << 15
	walkWork       = 32
)

// climb walks from groups of vertices, contracts the clusters that this gives, and walks from those
// in turn until they are settled.
//
// Where groups hold their walks although they are not communities, as on a mesh, the settled clusters
// have little of the modularity that the graph allows. So the climb goes on with lighter loops, and
// takes the first level from the settled one that has enough of the best that it sees.
type climb struct {
	options     Options
	totalVolume float64

	modularity []float64 // of each level's vertices as clusters
	settled    int       // the level; 0 until it is known
	hold       float64   // the factor on loops
	chosen     int
}

// walkGroups returns the clusters of the owned vertices, given their groups, which it overwrites. It
// also returns the best modularity of any level. Collective.
func walkGroups(in input, groups []name, o Options) (clusters []name, best float64) {
	o.MaxSteps = min(o.MaxSteps, maxGroupSteps)
	c := &climb{options: o, totalVolume: in.totalVolume, hold: 1}
	return c.above(in.Level, groups), slices.Max(c.modularity)
}

// above contracts the clusters of a level and climbs on. It overwrites them, and returns the
// chosen ones unless a finer level is chosen. Collective.
func (c *climb) above(lv *state.Level, clusters []name) []name {
	m := contraction.NewMapping(lv.Graph, mem.Cast[partition.Vertex](clusters))
	depth := len(c.modularity)
	if depth > 0 && m.Coarse.Vertices() == lv.Vertices() {
		return c.from(lv) // nothing has merged, so the level can serve again
	}
	coarse := c.from(lv.Contract(m))
	if depth <= c.chosen {
		contraction.Project(m, func(parent partition.Local) name { return coarse[parent] }, func(v partition.Local, n name) { clusters[v] = n })
	}
	return clusters
}

// from returns the chosen cluster of each owned vertex of a level, unless a finer level is chosen. Collective.
func (c *climb) from(lv *state.Level) []name {
	depth := len(c.modularity)
	if lv.Comm().Size() > 1 && lv.Edges()+walkWork*lv.Vertices() <= replicatedWork {
		all, own := c.from(lv.Replicate()), make([]name, lv.Owned())
		for v := range lv.Owned() {
			own[v] = all[lv.Vertex(v)]
		}
		return own
	}
	if c.goesOn(modularityOf(lv, c.totalVolume)) {
		if clusters := c.above(lv, c.walk(lv)); depth < c.chosen {
			return clusters
		}
	}
	own := make([]name, lv.Owned())
	for v := range lv.Owned() {
		own[v] = name(lv.Vertex(v))
	}
	return own
}

// goesOn notes the modularity of a new level, and reports whether to walk on it. If not, it chooses.
func (c *climb) goesOn(modularity float64) bool {
	depth := len(c.modularity)
	if c.modularity = append(c.modularity, modularity); depth == 0 {
		return true
	}
	before := c.modularity[depth-1]
	gained := modularity > before+float64(leastGain*max(before, -before))
	if c.settled == 0 {
		if gained {
			return true
		}
		c.settled = depth - mem.Bit(modularity < before && depth > 1)
	}
	best := slices.Max(c.modularity[c.settled:])
	for c.chosen = max(c.chosen, c.settled); c.modularity[c.chosen] < enoughModularity(best, c.options.Inflation); {
		c.chosen++
	}
	// The best cannot exceed 1, and it is near once loosening has gained and then stops.
	peaked := !gained && best > (1+leastGain)*c.modularity[c.settled]
	c.hold *= loosening
	return c.modularity[c.chosen] < enoughModularity(1, c.options.Inflation) && !peaked && c.hold >= leastHold
}

// enoughModularity is the least for which finer clusters are preferred to those with the best. At an
// inflation of 2 they may lose lostModularity of it, but little where even the best is low, since
// fine clusters are then mostly noise. A higher inflation asks for finer ones.
func enoughModularity(best, inflation float64) float64 {
	const lostModularity = 0.24
	return min(best, best*power.Of(1-min(lostModularity, max(0, best)/2), inflation-1))
}

// walk returns the cluster of each owned vertex of a level. Collective.
func (c *climb) walk(lv *state.Level) []name {
	o := c.options
	c.options.OnPhase, c.options.OnProgress = func(string) {}, func(float64) {} // the higher levels count as merging
	o.OnPhase("explore")
	s := newExploration(lv.Graph, newStrongRows(lv, c.totalVolume, c.hold), o)
	s.exploreAll()
	o.OnPhase("merge")
	// One round does, since the next level merges what it leaves.
	m := newMerger(lv.Comm(), Fast, s.features.list, pairsPerPass)
	m.round()
	return m.resolve(s.attractors)
}

// modularityOf is that of a contracted level's vertices as clusters. Collective.
func modularityOf(lv *state.Level, totalVolume float64) float64 {
	const one = 1 << 60
	var sum int64
	for v := range lv.Owned() {
		share := float64(lv.Volume[v]) / totalVolume
		sum += int64(float64(lv.Loop[v])/totalVolume*one) - int64(share*share*one)
	}
	return float64(comm.Sum(lv.Comm(), sum)[0]) / one
}
