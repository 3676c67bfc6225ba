package lrw

import (
	"slices"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/request"
)

// name stands for a vertex, and for the cluster that it attracts. Local gives each query its
// own range of names, so that one merge serves them all.
type name int64

// owner is the rank that holds what is known about a name.
func (n name) owner(c comm.Comm) int { return int(hash.Below(hash.Mix(uint64(n)), uint64(c.Size()))) }

// question is a name, and how often one rank's list has it.
type question struct {
	name  name
	times int64
}

// ask returns an answer for each of the names. Each distinct one travels once, or a large cluster
// would swamp one rank. Every rank calls prepare once, with the questions that it got, for the
// function that answers them. Collective.
func ask[T any](c comm.Comm, names []name, rankOf func(name) int, prepare func([]question) func(name) T) []T {
	var distinct []question
	seen, places := make(map[name]int32, len(names)/4), make([]int32, len(names))
	for i, n := range names {
		place, known := seen[n]
		if !known {
			place = int32(len(distinct))
			seen[n], distinct = place, append(distinct, question{name: n})
		}
		places[i] = place
		distinct[place].times++
	}
	batch := request.NewBatch[question, T](c)
	for _, q := range distinct {
		batch.Ask(rankOf(q.name), q)
	}
	questions := batch.Deliver()
	answer, replies := prepare(slices.Concat(questions...)), batch.Room()
	for rank, list := range questions {
		for i, q := range list {
			replies[rank][i] = answer(q.name)
		}
	}
	answers, results := batch.Reply(replies), make([]T, len(names))
	for i, place := range places {
		results[i] = answers[place]
	}
	return results
}
