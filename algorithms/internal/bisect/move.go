package bisect

import (
	"slices"
	"sort"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// share is a rank's rows of a part that waits to be split. Their neighbours are numbers in the part.
type share struct {
	rows
	before int64 // the work of the rows that lower ranks hold
}

// move carries the rows of each part to the ranks that will split it, in ranges of equal work. Collective.
func (d *driver) move(plan []placement) {
	travels := func(o placement) bool {
		n := &d.nodes[o.node]
		return o.node != 0 && (n.spread || len(o.ranks) > 1 || o.ranks[0] != n.holder) // the root is made in place
	}
	if !slices.ContainsFunc(plan, travels) {
		return
	}
	own := d.comm.Rank()
	out, kept := make([][]uint64, d.comm.Size()), map[nodeID]rows{}
	for _, o := range plan {
		s, held := d.held[o.node]
		if !held {
			continue
		}
		delete(d.held, o.node)
		each, from := d.nodes[o.node].work/int64(len(o.ranks))+1, Index(0)
		for member, rank := range o.ranks {
			to := Index(sort.Search(int(s.Rows()), func(v int) bool { return s.before+s.workBefore(Index(v)) >= each*int64(member+1) }))
			switch {
			case from == to:
			case rank == own:
				kept[o.node] = s.slice(from, to)
			default:
				out[rank] = s.slice(from, to).appendTo(append(out[rank], uint64(o.node)))
			}
			from = to
		}
	}

	arrived := map[nodeID][]rows{}
	for rank, message := range comm.Exchange(d.comm, out) {
		if rank == own {
			for id, r := range kept {
				arrived[id] = append(arrived[id], r)
			}
		}
		for len(message) > 0 {
			id := nodeID(message[0])
			message = message[1:]
			arrived[id] = append(arrived[id], nextRows(&message))
		}
	}
	for _, o := range plan {
		if slices.Contains(o.ranks, own) {
			d.held[o.node] = share{rows: concat(arrived[o.node])}
		}
	}
}

// makeRows returns no rows, with room for so many.
func makeRows(vertices, arcs int, weighted bool) rows {
	return rows{
		Vertices: mem.Make[uint32](vertices)[:0], Degrees: mem.Make[partition.Weight](vertices)[:0], Offsets: mem.Make[int64](vertices + 1)[:1],
		Adjacent: mem.Make[Index](arcs)[:0], Weights: mem.Make[partition.Weight](arcs * mem.Bit(weighted))[:0],
	}
}

// slice returns some of r's rows in r's storage, so their offsets need not begin at 0.
func (r *rows) slice(from, to Index) rows {
	first, end := r.Offsets[from]-r.Offsets[0], r.Offsets[to]-r.Offsets[0]
	s := rows{Vertices: r.Vertices[from:to], Degrees: r.Degrees[from:to], Offsets: r.Offsets[from : to+1], Adjacent: r.Adjacent[first:end]}
	if len(r.Weights) > 0 {
		s.Weights = r.Weights[first:end]
	}
	return s
}

// extend appends a copy of some of the source's rows.
func (r *rows) extend(source rows, from, to Index) {
	s := source.slice(from, to)
	shift := int64(len(r.Adjacent)) - s.Offsets[0]
	for _, offset := range s.Offsets[1:] {
		r.Offsets = append(r.Offsets, offset+shift)
	}
	r.Vertices, r.Degrees = append(r.Vertices, s.Vertices...), append(r.Degrees, s.Degrees...)
	r.Adjacent, r.Weights = append(r.Adjacent, s.Adjacent...), append(r.Weights, s.Weights...)
}

func concat(ranges []rows) rows {
	if len(ranges) == 1 && ranges[0].Offsets[0] == 0 {
		return ranges[0]
	}
	var vertices, arcs, weights int
	for _, r := range ranges {
		vertices, arcs, weights = vertices+len(r.Vertices), arcs+len(r.Adjacent), weights+len(r.Weights)
	}
	all := makeRows(vertices, arcs, weights > 0)
	for _, r := range ranges {
		all.extend(r, 0, r.Rows())
	}
	return all
}

// appendTo packs the rows into a message.
func (r rows) appendTo(message []uint64) []uint64 {
	message = slices.Grow(message, 5*len(r.Vertices)/2+len(r.Adjacent)/2+len(r.Weights)+8)
	message = pack(pack(pack(message, r.Vertices), r.Degrees), r.Offsets)
	return pack(pack(message, r.Adjacent), r.Weights)
}

// nextRows takes rows off the front of a message, whose storage they share.
func nextRows(message *[]uint64) rows {
	return rows{
		Vertices: unpack[uint32](message), Degrees: unpack[partition.Weight](message), Offsets: unpack[int64](message),
		Adjacent: unpack[Index](message), Weights: unpack[partition.Weight](message),
	}
}

// pack appends a list's length in bytes, and then the list, padded to whole words.
func pack[T any](message []uint64, list []T) []uint64 {
	bytes := mem.Cast[byte](list)
	message = append(message, uint64(len(bytes)))
	start := len(message)
	message = append(message, make([]uint64, (len(bytes)+7)/8)...)
	copy(mem.Cast[byte](message[start:]), bytes)
	return message
}

func unpack[T any](message *[]uint64) []T {
	bytes, rest := (*message)[0], (*message)[1:]
	*message = rest[(bytes+7)/8:]
	return mem.Cast[T](mem.Cast[byte](rest)[:bytes])
}
