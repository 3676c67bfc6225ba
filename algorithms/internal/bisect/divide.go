package bisect

import (
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

// divide returns this rank's rows of the two sides of a cut, which take over p's storage, and the
// totals of the sides. Collective among the team.
func divide(p *Part, cut Cut) (sides [2]share, totals [2]Totals) {
	team := p.Team()
	var counts, arcs [2]int64
	for v, side := range cut.Second {
		counts[side]++
		arcs[side] += p.Offsets[v+1] - p.Offsets[v]
	}
	next := [2]Index{0, Index(cut.First)}
	for _, lower := range comm.Gather(team, counts[:])[:team.Rank()] {
		next[0], next[1] = next[0]+Index(lower[0]), next[1]+Index(lower[1])
	}
	place := mem.Make[Index](p.Graph.Cells()) // the vertices of the first side in their order, and then those of the second
	own := Own(p, place)
	for v, side := range cut.Second {
		own[v] = next[side]
		next[side]++
	}
	ghost.Share(p.Graph, place)

	// The side with more arcs closes up in place. The other is drafted first, and then put behind it.
	larger := uint8(mem.Bit(arcs[1] > arcs[0]))
	smaller := 1 - larger
	drafted := copySide(makeRows(int(counts[smaller]), int(arcs[smaller]), len(p.Weights) > 0), p, cut, smaller, place)
	front := copySide(rows{p.Vertices[:0], p.Degrees[:0], make([]int64, 1, counts[larger]+1), p.Adjacent[:0], p.Weights[:0]}, p, cut, larger, place)
	behind := rows{
		Vertices: p.Vertices[len(front.Vertices):][:0], Degrees: p.Degrees[len(front.Degrees):][:0], Offsets: drafted.Offsets[:1],
		Adjacent: p.Adjacent[len(front.Adjacent):][:0], Weights: p.Weights[len(front.Weights):][:0],
	}
	behind.extend(drafted, 0, drafted.Rows())
	sides[larger].rows, sides[smaller].rows = front, behind

	for member, theirs := range comm.Gather(team, []Totals{sides[0].totals(), sides[1].totals()}) {
		for side := range sides {
			if member == team.Rank() {
				sides[side].before = totals[side].Work()
			}
			totals[side] = totals[side].plus(theirs[side])
		}
	}
	return sides, totals
}

// copySide adds the rows of one side to empty ones that have room for them, and for the arcs that are cut.
func copySide(out rows, p *Part, cut Cut, side uint8, place []Index) rows {
	first, size := Index(0), Index(cut.First)
	if side == 1 {
		first, size = size, Index(p.Size)-size
	}
	adjacent, weights, arcs := out.Adjacent[:cap(out.Adjacent)], out.Weights[:cap(out.Weights)], 0
	for v, at := range cut.Second {
		if at != side {
			continue
		}
		row, rowWeights := p.Row(Index(v))
		if prefetch.Each(place, row); rowWeights == nil {
			arcs += keepWithin(adjacent[arcs:], row, place, first, size)
		} else {
			arcs += keepWeightedWithin(adjacent[arcs:], weights[arcs:], row, rowWeights, place, first, size)
		}
		out.Vertices, out.Degrees, out.Offsets = append(out.Vertices, p.Vertices[v]), append(out.Degrees, p.Degrees[v]), append(out.Offsets, int64(arcs))
	}
	out.Adjacent, out.Weights = adjacent[:arcs], weights[:min(arcs, len(p.Weights))]
	return out
}

// keepWithin renumbers a row's arcs within a side. Which stay is unpredictable, so it writes them
// all and advances without a branch.
func keepWithin(out, row, place []Index, first, size Index) (kept int) {
	for _, u := range row {
		at := place[u] - first
		out[kept] = at
		kept += mem.Bit(at < size)
	}
	return kept
}

func keepWeightedWithin(out []Index, outWeights []partition.Weight, row []Index, weights []partition.Weight, place []Index, first, size Index) (kept int) {
	for i, u := range row {
		at := place[u] - first
		out[kept], outWeights[kept] = at, weights[i]
		kept += mem.Bit(at < size)
	}
	return kept
}
