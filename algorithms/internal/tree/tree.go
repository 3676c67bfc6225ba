// Package tree defines the tree of splits, which bisect builds and hierarchy exports.
package tree

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"

	"pgem/partition"
)

// version changes when a reader of the JSON form would have to.
const version = 1

// NodeID is a node's place in a Tree.
type NodeID int64

// Tree lists the parts of a graph in the order in which they arose.
type Tree []Node

// Node is one part of the graph.
type Node struct {
	// Size is the number of vertices.
	Size int64 `json:"size"`
	// Split is nil in a leaf.
	Split *Split `json:"split,omitempty"`
	// Cluster is the label that a leaf's vertices were given. It is nil in a node that was
	// split, and in a leaf that a later refinement emptied.
	Cluster *partition.Label `json:"cluster,omitempty"`
}

// Split divides a node in two.
type Split struct {
	Children [2]NodeID `json:"children"`
	Sizes    [2]int64  `json:"sizes"`
	// Gain is the rise in the modularity of the whole graph.
	Gain float64 `json:"gain"`
}

// WriteJSON writes the tree as one object, with a line for each node.
func (t Tree) WriteJSON(w io.Writer) error { return t.WriteJSONWith(w, "") }

// WriteJSONWith also records the checksum of the labels, in letters and digits, unless it is empty.
func (t Tree) WriteJSONWith(w io.Writer, checksum string) error {
	out := bufio.NewWriter(w) // keeps its first error for Flush
	fmt.Fprintf(out, `{"format":"pgem-tree","version":%d,"nodes":[`, version)
	separator := ""
	for id, node := range t {
		line, err := json.Marshal(struct {
			ID int `json:"id"`
			Node
		}{id, node})
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\n%s", separator, line)
		separator = ","
	}
	if fmt.Fprint(out, "\n]"); checksum != "" {
		fmt.Fprintf(out, `,"labels_checksum":%q`, checksum)
	}
	fmt.Fprint(out, "}\n")
	return out.Flush()
}
