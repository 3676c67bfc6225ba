package ghost

import (
	"pgem/internal/dense"
	"pgem/partition"
)

// cellTable numbers the vertices that a rank knows. A vertex's entry is its place in index.
//
// A rank that owns a range with few cut arcs leaves that range out, so that the tables follow its
// ghosts alone. The entries from gap on then belong to the cells after the range.
type cellTable struct {
	index       *dense.Index
	gap, inside Cell             // the range's first cell and its length, which may be 0
	first       partition.Vertex // of the range
}

func (t *cellTable) holds(cell Cell) bool { return cell-t.gap < t.inside }

func (t *cellTable) cellOf(entry Cell) Cell {
	if entry >= t.gap {
		entry += t.inside
	}
	return entry
}

func (t *cellTable) entryOf(cell Cell) Cell {
	if cell >= t.gap {
		cell -= t.inside
	}
	return cell
}

func (t *cellTable) find(v partition.Vertex) (Cell, bool) {
	if uint64(v-t.first) < uint64(t.inside) {
		return t.gap + Cell(v-t.first), true
	}
	entry, found := t.index.Find(v)
	return t.cellOf(Cell(entry)), found
}

// resolveAll gives every cell an entry.
func resolveAll[R rankID, T partition.ID](g *Graph, neighbors []T) *rankTables[R] {
	own := make([]T, len(g.own))
	for v := range own {
		own[v] = T(g.Vertex(partition.Local(v)))
	}
	index := dense.NewUnlisted(g.Vertices(), own, neighbors)
	g.cells = &cellTable{index: index}
	dense.Translate(index, g.own, own)
	dense.Translate(index, g.adjacent, neighbors)
	owners := findOwners[R](g.Layout, index)
	mirrors := newMirrorBuilder(g, owners, len(g.own))
	for v := range g.Owned() {
		mirrors.add(v, g.Neighbors(v))
	}
	return &rankTables[R]{owners, mirrors.table()}
}

// resolveAroundRange gives only the ghosts an entry.
func resolveAroundRange[R rankID, T partition.ID](g *Graph, neighbors []T, cut int64) *rankTables[R] {
	first, inside := T(g.Vertex(0)), T(g.Owned())
	ghosts := make([]T, 0, cut)
	for _, id := range neighbors {
		if id-first >= inside {
			ghosts = append(ghosts, id)
		}
	}
	t := &cellTable{index: dense.NewUnlisted(g.Vertices(), ghosts), inside: Cell(inside), first: g.Vertex(0)}
	below, _ := t.index.Find(t.first)
	t.gap = Cell(below)
	g.cells = t

	owners := findOwners[R](g.Layout, t.index)
	mirrors := newMirrorBuilder(g, owners, min(len(g.own), len(ghosts)))
	var entries []Cell
	for v := range g.Owned() {
		g.own[v], entries = t.gap+Cell(v), entries[:0]
		row := g.Neighbors(v)
		for i, id := range neighbors[g.offsets[v]:][:len(row)] {
			if id-first < inside {
				row[i] = t.gap + Cell(id-first)
				continue
			}
			entry, _ := t.index.Find(partition.Vertex(id))
			row[i], entries = t.cellOf(Cell(entry)), append(entries, Cell(entry))
		}
		if len(entries) > 0 {
			mirrors.add(v, entries)
		}
	}
	return &rankTables[R]{owners, mirrors.table()}
}
