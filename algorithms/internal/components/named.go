package components

import (
	"math"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/base/pages"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

const (
	// searchedDegree is the mean degree from which a search reaches most of a community in a few steps.
	searchedDegree = 16
	// The search takes up to outwardSteps, over one arc in outwardShare of all.
	outwardSteps, outwardShare = 4, 64
	// Up to inwardSteps follow, until at most one vertex in missedShare is missed.
	inwardSteps, missedShare = 3, 64
)

// FindNamed is Find for labels that are the least vertex that has them, and are indexed by Local. It is
// quicker on a dense graph if most labels are one piece. Collective.
//
// It searches from those least vertices, outwards and then inwards as a direction-optimizing
// breadth-first search does. Only the vertices that this misses need their whole rows read.
func FindNamed(g *ghost.Graph, labels []partition.Vertex) []partition.Vertex {
	if g.Vertices() <= math.MaxInt32 {
		return findNamed[uint32](g, labels)
	}
	return findNamed[uint64](g, labels)
}

// findNamed works on marks. A mark is twice a cell's label, plus 1 if the search has missed the cell.
func findNamed[T partition.ID](g *ghost.Graph, labels []partition.Vertex) []partition.Vertex {
	marks := mem.Make[T](g.Cells())
	for v, label := range labels {
		marks[g.Cell(partition.Local(v))] = T(2*label + 1)
	}
	dense := 2*g.Edges() >= searchedDegree*g.Vertices()
	if dense {
		searchOutwards(g, marks)
	}
	ghost.Share(g, marks)
	if dense {
		if missed, few := searchInwards(g, marks); few {
			return joinMissed(g, marks, missed)
		}
		for cell := range marks {
			marks[cell] |= 1
		}
	}
	return Find(g, marks)
}

// searchOutwards marks the owned vertices that are near their label's vertex. Collective.
func searchOutwards[T partition.ID](g *ghost.Graph, marks []T) {
	var frontier []partition.Local
	for v := range g.Owned() {
		if cell := g.Cell(v); marks[cell]/2 == T(g.Vertex(v)) {
			marks[cell]--
			frontier = append(frontier, v)
		}
	}
	owners, sent := ghost.NewBackchannel[T](g), int64(0)
	for range outwardSteps {
		arcs := int64(0)
		for _, v := range frontier {
			arcs += int64(len(g.Neighbors(v)))
		}
		arcs = max(1, comm.Sum(g.Comm(), arcs)[0])
		// The step that would exceed the share follows a part of each row. Which part changes no result.
		part := min(1, float64(2*g.Edges()/outwardShare-sent)/float64(arcs))
		for _, v := range frontier {
			row := g.Neighbors(v)
			for _, u := range row[:int(part*float64(len(row)))] {
				owners.Send(u, marks[g.Cell(v)])
			}
		}
		frontier = frontier[:0]
		for _, notes := range owners.Receive() {
			for _, note := range notes {
				if mark := &marks[g.Cell(note.To)]; *mark == note.Value+1 {
					*mark, frontier = note.Value, append(frontier, note.To)
				}
			}
		}
		if sent += arcs; part < 1 {
			break
		}
	}
}

// searchInwards marks the vertices that have a marked neighbour. It returns the owned ones that
// are still missed, and whether these are few on all ranks together. Collective.
func searchInwards[T partition.ID](g *ghost.Graph, marks []T) (missed []partition.Local, few bool) {
	missed = pages.Untouched[partition.Local](int(g.Owned()))
	for v := range g.Owned() {
		if marks[g.Cell(v)]&1 != 0 {
			missed = append(missed, v)
		}
	}
	news := ghost.NewChannel[T](g)
	for range inwardSteps {
		still := missed[:0]
		for i, v := range missed {
			if i+prefetch.Ahead < len(missed) {
				prefetch.Start(g.Neighbors(missed[i+prefetch.Ahead]))
			}
			if self := g.Cell(v); hasMark(g.Neighbors(v), marks, marks[self]-1) {
				marks[self]--
			} else {
				still = append(still, v)
			}
		}
		missed = still
		left := comm.Sum(g.Comm(), int64(len(missed)))[0]
		if left > g.Vertices()/2 {
			break
		}
		// It takes less to say which are still missed.
		for cell := range marks {
			marks[cell] &^= 1
		}
		for _, v := range missed {
			news.Set(v, marks[g.Cell(v)]+1)
		}
		if news.Flush(marks); left <= g.Vertices()/missedShare {
			return missed, true
		}
	}
	return nil, false
}

func hasMark[T partition.ID](row []ghost.Cell, marks []T, mark T) bool {
	for _, u := range row {
		if marks[u] == mark {
			return true
		}
	}
	return false
}

// joinMissed returns what Find does, from the arcs of the missed vertices. Collective.
func joinMissed[T partition.ID](g *ghost.Graph, marks []T, missed []partition.Local) []partition.Vertex {
	var links []link[T]
	names := mem.Make[T](int(g.Owned()))
	for v := range g.Owned() {
		names[v] = marks[g.Cell(v)] / 2
	}
	for _, v := range missed {
		mark, row := marks[g.Cell(v)], g.Neighbors(v)
		if names[v] = T(g.Vertex(v)); hasMark(row, marks, mark-1) {
			links = append(links, link[T]{names[v], mark / 2})
			continue
		}
		for _, u := range row {
			if marks[u] == mark {
				links = append(links, link[T]{names[v], T(g.VertexAt(u))})
			}
		}
	}
	resolve(g, links, names, gatheredLinks)
	least := mem.Make[partition.Vertex](len(names))
	for v, name := range names {
		least[v] = partition.Vertex(name)
	}
	return least
}
