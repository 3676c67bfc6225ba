package lrw

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// Preset chooses between good defaults and faithfulness to the paper.
type Preset string

// The presets.
const (
	// Fast takes the Averaged walk, spreads only the bulk of each vector, shares walks on a
	// large graph, and ends with the neighbour-majority pass.
	Fast Preset = "fast"
	// Paper is the method as printed: the Loops walk, pruned before it is inflated, with no
	// limit on its reach and no final pass.
	Paper Preset = "paper"
)

// Walk is the rule for one step. Below, g∘f inflates and normalises.
type Walk string

// The walks.
const (
	// Averaged is x ← (x + g∘f(AD⁻¹x))/2.
	Averaged Walk = "averaged"
	// Loops is x ← g∘f((I+A)(I+D)⁻¹x). A loop weighs as much as its vertex's mean edge.
	Loops Walk = "loops"
)

// Switch turns a part of the method on or off. The zero value leaves it to the default.
type Switch string

// The positions of a Switch.
const (
	On  Switch = "on"
	Off Switch = "off"
)

// Options tunes Cluster and Local. The zero value is the Fast preset, and a zero field means
// its default. Those of Epsilon, Xi, Reach and Fringe are coarser when Cluster has over 1,000 vertices.
type Options struct {
	Preset Preset
	// Seed orders the final pass, and the stages of Paper.
	Seed uint64
	Walk Walk

	// Inflation is the exponent r. A larger one gives smaller clusters.
	Inflation float64
	// Epsilon is ε. Paper drops the probabilities below it; Fast those below ε times the largest.
	Epsilon float64
	// Xi is ξ: a walk ends when a step moves its vector by less than this, in Euclidean length,
	// or under Fast by less than ξ times the vector's own length.
	Xi float64
	// MaxSteps ends a walk that does not settle. One from a group takes at most 20 steps.
	MaxSteps int
	// A step of Fast follows about Reach arcs at most, and leaves out the share Fringe of the
	// probability that has the least for each arc.
	Reach  int
	Fringe float64
	// Tau is τ: a vertex above τ times its vector's largest probability is significant.
	Tau float64
	// Eta is η: Local takes a vertex with η times the largest probability without a second walk.
	Eta float64

	// Majority is Cluster's final pass, which moves each vertex to the cluster that most of
	// its edges lead to.
	Majority Switch
	// Stages spares most vertices a walk of their own, and is the default on large graphs. Under Fast,
	// the vertices of a tight group share one; Paper takes the multi-stage strategy. Without it a walk starts
	// from every vertex. Left unset on a small graph, Fast does both, and keeps the vertices' walks
	// unless their modularity is far lower.
	Stages Switch
	// CacheBytes is the size of each rank's cache of remote rows. It never changes the result.
	CacheBytes int64

	// OnPhase, if set, is called on every rank as each phase begins.
	OnPhase func(name string)
	// OnProgress, if set, is called on every rank with the share of the walking that is done.
	OnProgress func(share float64)
}

const (
	maxInflation = 16
	// minEpsilon is a few units of a vector's fixed point.
	minEpsilon = 1e-9
)

// Check returns an error if a field is out of range or contradicts another.
func (o Options) Check() error {
	valid := func(s Switch) bool { return s == "" || s == On || s == Off }
	switch {
	case o.Preset != "" && o.Preset != Fast && o.Preset != Paper:
		return fmt.Errorf("unknown preset %q: choose fast or paper", o.Preset)
	case o.Walk != "" && o.Walk != Averaged && o.Walk != Loops:
		return fmt.Errorf("unknown walk %q: choose averaged or loops", o.Walk)
	case o.Inflation != 0 && !(o.Inflation > 1 && o.Inflation <= maxInflation):
		return fmt.Errorf("inflation must be above 1 and at most %d, not %v", maxInflation, o.Inflation)
	case o.Epsilon != 0 && !(o.Epsilon >= minEpsilon && o.Epsilon < 1):
		return fmt.Errorf("epsilon must be at least %v and below 1, not %v", minEpsilon, o.Epsilon)
	case o.MaxSteps < 0:
		return fmt.Errorf("max steps must be at least 1, not %d", o.MaxSteps)
	case o.Reach < 0 || o.Reach > math.MaxInt32:
		return fmt.Errorf("reach must be from 1 to %d, not %d", math.MaxInt32, o.Reach)
	case (o.Reach != 0 || o.Fringe != 0) && o.Preset == Paper:
		return errors.New("the paper preset follows every arc: drop reach and fringe, or choose fast")
	case o.CacheBytes < 0:
		return fmt.Errorf("the cache cannot have %d bytes", o.CacheBytes)
	case !valid(o.Majority):
		return fmt.Errorf("majority must be on or off, not %q", o.Majority)
	case !valid(o.Stages):
		return fmt.Errorf("stages must be on or off, not %q", o.Stages)
	}
	return cmp.Or(checkFraction("xi", o.Xi), checkFraction("tau", o.Tau), checkFraction("eta", o.Eta), checkFraction("fringe", o.Fringe))
}

