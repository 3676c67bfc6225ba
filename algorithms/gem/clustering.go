package gem

import (
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
)

// clustering is the state of k-means on one level. Its methods are collective unless they
// concern one vertex or only read the sums, which every rank holds.
type clustering[L narrow] struct {
	*level
	goal
	*run

	labels []L       // by cell
	none   L         // the label k, of a vertex that has no cluster yet
	sums   []sums    // by label, none included
	terms  []float64 // by label; 0 for none

	// A vertex's slack is the lead of its cluster over the strongest rival, in links. It is
	// looked at again once its neighbours' moves may have used that up. Their effect waits
	// in stir until wake sends it to the owner.
	slack []weight // by local
	stir  stir

	outlet    func(v local) L // a cluster that a contracted vertex may try without being adjacent
	tally     tally[L]
	moves     []move
	elsewhere []ghost.Cell
	changes   *ghost.Channel[L]
	change    []sums
	gates     *gatekeeper
	forum     *forum[label]
	ownGates  *gatekeeper // that this rank keeps alone, in the open
}

// newClustering returns a clustering in which no vertex has a cluster. Its sums are not set.
func newClustering[L narrow](r *run, lv *level, g goal) *clustering[L] {
	c := &clustering[L]{
		level: lv, goal: g, run: r,
		labels: mem.Make[L](lv.Cells()), none: L(g.k),
		sums: make([]sums, g.k+1), terms: make([]float64, g.k+1),
		stir:  newStir(lv.Graph),
		tally: newTally[L](g.k + 1), changes: ghost.NewChannel[L](lv.Graph),
		gates: newGatekeeper(lv.Comm(), g.k),
	}
	c.forget()
	return c
}

// forget takes every vertex out of its cluster, and leaves the sums stale.
func (c *clustering[L]) forget() {
	for cell := range c.labels {
		c.labels[cell] = c.none
	}
}

func (c *clustering[L]) labelOf(v local) L     { return c.labels[c.Cell(v)] }
func (c *clustering[L]) setLabel(v local, l L) { c.labels[c.Cell(v)] = l }

// share is what v adds to a cluster to which it has the given links.
func (c *clustering[L]) share(v local, links weight) sums {
	return sums{2*links + c.loopAt(v), c.degree[v], c.mass[v]}
}

func (c *clustering[L]) setSums(s []sums) {
	copy(c.sums, s)
	for l := range c.k {
		c.terms[l] = c.term(c.sums[l])
	}
}

func (c *clustering[L]) meanTerm() (mean float64) {
	for _, term := range c.terms {
		mean += term
	}
	return mean / float64(c.k)
}

func sumOverRanks(c comm.Comm, s []sums) []sums {
	comm.Sum(c, mem.Cast[weight](s)...)
	return s
}

// recount sets the sums from the labels, and each vertex's slack from its links.
func (c *clustering[L]) recount() {
	c.slack = mem.Resize(c.slack, int(c.Owned()))
	totals := make([]sums, c.k+1)
	for v := range c.Owned() {
		if v+1 < c.Owned() {
			prefetch.Each(c.labels, c.Neighbors(v+1))
		}
		l := c.labelOf(v)
		c.slack[v] = linksTo(c.Neighbors(v), c.Weights(v), c.labels, l)
		totals[l] = totals[l].plus(sums{c.slack[v] + c.loopAt(v), c.degree[v], c.mass[v]})
	}
	c.setSums(sumOverRanks(c.Comm(), totals))
	c.slackFromLinks()
}

// score is what ranks two clusterings of the same graph.
type score struct {
	violation weight
	loss      float64 // the normalized cut, or twice the edge cut
}

func (s score) beats(t score) bool {
	return s.violation < t.violation || s.violation == t.violation && s.loss < t.loss
}

func (c *clustering[L]) score() score {
	s := score{violation: c.sums[c.none].mass}
	for l, cluster := range c.sums[:c.k] {
		s.violation += c.violation(cluster)
		if c.edgeCut {
			s.loss += float64(cluster.volume - cluster.links)
		} else {
			s.loss += 1 - c.terms[l]
		}
	}
	return s
}

// snapshot is a clustering that can be returned to.
type snapshot[L narrow] struct {
	labels []L
	sums   []sums
	score  score
}

func (c *clustering[L]) save() snapshot[L] {
	return snapshot[L]{slices.Clone(c.labels), slices.Clone(c.sums), c.score()}
}

func (c *clustering[L]) restore(s snapshot[L]) {
	copy(c.labels, s.labels)
	c.setSums(s.sums)
	c.wakeAll()
}

func (c *clustering[L]) allClusters() (all sums) {
	for _, s := range c.sums[:c.k] {
		all = all.plus(s)
	}
	return all
}

func (c *clustering[L]) totalMass() weight { return c.allClusters().mass + c.sums[c.none].mass }

// weightedPick returns a function from a hash to a cluster, each as likely as its chance.
// If all chances are zero it returns none.
func (c *clustering[L]) weightedPick(chance func(label) weight) func(h uint64) L {
	var total uint64
	upTo := make([]uint64, c.k)
	for l := range upTo {
		total += uint64(min(chance(label(l)), math.MaxInt64/weight(c.k)))
		upTo[l] = total
	}
	return func(h uint64) L {
		l, _ := slices.BinarySearch(upTo, hash.Below(h, total)+1)
		return L(l)
	}
}
