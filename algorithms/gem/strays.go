package gem

import (
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
)

// adoptStrays gives a cluster to every vertex that has none: components that no seed reached
// and isolated vertices. A component goes whole to one cluster, a light one more likely, as
// far as maxWaves of spreading its lowest hash can tell what is one component.
func (c *clustering[L]) adoptStrays() {
	var strays []local
	var arcs int64
	for v := range c.Owned() {
		if c.labelOf(v) == c.none {
			strays = append(strays, v)
			arcs += int64(c.degree[v] + c.mass[v])
		}
	}
	counts := comm.Sum(c.Comm(), int64(len(strays)), arcs)
	if counts[0] == 0 {
		return
	}
	key := c.nextKey()
	if counts[1] == 0 { // only isolated vertices, which no sum counts
		for _, v := range strays {
			c.setLabel(v, L(hash.Below(key.Of(c.id(v)), uint64(c.k))))
		}
		ghost.Share(c.Graph, c.labels)
		return
	}
	component, average := c.lowestHashes(strays, key), c.totalMass()/weight(c.k)
	pick := c.weightedPick(func(l label) weight { return max(0, average+1-c.sums[l].mass) })
	for _, v := range strays {
		h := hash.Mix(uint64(component[c.Cell(v)]))
		if c.mass[v] == 0 {
			c.setLabel(v, L(hash.Below(h, uint64(c.k))))
		} else {
			c.setLabel(v, pick(h))
		}
	}
	ghost.Share(c.Graph, c.labels)
	c.recount()
}

// lowestHashes returns, by cell, the lowest hash in each stray's component of strays.
func (c *clustering[L]) lowestHashes(strays []local, key hash.Key) []uint32 {
	lowest := slices.Repeat([]uint32{math.MaxUint32}, c.Cells())
	changes := ghost.NewChannel[uint32](c.Graph)
	for _, v := range strays {
		changes.Set(v, uint32(key.Of(c.id(v))))
	}
	changes.Flush(lowest)
	for range maxWaves {
		var changed int64
		for _, v := range strays {
			least := lowest[c.Cell(v)]
			for _, u := range c.Neighbors(v) {
				least = min(least, lowest[u])
			}
			if least < lowest[c.Cell(v)] {
				changes.Set(v, least)
				changed++
			}
		}
		if comm.Sum(c.Comm(), changed)[0] == 0 {
			break
		}
		changes.Flush(lowest)
	}
	return lowest
}
