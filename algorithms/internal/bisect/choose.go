package bisect

import (
	"cmp"
	"container/heap"

	"pgem/algorithms/internal/tree"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// nodeID is a node's place among all that were made. Under a limit on the clusters, some
// of them never enter the hierarchy.
type nodeID int64

// node is what every rank knows about a part.
type node struct {
	key        hash.Key // follows from the path from the root
	size, work int64
	holder     int  // the first rank that has rows of it
	spread     bool // over several ranks
	tried      bool
	children   nodeID // the first of the two, or 0 if no cut was found
	gain       float64
}

// choose replays the serial method, which makes the best split of any leaf again and again,
// on the cuts known so far. It returns the splits in order, and the parts that the serial
// method would have tried on the way. The splits are final when none is wanted.
func (d *driver) choose() (splits, wanted []nodeID) {
	leaves := &leafHeap{nodes: d.nodes, largestFirst: d.LargestFirst}
	offer := func(id nodeID) {
		switch n := &d.nodes[id]; {
		case n.children != 0, !n.tried && d.LargestFirst:
			heap.Push(leaves, id)
		case !n.tried:
			wanted = append(wanted, id)
		}
	}
	room := func(clusters int) bool { return d.Clusters == 0 || clusters < d.Clusters }
	if room(1) {
		offer(0)
	}
	for clusters := 1; room(clusters) && leaves.Len() > 0; {
		id := heap.Pop(leaves).(nodeID)
		clusters++
		if !d.nodes[id].tried {
			wanted = append(wanted, id)
			continue
		}
		splits = append(splits, id)
		if room(clusters) {
			offer(d.nodes[id].children)
			offer(d.nodes[id].children + 1)
		}
	}
	return splits, wanted
}

// leafHeap has the leaf to split next on top.
type leafHeap struct {
	nodes        []node
	largestFirst bool
	ids          []nodeID
}

func (h *leafHeap) Len() int      { return len(h.ids) }
func (h *leafHeap) Swap(i, j int) { h.ids[i], h.ids[j] = h.ids[j], h.ids[i] }
func (h *leafHeap) Push(id any)   { h.ids = append(h.ids, id.(nodeID)) }

func (h *leafHeap) Pop() any {
	last := h.ids[len(h.ids)-1]
	h.ids = h.ids[:len(h.ids)-1]
	return last
}

func (h *leafHeap) Less(i, j int) bool {
	a, b := &h.nodes[h.ids[i]], &h.nodes[h.ids[j]]
	merit := cmp.Compare(a.gain, b.gain)
	if h.largestFirst {
		merit = cmp.Compare(a.size, b.size)
	}
	return cmp.Or(merit, cmp.Compare(a.key, b.key)) > 0
}

// publish returns the hierarchy of the given splits, and the label of every node at or
// below one of its leaves. Labels run from left to right, so each subtree has a range.
func publish(nodes []node, splits []nodeID) (tree.Tree, []partition.Label) {
	made := append(make(tree.Tree, 0, 2*len(splits)+1), tree.Node{Size: nodes[0].size})
	place := make([]tree.NodeID, len(nodes))
	for _, id := range splits {
		split := &tree.Split{Gain: nodes[id].gain}
		for side := range 2 {
			child := nodes[id].children + nodeID(side)
			place[child] = tree.NodeID(len(made))
			split.Children[side], split.Sizes[side] = place[child], nodes[child].size
			made = append(made, tree.Node{Size: nodes[child].size})
		}
		made[place[id]].Split = split
	}

	labels := make([]partition.Label, len(nodes))
	var next partition.Label
	for stack := []nodeID{0}; len(stack) > 0; {
		id := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if inTree := id == 0 || place[id] != 0; inTree && made[place[id]].Split == nil {
			made[place[id]].Cluster = new(next)
			next++
		}
		labels[id] = next - 1
		if first := nodes[id].children; first != 0 {
			stack = append(stack, first+1, first)
		}
	}
	return made, labels
}
