package state

import (
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
)

// Best remembers the best state that one partition has been in. Among equals the earliest stays.
type Best[B Block] struct {
	p      *Partition[B]
	labels []B
	table  []weight
	score  Score
}

// NewBest returns a Best that has seen no state yet.
func NewBest[B Block](p *Partition[B]) *Best[B] {
	return &Best[B]{p: p, score: Score{Violation: math.MaxInt64}}
}

// Offer keeps the present state if it is the best so far, and returns its GainOver the best before.
func (b *Best[B]) Offer() (gain float64) {
	score := b.p.Blocks.Score()
	if gain = score.GainOver(b.score); gain > 0 {
		b.labels, b.table, b.score = append(b.labels[:0], b.p.Labels...), append(b.table[:0], b.p.Blocks.table...), score
	}
	return gain
}

// Restore returns the partition to the best state offered.
func (b *Best[B]) Restore() {
	copy(b.p.Labels, b.labels)
	b.p.Blocks.set(b.table)
	b.p.Active.ActivateAll()
}

// AdoptOverRanks gives p the best state that any rank's copy of it has been in, and among equals
// that of the lowest rank. Collective among p's ranks.
func (b *Best[B]) AdoptOverRanks(p *Partition[B]) {
	var labels []B
	best := Score{Violation: math.MaxInt64}
	for _, state := range comm.Gather(p.Comm(), slices.Concat(mem.Cast[byte](b.table), mem.Cast[byte](b.labels))) {
		if len(state) == 0 {
			continue
		}
		theirs := make([]B, p.Vertices())
		copy(mem.Cast[byte](theirs), state[copy(mem.Cast[byte](p.change.table), state):])
		b.p.Blocks.set(p.change.table)
		if score := b.p.Blocks.Score(); score.GainOver(best) > 0 {
			labels, best = theirs, score
			p.Blocks.set(p.change.table)
		}
	}
	for cell := range p.Labels {
		p.Labels[cell] = labels[p.VertexAt(ghost.Cell(cell))]
	}
	p.Active.ActivateAll()
}
