package generate

import (
	"cmp"
	"math/bits"
	"slices"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/base/runs"
)

// wiring draws the edges within one cluster after another.
type wiring struct {
	edges  [][2]int32
	linked map[[2]int32]bool
}

// swapsPerEdge is enough to forget the order in which the edges were first laid.
const swapsPerEdge = 5

// wire returns a random simple graph with the members' inside degrees, or as near as there is
// one. The members come in descending order of those. Pairing stubs would get stuck in a dense
// cluster, so it builds one such graph (Havel and Hakimi) and shuffles it by swapping ends.
func (w *wiring) wire(members []demand, random *stream) [][2]int32 {
	type need struct{ member, edges int32 }
	needs := make([]need, len(members))
	for i, v := range members {
		needs[i] = need{int32(i), int32(v.inside)}
	}
	if w.linked == nil {
		w.linked = map[[2]int32]bool{}
	}
	clear(w.linked)
	w.edges = w.edges[:0]
	for len(needs) > 1 {
		first := needs[0]
		needs = needs[1:]
		firstBelow := func(edges int32) int {
			at, _ := slices.BinarySearchFunc(needs, edges-1, func(n need, limit int32) int { return cmp.Compare(limit, n.edges) })
			return at
		}
		count := min(int(first.edges), firstBelow(1))
		if count == 0 {
			break
		}
		// Among equals the last are served, so that the list stays sorted.
		least := needs[count-1].edges
		above, end := firstBelow(least+1), firstBelow(least)
		for _, served := range [][]need{needs[:above], needs[end-(count-above) : end]} {
			for i := range served {
				served[i].edges--
				w.edges = append(w.edges, ordered(first.member, served[i].member))
				w.linked[w.edges[len(w.edges)-1]] = true
			}
		}
	}
	for range swapsPerEdge * len(w.edges) {
		w.swap(&w.edges[random.below(len(w.edges))], &w.edges[random.below(len(w.edges))], random.below(2))
	}
	return w.edges
}

func ordered(a, b int32) [2]int32 { return [2]int32{min(a, b), max(a, b)} }

// swap exchanges an end of two edges, unless that makes a loop or a repeat.
func (w *wiring) swap(e, f *[2]int32, side int) {
	g, h := ordered(e[0], f[side]), ordered(e[1], f[1-side])
	if g[0] == g[1] || h[0] == h[1] || w.linked[g] || w.linked[h] {
		return
	}
	delete(w.linked, *e)
	delete(w.linked, *f)
	*e, *f, w.linked[g], w.linked[h] = g, h, true, true
}

// stub is one end of an edge that will leave its cluster.
type stub struct {
	ticket         uint64 // random, and unlike any other
	place, cluster uint32
}

const (
	stubsPerUrn = 1 << 12
	// pairingRounds bounds the retries. What is left then, nearly always within one large
	// cluster, is dropped.
	pairingRounds = 12
)

// pairStubs joins the stubs of all ranks at random. They meet in urns, whose number does not
// depend on the ranks. Two of the same cluster, or that would repeat an edge, try again in
// the next round. Collective.
func pairStubs(c comm.Comm, stubs []stub, add func(a, b uint64)) {
	toUrns, toJudges := comm.NewMailbox[stub](c), comm.NewMailbox[[2]stub](c)
	ranks := uint64(c.Size())
	ends := func(pair [2]stub) uint64 { return uint64(pair[0].place)<<32 | uint64(pair[1].place) }
	var made [][]uint64 // sorted, for each round
	for range pairingRounds {
		total := comm.Sum(c, int64(len(stubs)))[0]
		if total < 2 {
			return
		}
		shift := 64 - bits.Len64(uint64(total/stubsPerUrn))
		urnOf := func(s stub) uint64 { return s.ticket >> shift }
		for _, s := range stubs {
			s.ticket = hash.Mix(s.ticket)
			toUrns.Put(int(urnOf(s)%ranks), s)
		}
		met := slices.Concat(toUrns.Exchange()...)
		slices.SortFunc(met, func(a, b stub) int { return cmp.Compare(a.ticket, b.ticket) })
		stubs = stubs[:0]
		for urn := range runs.Of(met, urnOf) {
			for ; len(urn) >= 2; urn = urn[2:] {
				pair := [2]stub{urn[0], urn[1]}
				if pair[0].place > pair[1].place {
					pair[0], pair[1] = pair[1], pair[0]
				}
				toJudges.Put(int(hash.Below(hash.Mix(ends(pair)), ranks)), pair)
			}
			stubs = append(stubs, urn...)
		}

		pairs := slices.Concat(toJudges.Exchange()...)
		slices.SortFunc(pairs, func(a, b [2]stub) int {
			return cmp.Or(cmp.Compare(ends(a), ends(b)), cmp.Compare(a[0].ticket, b[0].ticket))
		})
		var fresh []uint64
		for same := range runs.Of(pairs, ends) {
			if a, b := same[0][0], same[0][1]; a.cluster != b.cluster && !holds(made, ends(same[0])) {
				add(uint64(a.place), uint64(b.place))
				fresh, same = append(fresh, ends(same[0])), same[1:]
			}
			for _, pair := range same {
				stubs = append(stubs, pair[:]...)
			}
		}
		made = append(made, fresh)
	}
}

func holds(sortedLists [][]uint64, x uint64) bool {
	return slices.ContainsFunc(sortedLists, func(list []uint64) bool {
		_, found := slices.BinarySearch(list, x)
		return found
	})
}
