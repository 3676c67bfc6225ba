package refinement

import (
	"slices"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/rating"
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
// breadth-first. It returns the number of vertices with edges, but none to the skeleton. Collective.
func Propagate[B state.Block](p, skeleton *state.Partition[B], m *contraction.Mapping, key hash.Key) (missed int64) {
	b := newBallot(p)
	if p.Weighted() {
		p.CopyLabels(skeleton, m)
		return b.spread(nil, skeletonWaves, key)
	}
	return b.spread(new(contraction.Kept(m, skeleton.Graph, skeleton.Labels)), skeletonWaves, key)
}

// spread takes one exchange for each wave, in which an unassigned vertex joins the block that its
// neighbours vote for. It visits in memory order, and counts the sums only at the end. The labels
// that it starts from are in packed, unless that is nil.
func (b *ballot[B]) spread(packed *dense.Packed[B], waves int, key hash.Key) (missed int64) {
	waiting, changes := b.firstWave(packed, key.Step(0)), ghost.NewChannel[B](b.Graph)
	left := []int64{int64(len(waiting))}
	ghost.ShareAndSum(b.Graph, b.Labels, left)
	missed = left[0]
	for wave, before := 1, int64(-1); wave < waves && left[0] > 0 && left[0] != before; wave++ {
		ties := key.Step(wave)
		waiting = slices.DeleteFunc(waiting, func(v local) bool {
			block := b.vote(v, b.Neighbors(v), b.Labels, ties)
			if block != b.None {
				changes.Set(v, block)
			}
			return block != b.None
		})
		before, left[0] = left[0], int64(len(waiting))
		changes.FlushAndSum(b.Labels, left)
	}
	b.Recount()
	return missed
}

type ballot[B state.Block] struct {
	*state.Partition[B]
	ratings rating.Dense[B]
}

func newBallot[B state.Block](p *state.Partition[B]) *ballot[B] {
	return &ballot[B]{p, rating.NewDense[B](int(p.None) + 1)}
}

// firstWave sets the labels of the owned vertices, and returns those that it could not reach. Few
// cells have a label before it, and packed they fit the cache.
func (b *ballot[B]) firstWave(packed *dense.Packed[B], ties hash.Key) (waiting []local) {
	next := ghost.Owned(b.Graph, b.Labels)
	var filtered []ghost.Cell
	for v := range b.Owned() {
		row, labels := b.Neighbors(v), b.Labels
		if cell := uint32(b.Cell(v)); packed != nil && packed.Has(cell) {
			next[v] = packed.At(cell)
		}
		if next[v] != b.None || len(row) == 0 {
			continue
		}
		if packed != nil {
			filtered = dense.Places(filtered, row, packed)
			row, labels = filtered, packed.Values
		}
		if next[v] = b.vote(v, row, labels, ties); next[v] == b.None {
			waiting = append(waiting, v)
		}
	}
	for v, block := range next {
		b.Labels[b.Cell(local(v))] = block
	}
	return waiting
}

func (b *ballot[B]) vote(v local, row []ghost.Cell, labels []B, ties hash.Key) B {
	rating.Count(&b.ratings, row, b.Weights(v), labels, b.None)
	best, _ := strongest(&b.ratings, b.None, b.Hash(ties, v))
	return best
}
