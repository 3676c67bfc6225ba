package bisect

import (
	"cmp"
	"slices"

	"pgem/comm"
)

// maxTeam bounds the copies of a part. With more members than this, the leader's sweep
// takes nearly all the time anyway.
const maxTeam = 16

// MemberWork is the usual Rules.MemberWork. With less, copying a part costs more than a member saves.
const MemberWork = 1 << 17

// placement names the ranks that split a part, of which the first leads.
type placement struct {
	node  nodeID
	ranks []int
}

// schedule assigns the wanted parts to ranks, largest first: to a team if one rank would lag far
// behind the others, else to one rank. No rank is in two teams. Every rank gets the same plan.
func schedule(nodes []node, wanted []nodeID, ranks int, memberWork int64) []placement {
	plan := make([]placement, len(wanted))
	var total int64
	for i, id := range wanted {
		plan[i].node = id
		total += nodes[id].work
	}
	slices.SortStableFunc(plan, func(a, b placement) int { return cmp.Compare(nodes[b.node].work, nodes[a.node].work) })

	load, fair, idle := make([]int64, ranks), total/int64(ranks)+1, ranks
	for i := range plan {
		n := &nodes[plan[i].node]
		members := max(1, min((n.work+fair/2)/fair, n.work/memberWork, maxTeam, int64(idle)))
		for range members {
			// Moving a part costs time and memory, so it stays where there is room.
			rank := n.holder
			if load[rank] > 0 && (members > 1 || load[rank]+n.work > fair) {
				rank = slices.Index(load, slices.Min(load))
			}
			if load[rank] == 0 {
				idle--
			}
			load[rank] += n.work / members
			plan[i].ranks = append(plan[i].ranks, rank)
		}
	}
	return plan
}

// move carries each part to the ranks that will split it. Collective.
func (d *driver) move(plan []placement) {
	own := d.comm.Rank()
	out := make([][]uint64, d.comm.Size())
	travels := false
	for _, o := range plan {
		holder := d.nodes[o.node].holder
		for _, rank := range o.ranks {
			travels = travels || rank != holder
			if holder == own && rank != own {
				out[rank] = d.held[o.node].appendTo(out[rank])
			}
		}
		if !slices.Contains(o.ranks, own) {
			delete(d.held, o.node)
		}
	}
	if !travels {
		return
	}
	messages := comm.Exchange(d.comm, out)
	for _, o := range plan {
		n := &d.nodes[o.node]
		if n.holder != own && slices.Contains(o.ranks, own) {
			d.held[o.node] = nextPart(&messages[n.holder])
		}
		n.holder = o.ranks[0]
	}
}
