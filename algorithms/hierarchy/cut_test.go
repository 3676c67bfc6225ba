package hierarchy_test

import (
	"slices"
	"strings"
	"testing"

	"pgem/algorithms/hierarchy"
	"pgem/partition"
)

func split(size int64, first hierarchy.NodeID) hierarchy.Node {
	return hierarchy.Node{Size: size, Split: &hierarchy.Split{Children: [2]hierarchy.NodeID{first, first + 1}}}
}

func leaf(size int64, label partition.Label) hierarchy.Node {
	return hierarchy.Node{Size: size, Cluster: &label}
}

// refined has an emptied leaf in its second split, and labels in no order.
func refined() hierarchy.Tree {
	return hierarchy.Tree{split(9, 1), split(5, 3), split(4, 5), {Size: 2}, split(3, 7), leaf(3, 2), leaf(1, 0), leaf(1, 3), leaf(2, 1)}
}

func TestCutPassesOverEmptiedSides(t *testing.T) {
	for i, want := range [][]partition.Label{{0, 0, 0, 0}, {0, 1, 0, 1}, {0, 1, 2, 1}, {0, 1, 2, 3}} {
		if got, err := hierarchy.Cut(refined(), i+1); err != nil || !slices.Equal(got, want) {
			t.Errorf("at %d clusters: got %v, %v, want %v", i+1, got, err, want)
		}
	}
	for _, k := range []int{0, 5} {
		if _, err := hierarchy.Cut(refined(), k); err == nil || !strings.Contains(err.Error(), "from 1 to 4") {
			t.Errorf("at %d clusters: %v", k, err)
		}
	}
}

func TestDamagedTreesAreRefused(t *testing.T) {
	for _, c := range []struct {
		id   int
		node hierarchy.Node
		want string
	}{
		{4, split(3, 1), "node 4 cannot have the children 1 and 2"},
		{4, split(3, 9), "node 4 cannot have the children 9 and 10"},
		{4, split(3, 5), "node 4 cannot have the children 5 and 6"},
		{4, leaf(3, 4), "node 7 is the child of no node"},
		{8, leaf(3, 1), "node 4 has 3 vertices, but its children have 1 and 3"},
		{8, leaf(2, 3), "node 8 has the cluster 3"},
		{8, leaf(2, 4), "node 8 has the cluster 4"},
		{0, hierarchy.Node{}, "node 0 has no size"},
	} {
		tree := refined()
		tree[c.id] = c.node
		if _, err := hierarchy.Cut(tree, 1); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
