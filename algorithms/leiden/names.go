package leiden

import (
	"fmt"
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/internal/request"
	"pgem/partition"
)

// distinct lists labels, which lie below limit, in ascending order, and returns each one's place in
// that list. A rank asks about each label once, so that a large community does not swamp one rank.
func distinct(labels []vertex, limit int64) (list []vertex, places []uint32) {
	ids, places := mem.Cast[uint64](labels), mem.Make[uint32](len(labels))
	index := dense.New(limit, ids)
	dense.Translate(index, places, ids)
	return index.IDs, places
}

func lookUp[T any](table []T, places []uint32) []T {
	values := mem.Make[T](len(places))
	for i, place := range places {
		values[i] = table[place]
	}
	return values
}

// reply answers the delivered questions, counted through all ranks' lists. Collective.
func reply[Q, R any](batch *request.Batch[Q, R], answers []R) []R {
	replies := batch.Room()
	for _, list := range replies {
		answers = answers[copy(list, answers):]
	}
	return batch.Reply(replies)
}

// nameByFirstMember returns for each owned vertex the least vertex with the same label. Labels lie
// below limit. The result is never nil. Collective.
func nameByFirstMember(lv *state.Level, labels []vertex, limit int64) []vertex {
	type member struct{ label, first vertex }
	list, places := distinct(labels, limit)
	first := make([]local, len(list))
	for v, place := range slices.Backward(places) {
		first[place] = local(v)
	}
	batch := request.NewBatch[member, vertex](lv.Comm())
	for i, label := range list {
		batch.Ask(int(label%vertex(lv.Comm().Size())), member{label, lv.Vertex(first[i])})
	}

	members := slices.Concat(batch.Deliver()...)
	asked := make([]vertex, len(members))
	for i, m := range members {
		asked[i] = m.label
	}
	kept, keptAt := distinct(asked, limit)
	least := slices.Repeat([]vertex{math.MaxInt64}, len(kept))
	for i, m := range members {
		least[keptAt[i]] = min(least[keptAt[i]], m.first)
	}
	return lookUp(reply(batch, lookUp(least, keptAt)), places)
}

// numbered numbers clusters from 0, in the order of their labels, which are vertices. Collective.
func numbered(g *ghost.Graph, labels []vertex) (Level, error) {
	c := g.Comm()
	list, places := distinct(labels, g.Vertices())
	batch, span := request.NewBatch[vertex, partition.Label](c), vertex(g.Vertices()/int64(c.Size())+1)
	for _, label := range list {
		batch.Ask(int(label/span), label)
	}
	kept, keptAt := distinct(slices.Concat(batch.Deliver()...), g.Vertices())
	var before, count int64
	for rank, theirs := range comm.Gather(c, []int64{int64(len(kept))}) {
		if rank == c.Rank() {
			before = count
		}
		count += theirs[0]
	}
	if count > math.MaxInt32 {
		return Level{}, fmt.Errorf("%d clusters are more than labels can number", count)
	}
	numbers := make([]partition.Label, len(keptAt))
	for i, place := range keptAt {
		numbers[i] = partition.Label(before + int64(place))
	}
	return Level{lookUp(reply(batch, numbers), places), count}, nil
}
