// Package hierarchy holds the tree of splits that the top-down methods return.
package hierarchy

import "pgem/algorithms/internal/tree"

// NodeID is a node's place in a Tree, an int64.
type NodeID = tree.NodeID

// Tree is a slice of Nodes, the parts of a graph in the order in which they arose: node 0 is
// the whole graph, and the i-th split, from 1, made nodes 2i-1 and 2i. Its first 2k-1 nodes are
// therefore the hierarchy at k clusters. Its methods write the file of --tree, without and with
// the checksum of the labels:
//
//	func (t Tree) WriteJSON(w io.Writer) error
//	func (t Tree) WriteJSONWith(w io.Writer, checksum string) error
type Tree = tree.Tree

// Node is one part of the graph:
//
//	Size    int64            // the number of vertices
//	Split   *Split           // nil in a leaf
//	Cluster *partition.Label // a leaf's label; nil if the node was split, or a refinement emptied it
type Node = tree.Node

// Split divides a node in two:
//
//	Children [2]NodeID
//	Sizes    [2]int64
//	Gain     float64 // the rise in the modularity of the whole graph
type Split = tree.Split
