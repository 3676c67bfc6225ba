package refinement

import (
	"slices"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/rating"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/dense"
)

const (
	// skeletonWaves reaches nearly all of a small world. What lies farther is quicker reached on a
	// contracted level.
	skeletonWaves = 8
	// MaxWaves bounds a breadth-first search. Only a graph of great diameter needs more, and what
	// it leaves unassigned gets a block later.
	MaxWaves = 64
)

// Propagate gives an unassigned partition the blocks of its skeleton, and spreads them
// breadth-first. With byTerm set, a link to a block counts by the block's term: k-means on a
// skeleton gathers the hubs that belong nowhere in one loose block, and a link to that says
// little. It returns the number of vertices with edges, but none to the skeleton. Collective.
func Propagate[B state.Block](p, skeleton *state.Partition[B], m *contraction.Mapping, byTerm bool, key hash.Key) (missed int64) {
	p.CopyLabels(skeleton, m)
	terms := p.Blocks.Terms
	if byTerm {
		terms = skeleton.Blocks.Terms
	}
	return spread(p, terms, skeletonWaves, key)
}

// spread takes one exchange for each wave, in which an unassigned vertex joins the block that its
// neighbours vote for. It visits in memory order, and counts the sums only at the end.
func spread[B state.Block](p *state.Partition[B], terms []float64, waves int, key hash.Key) (missed int64) {
	b := &ballot[B]{p, terms, rating.NewDense[B](len(terms))}
	waiting, changes := b.firstWave(key.Step(0)), ghost.NewChannel[B](p.Graph)
	missed = comm.Sum(p.Comm(), int64(len(waiting)))[0]
	for wave, left := 1, missed; wave < waves && left > 0; wave++ {
		ties := key.Step(wave)
		waiting = slices.DeleteFunc(waiting, func(v local) bool {
			block := b.vote(v, p.Neighbors(v), p.Labels, ties)
			if block != p.None {
				changes.Set(v, block)
			}
			return block != p.None
		})
		changes.Flush(p.Labels)
		before := left
		if left = comm.Sum(p.Comm(), int64(len(waiting)))[0]; left == before {
			break
		}
	}
	p.Recount()
	return missed
}

type ballot[B state.Block] struct {
	*state.Partition[B]
	terms   []float64
	ratings rating.Dense[B]
}

// firstWave returns the vertices that it could not reach. Few cells have a label before it
// and most have one after, so it looks them up in a packed copy and then shares them all.
func (b *ballot[B]) firstWave(ties hash.Key) (waiting []local) {
	packed, next := dense.Pack(b.Labels, b.None), ghost.Owned(b.Graph, b.Labels)
	var filtered []ghost.Cell
	for v := range b.Owned() {
		row, labels := b.Neighbors(v), b.Labels
		if next[v] != b.None || len(row) == 0 {
			continue
		}
		if !b.Weighted() {
			filtered = dense.Places(filtered, row, &packed)
			row, labels = filtered, packed.Values
		}
		if next[v] = b.vote(v, row, labels, ties); next[v] == b.None {
			waiting = append(waiting, v)
		}
	}
	for v, block := range next {
		b.Labels[b.Cell(local(v))] = block
	}
	ghost.Share(b.Graph, b.Labels)
	return waiting
}

func (b *ballot[B]) vote(v local, row []ghost.Cell, labels []B, ties hash.Key) B {
	rating.Count(&b.ratings, row, b.Weights(v), labels, b.None)
	best, most, h := b.None, -1.0, b.Hash(ties, v)
	for _, block := range b.ratings.Keys {
		votes := float64(b.ratings.Weights[block]) * min(1, b.terms[block]+0.01)
		if votes > most || votes == most && lot(block, h) > lot(best, h) {
			best, most = block, votes
		}
	}
	return best
}
