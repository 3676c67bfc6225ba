package hierarchy

import (
	"errors"
	"fmt"
	"slices"

	"pgem/partition"
)

// Cut returns for each of t's clusters, by label, the one that holds it at k clusters. Those are numbered
// in the order of their lowest labels. It makes the splits in order, but passes over any with a side that
// a refinement has emptied.
func Cut(t Tree, k int) ([]partition.Label, error) {
	sizes, err := Sizes(t)
	if err != nil {
		return nil, err
	}
	if k < 1 || k > len(sizes) {
		return nil, fmt.Errorf("the tree gives from 1 to %d clusters, not %d", len(sizes), k)
	}
	parents, filled := make([]int, len(t)), make([]bool, len(t))
	for id, node := range slices.Backward(t) {
		if filled[id] = node.Cluster != nil; node.Split != nil {
			first := node.Split.Children[0]
			parents[first], parents[first+1], filled[id] = id, id, filled[first] || filled[first+1]
		}
	}
	groups, made := make([]partition.Label, len(t)), 1
	for first := 1; first < len(t); first += 2 {
		groups[first], groups[first+1] = groups[parents[first]], groups[parents[first]]
		if made < k && filled[first] && filled[first+1] {
			groups[first+1] = partition.Label(made)
			made++
		}
	}
	merged := make([]partition.Label, len(sizes))
	for id, node := range t {
		if node.Cluster != nil {
			merged[*node.Cluster] = groups[id]
		}
	}
	numbers, next := slices.Repeat([]partition.Label{-1}, k), partition.Label(0)
	for label, group := range merged {
		if numbers[group] < 0 {
			numbers[group] = next
			next++
		}
		merged[label] = numbers[group]
	}
	return merged, nil
}

// Sizes returns the size of each cluster's leaf, by label, or an error if t is not such a tree as the methods make.
func Sizes(t Tree) ([]int64, error) {
	var sizes []int64
	isChild := make([]bool, len(t))
	for id, node := range t {
		switch {
		case node.Size < 1:
			return nil, fmt.Errorf("node %d has no size above 0", id)
		case id > 0 && !isChild[id]:
			return nil, fmt.Errorf("node %d is the child of no node before it", id)
		case node.Split != nil && node.Cluster != nil:
			return nil, fmt.Errorf("node %d has both a split and a cluster", id)
		case node.Cluster != nil:
			sizes = append(sizes, 0)
		case node.Split != nil:
			first, second := node.Split.Children[0], node.Split.Children[1]
			if first <= NodeID(id) || first%2 == 0 || first >= NodeID(len(t)-1) || second != first+1 || isChild[first] {
				return nil, fmt.Errorf("node %d cannot have the children %d and %d", id, first, second)
			}
			if isChild[first], isChild[second] = true, true; t[first].Size+t[second].Size != node.Size {
				return nil, fmt.Errorf("node %d has %d vertices, but its children have %d and %d", id, node.Size, t[first].Size, t[second].Size)
			}
		}
	}
	if len(sizes) == 0 {
		return nil, errors.New("the tree has no clusters")
	}
	for id, node := range t {
		if node.Cluster == nil {
			continue
		}
		label := int(*node.Cluster)
		if label < 0 || label >= len(sizes) || sizes[label] != 0 {
			return nil, fmt.Errorf("node %d has the cluster %d, but the leaves must have each of 0 to %d once", id, label, len(sizes)-1)
		}
		sizes[label] = node.Size
	}
	return sizes, nil
}
