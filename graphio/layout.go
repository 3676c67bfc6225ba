package graphio

import (
	"fmt"

	"pgem/comm"
	"pgem/graphio/internal/arrange"
)

// Layout names the way in which Read shares the vertices among the ranks.
type Layout string

// The layouts. The empty one is Scattered.
const (
	// Scattered gives each rank a random slice, as partition.NewLayout does.
	Scattered Layout = "scattered"
	// Ranges gives each rank consecutive vertices, with an equal share of the arcs.
	Ranges Layout = "ranges"
	// Auto is Ranges if that at least halves the ghosts of every rank, and otherwise Scattered.
	Auto Layout = "auto"
)

func (l Layout) check() error {
	switch l {
	case "", Scattered, Ranges, Auto:
		return nil
	}
	return fmt.Errorf("--layout must be %s, %s or %s, not %q", Auto, Scattered, Ranges, l)
}

// arrange moves a graph that was built scattered to the wanted layout. Collective.
func (g *Graph) arrange(c comm.Comm, wanted Layout) error {
	if wanted != Ranges && (wanted != Auto || !arrange.HasLocality(c, g.Slice)) {
		return nil
	}
	ranges, err := arrange.Balanced(c, g.Slice)
	switch {
	case err != nil && wanted == Auto: // a range has too many vertices
		return nil
	case err != nil:
		return fmt.Errorf("%s: %w", g.source, err)
	case c.Size() == 1:
		g.Slice.Layout, g.ids.Layout = ranges, ranges
		return nil
	}
	move := arrange.NewMove(c, g.Slice, ranges, g.tuning.minMoveArcs)
	move.Slice(g.Slice)
	g.ids.Move(move)
	return nil
}
