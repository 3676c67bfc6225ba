package eslrw

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"pgem/algorithms/hierarchy"
	"pgem/partition"
)

// CutRule chooses among the cuts that pass the modularity test.
type CutRule string

// The rules.
const (
	// Gap cuts at the largest gap between the walk's values, as the paper does.
	Gap CutRule = "gap"
	// Conductance cuts where the two sides' conductances have the least sum, the normalized cut.
	// The smaller side's alone would favour halves, even through a group, in a dense graph.
	Conductance CutRule = "conductance"
)

// The parameters used when none are given.
const (
	DefaultCut       = Conductance
	DefaultMinGain   = 0.005
	DefaultLaziness  = 0.3
	DefaultTolerance = 1e-3
	DefaultSteps     = 100
)

// Options tunes Cluster. A zero field means its default.
type Options struct {
	Cut CutRule
	// MinGain is the share of the current modularity that a split must add. For any gain at
	// all, give a tiny number.
	MinGain float64

	// Laziness is the probability α that the walk stays where it is.
	Laziness float64
	// The walk stops when no value changes by more than Tolerance times the largest value,
	// or after Steps steps. They are the paper's θ and itmax.
	Tolerance float64
	Steps     int
	// SingleWalk cuts after the first walk, as the paper does. By default a shorter one
	// follows, from the whole side that the first has found.
	SingleWalk bool

	// OnPhase, if set, is called on every rank as each phase begins.
	OnPhase func(name string)
}

// Check returns an error if a field is out of range.
func (o Options) Check() error {
	switch {
	case o.Cut != "" && o.Cut != Gap && o.Cut != Conductance:
		return fmt.Errorf("unknown cut %q: choose gap or conductance", o.Cut)
	case !(o.MinGain >= 0) || math.IsInf(o.MinGain, 0):
		return fmt.Errorf("the least gain is a share of the modularity, from 0 up, not %v", o.MinGain)
	case !(o.Laziness >= 0 && o.Laziness < 1):
		return fmt.Errorf("laziness is a probability below 1, not %v", o.Laziness)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return fmt.Errorf("tolerance is a share of the walk's largest value, below 1, not %v", o.Tolerance)
	case o.Steps < 0:
		return errors.New("the number of steps must not be negative")
	}
	return nil
}

func (o Options) withDefaults() Options {
	o.Cut = cmp.Or(o.Cut, DefaultCut)
	o.MinGain = cmp.Or(o.MinGain, DefaultMinGain)
	o.Laziness = cmp.Or(o.Laziness, DefaultLaziness)
	o.Tolerance = cmp.Or(o.Tolerance, DefaultTolerance)
	o.Steps = cmp.Or(o.Steps, DefaultSteps)
	return o
}

// Result is one rank's share of a clustering.
type Result struct {
	// Labels holds the cluster of each owned vertex, indexed by partition.Local.
	Labels []partition.Label
	// Tree, the same on every rank, records the splits.
	Tree hierarchy.Tree
}
