package bisect

import (
	"cmp"
	"slices"
)

// placement names the ranks that split a part, in ascending order.
type placement struct {
	node  nodeID
	ranks []int
}

// schedule assigns the wanted parts to ranks, largest first: to a team if they are more than a rank's
// fair share of the work, else to one rank. No rank is in two teams. Every rank gets the same plan.
func schedule(nodes []node, wanted []nodeID, ranks int, rules Rules) []placement {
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
		members := max(1, min((n.work+fair/2)/fair, n.work/rules.MemberWork, int64(idle)))
		if n.work <= rules.SerialWork {
			members = 1
		}
		// Moving a part costs time and memory, so it stays where there is room.
		rank := n.holder
		for range members {
			switch {
			case members > 1:
				for load[rank] > 0 {
					rank = (rank + 1) % ranks
				}
			case load[rank] > 0 && load[rank]+n.work > fair:
				rank = slices.Index(load, slices.Min(load))
			}
			if load[rank] == 0 {
				idle--
			}
			load[rank] += n.work / members
			plan[i].ranks = append(plan[i].ranks, rank)
		}
		slices.Sort(plan[i].ranks)
	}
	return plan
}
