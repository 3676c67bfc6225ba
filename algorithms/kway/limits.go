package kway

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/partition"
)

type weight = partition.Weight

// balancedGoal gives lv the input's vertex weights, and returns METIS's problem on them. Collective.
func balancedGoal(lv *state.Level, k int, imbalance float64) (state.Goal, error) {
	weights, each := lv.VertexWeights()
	switch each {
	case 0:
		lv.Weight[0] = slices.Repeat([]weight{1}, int(lv.Owned()))
	case 1:
		lv.Weight[0] = weights
	default:
		return state.Goal{}, fmt.Errorf("the graph has %d weights for each vertex (ncon=%d), and imbalance can balance only one", each, each)
	}
	total, heaviest := lv.Weigh(0)
	limit := state.Limit{Least: min(1, total/weight(k)), Most: mostWeight(total, k, imbalance)}
	if heaviest > limit.Most {
		return state.Goal{}, fmt.Errorf("no partition has an imbalance of %v: one vertex weighs %d, and each of %d parts may weigh only %d", imbalance, heaviest, k, limit.Most)
	}
	return state.Goal{Objective: state.EdgeCut, Limits: state.EqualLimits(k, limit)}, nil
}

// mostWeight is ⌈(1+imbalance)·total/k⌉, with imbalance read as the decimal that the user
// wrote: in floating point, 1.1 times 100 would round up to 111.
func mostWeight(total weight, k int, imbalance float64) weight {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(min(imbalance, float64(k)), 'f', -1, 64))
	exact.Add(exact, big.NewRat(1, 1)).Mul(exact, big.NewRat(int64(total), int64(k)))
	most, rest := new(big.Int).QuoRem(exact.Num(), exact.Denom(), new(big.Int))
	return min(total, weight(most.Int64())+weight(rest.Sign()))
}

// packingError is collective.
func packingError(lv *state.Level, goal state.Goal) error {
	total, heaviest := lv.Weigh(0)
	return fmt.Errorf("found no way to pack the vertex weights into %d parts of at most %d: the heaviest vertex weighs %d; an imbalance of %.3g always leaves room",
		goal.K(), goal.Limits[0][0].Most, heaviest, 1.005*float64(heaviest)*float64(goal.K())/float64(total))
}
