package ppc

import (
	"cmp"
	"errors"
	"fmt"

	"pgem/algorithms/hierarchy"
	"pgem/partition"
)

// Partitioning is the rule by which a side grows from its start vertex.
type Partitioning string

// The three rules of the paper's Section 5.
const (
	// Forward adds the vertex with the most PageRank from the side, for its degree.
	Forward Partitioning = "forward"
	// Backward adds the vertex that gives the side the most PageRank.
	Backward Partitioning = "backward"
	// Revised is Backward, and then moves single vertices across the cut while modularity rises.
	Revised Partitioning = "revised"
)

// The paper's parameters, used when none are given.
const (
	DefaultJump         = 0.7
	DefaultWalksPerEdge = 5
	DefaultMinWalks     = 50
)

// Limits that keep a mistyped number from asking for all memory.
const (
	minJump  = 0.01
	maxCount = 1_000_000
)

// Options tunes Cluster. A zero field means its default.
type Options struct {
	Seed uint64
	// Partitioning is Revised by default.
	Partitioning Partitioning

	// Clusters asks for exactly that many, with splits that lose modularity if need be.
	// By default the splitting stops when no split gains.
	Clusters int
	// Balanced splits the part with the most vertices first, not that with the greatest gain.
	Balanced bool
	// Refine goes on after the splits: it moves vertices and groups between all clusters
	// while modularity rises. It keeps their number only if Clusters is set.
	Refine bool

	// Jump is the probability α that a walk ends before each step.
	Jump float64
	// A vertex starts WalksPerEdge walks for each of its edges, and at least MinWalks.
	WalksPerEdge, MinWalks int
	// Starts is the number of start vertices tried for each split. By default it falls from
	// 32 on a small graph to 1 on a large one.
	Starts int

	// OnPhase, if set, is called on every rank as each phase begins.
	OnPhase func(name string)
}

// Check returns an error if a field is out of range.
func (o Options) Check() error {
	switch {
	case o.Partitioning != "" && o.Partitioning != Forward && o.Partitioning != Backward && o.Partitioning != Revised:
		return fmt.Errorf("unknown partitioning %q: choose forward, backward or revised", o.Partitioning)
	case o.Clusters < 0:
		return errors.New("the number of clusters must not be negative")
	case o.Jump != 0 && !(o.Jump >= minJump && o.Jump < 1):
		return fmt.Errorf("jump is a probability from %v to below 1, not %v", minJump, o.Jump)
	case min(o.WalksPerEdge, o.MinWalks, o.Starts) < 0 || max(o.WalksPerEdge, o.MinWalks, o.Starts) > maxCount:
		return fmt.Errorf("the numbers of walks and starts must be from 1 to %d", maxCount)
	}
	return nil
}

// withDefaults fills in the zero fields for a graph with the given number of edges.
func (o Options) withDefaults(edges int64) Options {
	// More starts steady the result, and are taken where they cost next to no time.
	const mostStarts, edgesSwept = 32, 1 << 18
	o.Starts = cmp.Or(o.Starts, int(min(mostStarts, 1+edgesSwept/(edges+1))))
	o.Partitioning = cmp.Or(o.Partitioning, Revised)
	o.Jump = cmp.Or(o.Jump, DefaultJump)
	o.WalksPerEdge = cmp.Or(o.WalksPerEdge, DefaultWalksPerEdge)
	o.MinWalks = cmp.Or(o.MinWalks, DefaultMinWalks)
	if o.OnPhase == nil {
		o.OnPhase = func(string) {}
	}
	return o
}

// Result is one rank's share of a clustering.
type Result struct {
	// Labels holds the cluster of each owned vertex, indexed by partition.Local.
	Labels []partition.Label
	// Tree, the same on every rank, records the splits as they were before any refinement.
	Tree hierarchy.Tree
}
