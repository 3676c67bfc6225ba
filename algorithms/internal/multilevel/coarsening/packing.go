package coarsening

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/internal/request"
	"pgem/partition"
)

// packer groups the vertices that name the same target into clusters of limited weight.
type packer struct {
	lv    *state.Level
	batch *request.Batch[packItem, partition.Vertex]
	asked []local
}

type packItem struct {
	vertex partition.Vertex
	weight float32
	target local // on its owner's rank
}

func newPacker(lv *state.Level, expected int) *packer {
	p := &packer{lv, request.NewBatchWith[packItem, partition.Vertex](lv.Comm(), request.Likely(lv.Comm(), lv.Vertices(), lv.Contiguous())), make([]local, 0, expected)}
	p.batch.Expect(expected)
	return p
}

func (p *packer) add(v local, w weight, target partition.Vertex) {
	rank, held := p.lv.Locate(target)
	p.batch.Ask(rank, packItem{p.lv.Vertex(v), float32(w), held})
	p.asked = append(p.asked, v)
}

// pack sets the leader of each vertex that was added. They fill their target's own cluster, whose
// room is indexed by Local, and then new ones, in the order of their numbers. Collective.
func (p *packer) pack(leaders []partition.Vertex, room []weight, limit weight) {
	items := p.batch.Deliver()
	for _, list := range items {
		for _, item := range list {
			room[item.target] -= weight(item.weight)
		}
	}
	type overflow struct {
		packItem
		leader *partition.Vertex
	}
	var overflows []overflow
	replies := p.batch.Room()
	for rank, list := range items {
		for i, item := range list {
			if replies[rank][i] = p.lv.Vertex(item.target); room[item.target] < 0 {
				overflows = append(overflows, overflow{item, &replies[rank][i]})
			}
		}
	}
	slices.SortFunc(overflows, func(a, b overflow) int { return cmp.Compare(a.vertex, b.vertex) })
	filling := make([]*partition.Vertex, len(room)*min(1, len(overflows))) // the leader of the latest new cluster
	for _, o := range overflows {
		room[o.target] += weight(o.weight)
	}
	for _, o := range overflows {
		if room[o.target] < weight(o.weight) {
			*o.leader, filling[o.target], room[o.target] = o.vertex, o.leader, limit
		} else if filling[o.target] != nil {
			*o.leader = *filling[o.target]
		}
		room[o.target] -= weight(o.weight)
	}
	for i, leader := range p.batch.Reply(replies) {
		leaders[p.asked[i]] = leader
	}
}
