package refinement

import (
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
)

// Completer leaves no vertex unassigned: blocks spread as far as they can, and take the rest
// by AssignComponents.
type Completer[B state.Block] struct{}

// Refine is collective.
func (Completer[B]) Refine(p *state.Partition[B], key hash.Key) {
	if p.Blocks.Volume[p.None] > 0 {
		newBallot(p).spread(nil, MaxWaves, key.Phase("spread"))
	}
	AssignComponents(p, key.Phase("components"))
}

// AssignComponents gives a block to every unassigned vertex: components that no seed reached, and
// isolated vertices. A component goes whole to one block, a light one more likely, as far as
// MaxWaves of spreading its lowest hash can tell what is one component. Collective.
func AssignComponents[B state.Block](p *state.Partition[B], key hash.Key) {
	var unassigned []local
	for v := range p.Owned() {
		if p.BlockOf(v) == p.None {
			unassigned = append(unassigned, v)
		}
	}
	if comm.Sum(p.Comm(), int64(len(unassigned)))[0] == 0 {
		return
	}
	blocks, k := &p.Blocks, uint64(p.None)
	if blocks.Volume[k] == 0 && !slices.ContainsFunc(blocks.Weight, func(weights []weight) bool { return weights[k] > 0 }) {
		for _, v := range unassigned { // which no sum counts
			p.Labels[p.Cell(v)] = B(hash.Below(p.Hash(key, v), k))
		}
		ghost.Share(p.Graph, p.Labels)
		return
	}
	component, average := lowestHashes(p.Level, unassigned, key), blocks.TotalWeight(0)/weight(k)
	light := blocks.WeightedChoice(func(b label) weight { return max(0, average+1-blocks.Weight[0][b]) })
	for _, v := range unassigned {
		h := hash.Mix(uint64(component[p.Cell(v)]))
		if p.Weight[0][v] == 0 {
			p.Labels[p.Cell(v)] = B(hash.Below(h, k))
		} else {
			p.Labels[p.Cell(v)] = B(light(h))
		}
	}
	p.Synchronise()
}

// lowestHashes returns, by cell, the lowest hash in each component of the listed vertices.
func lowestHashes(lv *state.Level, vertices []local, key hash.Key) []uint32 {
	lowest := slices.Repeat([]uint32{math.MaxUint32}, lv.Cells())
	changes := ghost.NewChannel[uint32](lv.Graph)
	for _, v := range vertices {
		changes.Set(v, uint32(lv.Hash(key, v)))
	}
	changes.Flush(lowest)
	for range MaxWaves {
		var changed int64
		for _, v := range vertices {
			least := lowest[lv.Cell(v)]
			for _, u := range lv.Neighbors(v) {
				least = min(least, lowest[u])
			}
			if least < lowest[lv.Cell(v)] {
				changes.Set(v, least)
				changed++
			}
		}
		if comm.Sum(lv.Comm(), changed)[0] == 0 {
			break
		}
		changes.Flush(lowest)
	}
	return lowest
}