func checkFraction(name string, value float64) error {
	if !(value >= 0 && value < 1) {
		return fmt.Errorf("%s must be above 0 and below 1, not %v", name, value)
	}
	return nil
}

// Defaults returns the values that zero fields stand for under a preset, for Local and on a
// small graph.
func Defaults(preset Preset) Options {
	o := Options{
		Preset: Paper, Walk: Loops, Inflation: 2, Epsilon: 1e-5, Xi: 1e-5, MaxSteps: 100,
		Tau: 0.3, Eta: 0.3, Majority: Off, Stages: Off, CacheBytes: 256 << 20,
	}
	if preset != Paper {
		o.Preset, o.Walk, o.Majority = Fast, Averaged, On
		o.Epsilon, o.Xi, o.Reach, o.Fringe = 1e-3, 4e-3, 8192, 0.02
	}
	return o
}

const (
	// largeAbove is the most vertices of a small graph.
	largeAbove = 5000
	// paperStagesAbove is the most vertices on which Paper walks from each.
	paperStagesAbove = 10_000
	// Walks from single vertices get coarser from fineUpTo vertices, until they are coarsest times so.
	fineUpTo, coarsest = 1000, 10
	// Their reach shrinks on large graphs, but not below leastReach arcs or rowsInReach rows of mean length.
	leastReach, rowsInReach = 512, 48
)

// defaultsFor returns the defaults of Cluster's walks from single vertices. The more there are, the
// coarser each can be: merging and the final pass even out their errors.
func defaultsFor(preset Preset, vertices, edges int64) Options {
	o := Defaults(preset)
	if preset == Paper {
		if vertices > paperStagesAbove {
			o.Stages = On
		}
		return o
	}
	coarseness := min(max(1, float64(vertices)/fineUpTo), coarsest)
	o.Epsilon, o.Xi, o.Fringe = o.Epsilon*coarseness, o.Xi*coarseness, min(o.Fringe*coarseness, groupDefaults().Fringe)
	if vertices > largeAbove {
		o.Reach = int(min(int64(o.Reach), max(leastReach, rowsInReach*2*edges/vertices, int64(o.Reach)*largeAbove/vertices)))
	}
	return o
}

// groupDefaults returns the defaults of walks from groups, whose rows are short.
func groupDefaults() Options {
	o := Defaults(Fast)
	o.Epsilon, o.Xi, o.Reach, o.Fringe = 0.03, 0.05, 128, 0.1
	return o
}

// or fills the zero fields from d.
func (o Options) or(d Options) Options {
	o.Preset, o.Walk = d.Preset, cmp.Or(o.Walk, d.Walk)
	o.Majority, o.Stages = cmp.Or(o.Majority, d.Majority), cmp.Or(o.Stages, d.Stages)
	o.Inflation, o.Epsilon, o.Xi = cmp.Or(o.Inflation, d.Inflation), cmp.Or(o.Epsilon, d.Epsilon), cmp.Or(o.Xi, d.Xi)
	o.Tau, o.Eta, o.MaxSteps = cmp.Or(o.Tau, d.Tau), cmp.Or(o.Eta, d.Eta), cmp.Or(o.MaxSteps, d.MaxSteps)
	o.Reach, o.Fringe = cmp.Or(o.Reach, d.Reach, math.MaxInt32), cmp.Or(o.Fringe, d.Fringe)
	o.CacheBytes = cmp.Or(o.CacheBytes, d.CacheBytes)
	if o.OnPhase == nil {
		o.OnPhase = func(string) {}
	}
	if o.OnProgress == nil {
		o.OnProgress = func(float64) {}
	}
	return o
}
