// Package ppc returns clusters of high modularity and the tree of splits that made them, found
// from the top down by personalized PageRank.
//
// To split a part, a side grows from a random vertex, always by the vertex that PageRank
// ties most closely to it, and the part is cut where modularity peaked. PageRank is estimated
// by random walks. The split with the greatest gain is made first, until none gains.
//
// Tabrizi, Shakery, Asadpour, Abbasi and Tavallaie, "Personalized PageRank Clustering: A
// graph clustering algorithm based on random walks", Physica A, 2013.
package ppc

import (
	"pgem/algorithms/internal/bisect"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/partition"
)

type (
	index  = bisect.Index
	weight = partition.Weight
	label  = partition.Label
)

// Cluster returns a hierarchy of g and the clusters at its leaves. The result depends on the
// graph and the options alone. Collective.
func Cluster(g *ghost.Graph, o Options) (Result, error) {
	rules := bisect.Rules{SerialWork: serialWork, MemberWork: serialWork}
	if bisect.WorkOf(g) <= smallGraphWork {
		rules.SerialWork = smallGraphWork
	}
	return cluster(g, o, rules)
}

// serialWork bounds the parts whose side grows one vertex at a time, on one rank. It is also the least
// for a member of a team, which otherwise has too little to do in a round.
const serialWork = 1 << 19

// smallGraphWork takes about 100 MB, which any rank has. Up to it, a few ranks would not win back what rounds cost.
const smallGraphWork = 6 << 20

func cluster(g *ghost.Graph, o Options, rules bisect.Rules) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	o = o.withDefaults(g.Edges())
	rules.Clusters, rules.Connected, rules.LargestFirst, rules.Key = o.Clusters, o.Clusters == 0, o.Balanced, hash.Key(o.Seed).Phase("ppc")

	o.OnPhase("split")
	s := &splitter{Options: o, serialWork: rules.SerialWork, walks: newWalks(o)}
	tree, labels, err := bisect.Run(g, rules, s.split)
	if err != nil {
		return Result{}, err
	}
	result := Result{labels, tree}
	if o.Refine {
		o.OnPhase("refine")
		err = result.refine(g, o)
	}
	return result, err
}
