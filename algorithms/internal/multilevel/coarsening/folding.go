package coarsening

import (
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// leafDivisor sets the share of a level's edges that must end in leaves for it to be folded.
const leafDivisor = 4

// RichInLeaves reports whether folding would remove a good part of a level. Collective.
func RichInLeaves(lv *state.Level) bool {
	if lv.Vertices() < lv.Edges()/leafDivisor {
		return false
	}
	var leaves int64
	for v := range lv.Owned() {
		leaves += int64(mem.Bit(len(lv.Neighbors(v)) == 1))
	}
	return comm.Sum(lv.Comm(), leaves)[0] > lv.Edges()/leafDivisor
}

// role tells a vertex's neighbours how it is folded, in a form small enough for the cache. It is
// negative for a leaf, by its rough weight; positive for a vertex that stays, by its rough volume;
// and zero for one that goes to a neighbour.
type role int16

const folding role = 0

func roleOf(w weight) role { return role(roughly(w)>>1) + 1 }

func (r role) leafWeight() weight { return weight(pack(0, roughWeight(-r-1)<<1).weight()) }

// fold returns leaders that put each leaf with its neighbour. A vertex with one or two other
// neighbours goes, with its leaves, to the one that it has most links to, or else of most volume.
// What a hub has no room for is clustered beside it, so twins stay together. It takes a fraction of
// the time of label propagation. Collective.
func fold(lv *state.Level, limit weight) []partition.Vertex {
	roles := mem.Make[role](lv.Cells())
	for v, w := range lv.Weight[0] {
		if len(lv.Neighbors(local(v))) == 1 && w <= limit/2 {
			roles[lv.Cell(local(v))] = -roleOf(w)
		}
	}
	ghost.Share(lv.Graph, roles)

	leaders, room, movers := mem.Make[partition.Vertex](int(lv.Owned())), mem.Make[weight](int(lv.Owned())), 0
	for v := range lv.Owned() {
		leaders[v], room[v] = lv.Vertex(v), limit-lv.Weight[0][v]
		if roles[lv.Cell(v)] < 0 {
			continue
		}
		var leaves weight
		others := len(lv.Neighbors(v))
		for _, u := range lv.Neighbors(v) {
			if r := roles[u]; r < 0 {
				leaves, others = leaves+r.leafWeight(), others-1
			}
		}
		switch {
		case leaves > room[v]:
			roles[lv.Cell(v)] = overfull
		case others > 2 || others == 0 || room[v]-leaves < limit/2:
			roles[lv.Cell(v)], room[v] = min(roleOf(lv.Volume[v]), overfull-1), room[v]-leaves
		default:
			room[v], movers = room[v]-leaves, movers+1
		}
	}
	ghost.Share(lv.Graph, roles)

	packer := newPacker(lv, movers)
	for v := range lv.Owned() {
		if own := roles[lv.Cell(v)]; own == folding {
			if to, found := strongestNeighbor(lv, v, roles); found {
				packer.add(v, limit-room[v], lv.VertexAt(to))
			}
		} else if own < 0 && roles[lv.Neighbors(v)[0]] == overfull {
			packer.add(v, lv.Weight[0][v], lv.VertexAt(lv.Neighbors(v)[0]))
		}
	}
	packer.pack(leaders, room, limit)

	leaderAt := ghost.Spread(lv.Graph, leaders)
	for v := range lv.Owned() {
		if cell := lv.Cell(v); roles[cell] < 0 {
			if u := lv.Neighbors(v)[0]; roles[u] != overfull && (roles[u] >= 0 || u < cell) {
				leaders[v] = leaderAt[u]
			}
		}
	}
	return leaders
}

// overfull is the role of a hub that has no room for all its leaves.
const overfull role = 1<<15 - 1

// strongestNeighbor returns the neighbour that v has most links to, unless that one folds too.
func strongestNeighbor(lv *state.Level, v local, roles []role) (best ghost.Cell, found bool) {
	weights, most := lv.Weights(v), weight(0)
	for i, u := range lv.Neighbors(v) {
		w := weight(1)
		if weights != nil {
			w = weights[i]
		}
		if roles[u] >= 0 && (w > most || w == most && (roles[u] > roles[best] || roles[u] == roles[best] && u < best)) {
			best, most = u, w
		}
	}
	return best, most > 0 && roles[best] != folding
}
