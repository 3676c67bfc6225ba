package gem

import (
	"pgem/ghost"
	"pgem/internal/base/mem"
)

// narrow is a stored label. A sweep is mostly a gather of labels, so they are kept as
// narrow as k allows, to fit the cache.
type narrow interface{ uint8 | uint16 | uint32 }

// tally adds up one vertex's links to each cluster, at a cost that does not grow with k.
type tally[L narrow] struct {
	links   []weight // by cluster; zero except for those in touched
	touched []L
	foreign []L
}

func newTally[L narrow](labels int) tally[L] {
	return tally[L]{links: make([]weight, labels), touched: make([]L, 0, labels+1)}
}

// count replaces the tally with that of a row, leaving out the cluster own, and returns the
// links to own.
//
// Most neighbours share one cluster, and adding them to one counter in memory would chain
// each on the last. So the first loop only sets the others aside, and its loads overlap. No
// loop branches on a label, which the processor could not predict.
func (t *tally[L]) count(row []ghost.Cell, weights []weight, labels []L, own L) weight {
	links := t.links
	for _, c := range t.touched {
		links[c] = 0
	}
	touched, n := t.touched[:cap(t.touched)], 0
	if weights != nil {
		for i, u := range row {
			c := labels[u]
			touched[n] = c
			n += mem.Bit(links[c] == 0) & mem.Bit(c != own)
			links[c] += weights[i]
		}
		inside := links[own]
		links[own], t.touched = 0, touched[:n]
		return inside
	}
	if len(row) > len(t.foreign) {
		t.foreign = make([]L, 2*len(row))
	}
	foreign := t.foreign[:setAside(t.foreign, row, labels, own)]
	for _, c := range foreign {
		touched[n] = c
		n += mem.Bit(links[c] == 0)
		links[c]++
	}
	t.touched = touched[:n]
	return weight(len(row) - len(foreign))
}

// strongest returns the cluster with most links in the tally, or fallback if it is empty.
// Among equals, luck decides.
func (t *tally[L]) strongest(fallback L, luck uint64) (best L, most weight) {
	best = fallback
	for _, c := range t.touched {
		if links := t.links[c]; links > most || links == most && lot(c, luck) > lot(best, luck) {
			best, most = c, links
		}
	}
	return best, most
}

// lot orders the clusters at random, differently for each luck.
func lot[L narrow](c L, luck uint64) uint64 { return (uint64(c) + 1) * (luck | 1) }

func setAside[L narrow](foreign []L, row []ghost.Cell, labels []L, own L) (n int) {
	for _, u := range row {
		c := labels[u]
		foreign[n] = c
		n += mem.Bit(c != own)
	}
	return n
}

// linksTo is the weight of a row's arcs into one cluster.
func linksTo[L narrow](row []ghost.Cell, weights []weight, labels []L, c L) (links weight) {
	if weights == nil {
		for _, u := range row {
			links += weight(mem.Bit(labels[u] == c))
		}
		return links
	}
	for i, u := range row {
		links += weights[i] & -weight(mem.Bit(labels[u] == c))
	}
	return links
}

// linksToTwo is linksTo for two clusters in one pass.
func linksToTwo[L narrow](row []ghost.Cell, weights []weight, labels []L, a, b L) (linksA, linksB weight) {
	for i, u := range row {
		l, w := labels[u], weight(1)
		if weights != nil {
			w = weights[i]
		}
		linksA, linksB = linksA+w&-weight(mem.Bit(l == a)), linksB+w&-weight(mem.Bit(l == b))
	}
	return linksA, linksB
}
