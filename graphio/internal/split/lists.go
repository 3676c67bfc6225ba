package split

import (
	"slices"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/dense"
	"pgem/partition"
)

// lists is this rank's share of several sorted lists. Other ranks may hold some of the same entries.
type lists struct {
	keys   []uint64 // each entry plus its list's base
	bases  []uint64
	starts []int // of each list in keys
	limit  uint64

	// merge finds the rest. An entry's place is the room that those before it take in its list.
	places  []int64
	chosen  []bool  // on one of the ranks that hold an entry
	lengths []int64 // the room that each list takes
}

// begin starts a list whose entries are below limit.
func (l *lists) begin(limit int64) {
	l.bases, l.starts, l.limit = append(l.bases, l.limit), append(l.starts, len(l.keys)), l.limit+uint64(limit)
}

// add appends an entry, which must exceed those before it, to the last list.
func (l *lists) add(entry int64) { l.keys = append(l.keys, l.bases[len(l.bases)-1]+uint64(entry)) }

// span returns where a list is in keys, places and chosen.
func (l *lists) span(list int) (first, end int) {
	if list+1 == len(l.starts) {
		return l.starts[list], len(l.keys)
	}
	return l.starts[list], l.starts[list+1]
}

func (l *lists) entry(list, i int) int64 { return int64(l.keys[i] - l.bases[list]) }

// merge is a sample sort that leaves the entries where they are. Each takes as much room as room says, or 1 if that
// is nil on all ranks. Collective.
func (l *lists) merge(c comm.Comm, room []int64) {
	bounds := l.sampleBounds(c)
	cut := func(rank int) int {
		at, _ := slices.BinarySearch(l.keys, bounds[rank])
		return at
	}
	keys, rooms := make([][]uint64, c.Size()), make([][]int64, c.Size())
	for rank := range keys {
		first, end := cut(rank), cut(rank+1)
		if keys[rank] = l.keys[first:end]; room != nil {
			rooms[rank] = room[first:end]
		}
	}
	keys[c.Rank()] = slices.Clone(keys[c.Rank()]) // to be overwritten
	if room != nil {
		rooms = comm.Exchange(c, rooms)
	}
	replies := comm.Exchange(c, placeAll(c, comm.Exchange(c, keys), rooms, bounds[c.Rank()], bounds[c.Rank()+1]))

	l.places, l.chosen, l.lengths = mem.Cast[int64](slices.Concat(replies...)), make([]bool, len(l.keys)), make([]int64, len(l.starts))
	for list := range l.starts {
		for i, end := l.span(list); i < end; i++ {
			if l.places[i], l.chosen[i] = l.places[i]>>1, l.places[i]&1 == 1; room != nil && l.chosen[i] {
				l.lengths[list] += room[i]
			} else if l.chosen[i] {
				l.lengths[list]++
			}
		}
	}
	var before int64
	for list, length := range comm.Sum(c, l.lengths...) {
		for i, end := l.span(list); i < end; i++ {
			l.places[i] -= before
		}
		before += length
	}
}

// sampleBounds gives each rank a range of keys, with about an equal share of them. Collective.
func (l *lists) sampleBounds(c comm.Comm) []uint64 {
	const samplesPerRank = 16
	ranks := c.Size()
	stride := int(comm.Sum(c, int64(len(l.keys)))[0]/int64(samplesPerRank*ranks)) + 1
	var samples []uint64
	// The ranks' keys may be alike, so each starts elsewhere.
	for i := stride * c.Rank() / ranks; i < len(l.keys); i += stride {
		samples = append(samples, l.keys[i])
	}
	samples = append(slices.Concat(comm.Gather(c, samples)...), l.limit)
	slices.Sort(samples)
	bounds := make([]uint64, ranks+1)
	for rank := 1; rank <= ranks; rank++ {
		bounds[rank] = samples[(len(samples)-1)*rank/ranks]
	}
	return bounds
}

// placeAll replaces each key of this rank's range with twice its place among those of all ranks, plus 1 in
// one of its copies. Collective.
func placeAll(c comm.Comm, keys [][]uint64, rooms [][]int64, lowest, limit uint64) [][]uint64 {
	for _, list := range keys {
		for i := range list {
			list[i] -= lowest
		}
	}
	index := dense.NewUnlisted(int64(limit-lowest), keys...)
	places := make([]int64, index.Len()+1)
	for rank, list := range keys {
		for i, key := range list {
			at, _ := index.Find(partition.Vertex(key))
			if list[i], places[at+1] = uint64(at), 1; rooms[rank] != nil {
				places[at+1] = rooms[rank][i]
			}
		}
	}
	for at := range index.Len() {
		places[at+1] += places[at]
	}
	var before int64
	for _, total := range comm.Gather(c, places[index.Len():])[:c.Rank()] {
		before += total[0]
	}
	// Starting with this rank spreads the choices over the ranks.
	taken := make([]bool, index.Len())
	for _, list := range slices.Concat(keys[c.Rank():], keys[:c.Rank()]) {
		for i, at := range list {
			list[i], taken[at] = uint64(before+places[at])<<1|uint64(mem.Bit(!taken[at])), true
		}
	}
	return keys
}
