package hierarchy_test

import (
	"fmt"
	"io"
	"os"

	"pgem/algorithms/hierarchy"
	"pgem/partition"
)

// apidiff does not follow aliases, so the compiler holds these types to their released shapes.
var (
	_                                             = (*int64)(new(hierarchy.NodeID))
	_ []hierarchy.Node                            = hierarchy.Tree{}
	_ func(hierarchy.Tree, io.Writer) error       = hierarchy.Tree.WriteJSON
	_ map[hierarchy.Node]map[hierarchy.Split]bool // both are comparable
	_ = func(n hierarchy.Node) (int64, *hierarchy.Split, *partition.Label) { return n.Size, n.Split, n.Cluster }
	_ = func(s hierarchy.Split) ([2]hierarchy.NodeID, [2]int64, float64) { return s.Children, s.Sizes, s.Gain }
)

func ExampleTree_WriteJSON() {
	tree := hierarchy.Tree{
		{Size: 7, Split: &hierarchy.Split{Children: [2]hierarchy.NodeID{1, 2}, Sizes: [2]int64{3, 4}, Gain: 0.25}},
		{Size: 3, Cluster: new(partition.Label(0))},
		{Size: 4, Cluster: new(partition.Label(1))},
	}
	if err := tree.WriteJSON(os.Stdout); err != nil {
		fmt.Println(err)
	}
	// Output:
	// {"format":"pgem-tree","version":1,"nodes":[
	// {"id":0,"size":7,"split":{"children":[1,2],"sizes":[3,4],"gain":0.25}},
	// {"id":1,"size":3,"cluster":0},
	// {"id":2,"size":4,"cluster":1}
	// ]}
}
