package lrw

import (
	"slices"

	"pgem/comm"
	"pgem/internal/base/hash"
)

// name stands for a vertex, and for the cluster that it attracts. Local gives each query its
// own range of names, so that one merge serves them all.
type name int64

// keeper is the rank that holds what is known about a name.
func (n name) keeper(c comm.Comm) int { return int(hash.Below(hash.Mix(uint64(n)), uint64(c.Size()))) }

// question is a name, and how often one rank's list has it.
type question struct {
	name  name
	times int64
}

// ask sends each distinct name to a rank and returns the answers, in the order of names. Every
// rank calls prepare once, with the questions that it got, for the function that answers them.
// Collective.
func ask[T any](c comm.Comm, names []name, rankOf func(name) int, prepare func([]question) func(name) T) []T {
	type place struct{ rank, at int32 }
	questions, asked, places := make([][]question, c.Size()), make(map[name]place, len(names)/4), make([]place, len(names))
	for i, n := range names {
		p, known := asked[n]
		if !known {
			rank := rankOf(n)
			p = place{int32(rank), int32(len(questions[rank]))}
			asked[n], questions[rank] = p, append(questions[rank], question{name: n})
		}
		places[i] = p
		questions[p.rank][p.at].times++
	}
	questions = comm.Exchange(c, questions)
	answer, answers := prepare(slices.Concat(questions...)), make([][]T, c.Size())
	for rank, list := range questions {
		for _, q := range list {
			answers[rank] = append(answers[rank], answer(q.name))
		}
	}
	answers = comm.Exchange(c, answers)
	results := make([]T, len(names))
	for i, p := range places {
		results[i] = answers[p.rank][p.at]
	}
	return results
}
