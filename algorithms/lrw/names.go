package lrw

import (
	"fmt"
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/internal/request"
	"pgem/partition"
)

// name stands for a vertex, and for the cluster that it attracts. Local gives each query its
// own range of names, so that one merge serves them all.
type name int64

// owner is the rank that holds what is known about a name.
func (n name) owner(c comm.Comm) int { return int(hash.Below(hash.Mix(uint64(n)), uint64(c.Size()))) }

// distinct lists names in ascending order without repeats, and returns each one's place in that list.
func distinct(names []name) (list []name, places []uint32) {
	var last name
	for _, n := range names {
		last = max(last, n)
	}
	ids, places := mem.Cast[uint64](names), make([]uint32, len(names))
	index := dense.New(int64(last)+1, ids)
	dense.Translate(index, places, ids)
	return mem.Cast[name](index.IDs), places
}

// question is a name, with the weight that one rank's list gives it.
type question struct {
	name   name
	weight partition.Weight
}

// ask returns an answer for each of the names, which may have weights. Each distinct one travels once,
// or a large cluster would swamp one rank. Every rank calls answer once, with the distinct names
// that it got in ascending order, and the sums of their weights. Collective.
func ask[T any](c comm.Comm, names []name, weights []partition.Weight, rankOf func(name) int, answer func([]name, []partition.Weight) []T) []T {
	list, places := distinct(names)
	batch := request.NewBatch[question, T](c)
	batch.Expect(len(list))
	for i, sum := range sumsAt(places, weights, len(list)) {
		batch.Ask(rankOf(list[i]), question{list[i], sum})
	}
	var asked []name
	weights = nil
	for _, questions := range batch.Deliver() {
		asked, weights = slices.Grow(asked, len(questions)), slices.Grow(weights, len(questions))
		for _, q := range questions {
			asked, weights = append(asked, q.name), append(weights, q.weight)
		}
	}
	kept, keptAt := distinct(asked)
	answers, replies := answer(kept, sumsAt(keptAt, weights, len(kept))), batch.Room()
	for _, reply := range replies {
		pick(reply, answers, keptAt)
		keptAt = keptAt[len(reply):]
	}
	return pick(make([]T, len(names)), batch.Reply(replies), places)
}

func sumsAt(places []uint32, weights []partition.Weight, length int) []partition.Weight {
	sums := make([]partition.Weight, length)
	for i, weight := range weights {
		sums[places[i]] += weight
	}
	return sums
}

// pick fills out from a table, and returns it.
func pick[T any](out, table []T, places []uint32) []T {
	for i := range out {
		out[i] = table[places[i]]
	}
	return out
}

// totalsOf returns for each of the names the sum of its weights on all ranks. Collective.
func totalsOf(c comm.Comm, names []name, weights []partition.Weight) []partition.Weight {
	return ask(c, names, weights, func(n name) int { return n.owner(c) }, func(_ []name, sums []partition.Weight) []partition.Weight { return sums })
}

// number replaces the names of clusters, which are vertices, with their positions among those in use.
// Each rank counts one range of names. Collective.
func number(g *ghost.Graph, clusters []name) (Result, error) {
	c := g.Comm()
	width := name(g.Vertices()/int64(c.Size()) + 1)
	var total int64
	labels := ask(c, clusters, nil, func(n name) int { return int(n / width) }, func(used []name, _ []partition.Weight) []partition.Label {
		labels := make([]partition.Label, len(used))
		for rank, count := range comm.Gather(c, []int64{int64(len(used))}) {
			if rank == c.Rank() {
				for i := range labels {
					labels[i] = partition.Label(total + int64(i))
				}
			}
			total += count[0]
		}
		return labels
	})
	if total > math.MaxInt32 {
		return Result{}, fmt.Errorf("%d clusters are more than the limit of %d: lower the inflation", total, math.MaxInt32)
	}
	return Result{labels, int(total)}, nil
}
