package ppc

import (
	"pgem/algorithms/internal/rating"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
)

// groupBlock is the number of consecutive vertices that are grouped in a shuffled order. A
// shuffle makes each cycle's groups differ; a short one keeps the rows in the cache.
const groupBlock = 1024

// group lets each vertex that is still alone join the group of a neighbour in its cluster,
// if that would raise modularity were the groups clusters. It sets lv.parents and returns the
// number of groups.
func (r *refiner) group(lv *level, key hash.Key) int {
	n := len(lv.labels)
	lv.parents, r.groupVolumes = mem.Resize(lv.parents, n), mem.Resize(r.groupVolumes, n)
	groups, volumes, alone := lv.parents, r.groupVolumes, r.queued[:n]
	copy(volumes, lv.Degrees)
	order := r.queue[:n]
	for v := range n {
		groups[v], alone[v] = index(v), true
		other := v - int(hash.Below(key.Of(uint64(v)), uint64(v%groupBlock+1)))
		order[v] = order[other]
		order[other] = index(v)
	}
	for _, v := range order {
		if !alone[v] {
			continue
		}
		row, weights := lv.Row(v)
		rating.Count(&r.links, row, weights, groups, v)
		share := float64(lv.Degrees[v]) / r.total
		to, best := v, 0.0
		for _, g := range r.links.Keys {
			if m := merit(r.links.Weights[g], volumes[g], share); m > best && lv.labels[g] == lv.labels[v] {
				to, best = g, m
			}
		}
		if to != v {
			groups[v], alone[to] = to, false
			volumes[to] += lv.Degrees[v]
		}
	}

	count, number := 0, order
	for v, g := range groups {
		number[v] = index(count)
		count += mem.Bit(g == index(v))
	}
	for v, g := range groups {
		groups[v] = number[g]
	}
	return count
}

// contract makes coarse the graph of fine's groups. Edges within a group count only in its degree.
//
// It is a second contraction beside the distributed one, which on one rank still packs and
// copies every row, and allocates each level anew: see BenchmarkContract.
func (r *refiner) contract(fine *level, groups int, coarse *level) {
	r.members, r.ends = sortByKey(fine.parents, groups, r.members, r.ends)
	coarse.labels, coarse.Degrees = mem.Resize(coarse.labels, groups), mem.Resize(coarse.Degrees, groups)
	coarse.Offsets = mem.Resize(coarse.Offsets, groups+1)[:1] // the first is always 0
	// Pages that are never written cost nothing, so there is room for the worst case.
	adjacent, sums := mem.Resize(coarse.Adjacent, len(fine.Adjacent)+1), mem.Resize(coarse.Weights, len(fine.Adjacent)+1)
	start, arcs := index(0), 0
	for g, end := range r.ends[:groups] {
		degree := r.rateGroup(fine, r.members[start:end])
		for _, other := range r.links.Keys {
			adjacent[arcs], sums[arcs] = other, r.links.Weights[other]
			arcs += mem.Bit(other != index(g))
		}
		coarse.labels[g], coarse.Degrees[g] = fine.labels[r.members[start]], degree
		coarse.Offsets, start = append(coarse.Offsets, int64(arcs)), end
	}
	coarse.Adjacent, coarse.Weights = adjacent[:arcs], sums[:arcs]
}

// rateGroup sums the members' edges by group in r.links, and returns their degree. It reads all
// the far ends' groups before it adds any, so that those loads overlap.
func (r *refiner) rateGroup(fine *level, members []index) (degree weight) {
	keys, weights, parents := r.arcGroups[:0], r.arcWeights[:0], fine.parents
	for _, v := range members {
		row, rowWeights := fine.Row(v)
		for _, u := range row {
			keys = append(keys, parents[u])
		}
		weights, degree = append(weights, rowWeights...), degree+fine.Degrees[v]
	}
	if r.arcGroups, r.arcWeights = keys, weights; len(weights) == 0 {
		weights = nil
	}
	r.links.Clear()
	r.links.AddAll(keys, weights)
	return degree
}

// sortByKey lists the vertices by their keys, which lie below limit, and returns where each
// key's run ends. It reuses the given buffers.
func sortByKey[K label | index](keys []K, limit int, order, ends []index) (_, _ []index) {
	order, ends = mem.Resize(order, len(keys)), mem.Resize(ends, limit+1)
	clear(ends)
	for _, k := range keys {
		ends[k+1]++
	}
	for k := range limit {
		ends[k+1] += ends[k]
	}
	for v, k := range keys {
		order[ends[k]] = index(v)
		ends[k]++
	}
	return order, ends
}
