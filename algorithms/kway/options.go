package kway

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"pgem/partition"
)

// Quantity is something that the parts share equally.
type Quantity string

// The quantities.
const (
	Vertices Quantity = "vertices"
	// Edges gives each vertex the number of its neighbours as a weight.
	Edges Quantity = "edges"
	// Weights stands for all the vertex weights of the input, in their order.
	Weights Quantity = "weights"
)

// Objective is what a partition minimises.
type Objective string

// The objectives.
const (
	// EdgeCut is the weight of the edges between parts.
	EdgeCut Objective = "cut"
	// Volume counts each vertex's size once for every other part that it has a neighbour in.
	Volume Objective = "volume"
)

// Options tunes Partition. A zero field means its default, except for Imbalance.
type Options struct {
	// Balance lists what is balanced: by default the input's vertex weights, or else the vertices.
	Balance []Quantity
	// Imbalance keeps every part at or below 1+Imbalance times its target, rounded up.
	Imbalance float64
	// Imbalances, if set, replaces Imbalance with one for each balanced weight.
	Imbalances []float64
	// Targets, if set, holds each part's share, for each balanced weight or once for all. A list is
	// scaled to add up to 1.
	Targets [][]float64
	// MinWeight is the share of its target that every part has at least: by default 1-3·Imbalance.
	// If it is negative, parts need only be non-empty.
	MinWeight float64
	// BestEffort returns the best partition found, with a warning, where none is within the imbalance.
	BestEffort bool
	// Contiguous keeps every part connected.
	Contiguous bool
	Objective  Objective

	// Strong takes a few times as long, for a lower cut.
	Strong bool
	Seed   uint64

	// Refine starts from Initial, the labels of the owned vertices. Parts keep their numbers, and if
	// they meet the limits, the result is no worse.
	Refine  bool
	Initial []partition.Label
	// MigrationCost is the cut that moving one vertex out of its initial part must save. A vertex
	// with a size counts that many times.
	MigrationCost float64

	// OnPhase, if set, is called on every rank as each phase begins.
	OnPhase func(name string)
}

// Check returns an error if a field is out of range or contradicts another, on any graph.
func (o Options) Check() error {
	outOfRange := func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }
	for _, imbalance := range append([]float64{o.Imbalance}, o.Imbalances...) {
		if outOfRange(imbalance) {
			return fmt.Errorf("imbalance must be a number from 0 up, not %v", imbalance)
		}
	}
	for i, q := range o.Balance {
		if q != Vertices && q != Edges && q != Weights || slices.Contains(o.Balance[:i], q) {
			return fmt.Errorf("cannot balance %q: name each of vertices, edges and weights at most once", q)
		}
	}
	for _, shares := range o.Targets {
		if slices.ContainsFunc(shares, outOfRange) || !slices.ContainsFunc(shares, func(x float64) bool { return x > 0 }) {
			return errors.New("target weights must be numbers from 0 up, and not all 0")
		}
	}
	switch {
	case !(o.MinWeight <= 1):
		return fmt.Errorf("the least weight is a share of the target, up to 1, not %v", o.MinWeight)
	case o.Objective != "" && o.Objective != EdgeCut && o.Objective != Volume:
		return fmt.Errorf("unknown objective %q: choose cut or volume", o.Objective)
	case outOfRange(o.MigrationCost):
		return fmt.Errorf("migration cost must be a number from 0 up, not %v", o.MigrationCost)
	case o.MigrationCost > 0 && !o.Refine:
		return errors.New("a migration cost needs an initial partition")
	}
	return nil
}

// Result is one rank's share of a partition.
type Result struct {
	// Labels holds the part of each owned vertex, indexed by partition.Local.
	Labels []partition.Label
	// Notes say how the request was read, and Warnings name what could not be met. They are the
	// same on every rank.
	Notes, Warnings []string
	// Overweight and Underweight are how far the parts are outside their limits in all. Overweight is
	// also set beside the error that it causes.
	Overweight, Underweight partition.Weight
	// Loss is the objective, with the cost of migration.
	Loss float64
}
