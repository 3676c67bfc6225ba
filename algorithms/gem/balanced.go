package gem

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"pgem/algorithms/internal/admission"
	"pgem/comm"
	"pgem/internal/base/hash"
)

// largeFactor times the size of a private level, about four million edges, is where
// coarsening the whole graph starts to take seconds.
const largeFactor = 128

// balanced coarsens, seeds and grows the clusters on the coarsest level, and refines them on
// the way back. A large graph rich in hubs coarsens badly (Figure 1), so there the skeleton
// stands in for it, unless it turns out a poor guide to the vertices or their weights.
func (c *clustering[L]) balanced() {
	if c.Edges() < largeFactor*c.privateSize || !c.richInHubs() {
		c.recount()
		c.regroupWhileItPays(c.cycles())
		return
	}
	c.begin("skeleton")
	level, m := c.extractSkeleton(c.level, c.k)
	total, heaviest := level.weigh()
	scaled := c.goal
	scaled.ceiling = max(heaviest, ceilingFor(total, c.k, c.Imbalance))
	skeleton := newClustering[L](c.run, level, scaled)
	skeleton.recount()
	skeleton.regroup()

	c.begin("propagate")
	c.project(skeleton, m)
	missed := c.propagate(firstWaves)
	c.recount()
	if over, _ := c.outOfBounds(); c.Preset == Strong || over > c.totalMass()/5 || c.missesMuch(missed) {
		c.regroupWhileItPays(c.cycles())
		return
	}
	c.begin("refine")
	c.assignRest()
	c.refineCut()
	c.finish()
}

// balancedGoal makes the vertex weights lv's masses, and returns METIS's problem on them.
// Collective.
func balancedGoal(lv *level, k int, imbalance float64) (goal, error) {
	weights, each := lv.VertexWeights()
	switch each {
	case 0:
		lv.mass = slices.Repeat([]weight{1}, int(lv.Owned()))
	case 1:
		lv.mass = weights
	default:
		return goal{}, fmt.Errorf("the graph has %d weights for each vertex (ncon=%d), and imbalance can balance only one", each, each)
	}
	total, heaviest := lv.weigh()
	g := goal{k: k, floor: min(1, total/weight(k)), ceiling: ceilingFor(total, k, imbalance), edgeCut: true}
	if heaviest > g.ceiling {
		return g, fmt.Errorf("no partition has an imbalance of %v: one vertex weighs %d, and each of %d parts may weigh only %d", imbalance, heaviest, k, g.ceiling)
	}
	return g, nil
}

// weigh returns the total and the greatest mass. Collective.
func (lv *level) weigh() (total, heaviest weight) {
	for _, mass := range lv.mass {
		total, heaviest = total+mass, max(heaviest, mass)
	}
	return comm.Sum(lv.Comm(), total)[0], comm.Max(lv.Comm(), heaviest)[0]
}

// ceilingFor is ⌈(1+imbalance)·total/k⌉, with imbalance read as the decimal that the user
// wrote: in floating point, 1.1 times 100 would round up to 111.
func ceilingFor(total weight, k int, imbalance float64) weight {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(min(imbalance, float64(k)), 'f', -1, 64))
	exact.Add(exact, big.NewRat(1, 1)).Mul(exact, big.NewRat(int64(total), int64(k)))
	ceiling, rest := new(big.Int).QuoRem(exact.Num(), exact.Denom(), new(big.Int))
	return min(total, weight(ceiling.Int64())+weight(rest.Sign()))
}

// repack is for vertex weights so coarse that no single move fits. Each cluster over the
// ceiling hands a random vertex to one with any room at all, which must then shed lighter ones.
func (c *clustering[L]) repack() {
	for range finalPasses {
		if over, _ := c.outOfBounds(); over == 0 {
			return
		}
		key, roomy := c.nextKey(), c.weightedPick(c.room)
		var moves []move
		for _, v := range c.shortlist(true) {
			h := key.Of(c.id(v))
			m, _ := c.bestMove(v)
			m = c.retarget(m, roomy(h))
			m.priority = float32(hash.Unit(hash.Mix(h)))
			moves = append(moves, m)
		}
		c.commit(c.pass(moves,
			func(g gate) bool { return g == exit(g.cluster()) },
			func(g gate) admission.Limit { return admission.Limit{Enough: 1, Most: c.spare(g.cluster())} }))
		c.repair(coarsePasses)
	}
}
