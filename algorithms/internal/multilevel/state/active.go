package state

import (
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// ActiveSet says which vertices a refiner has to look at again.
//
// A vertex's margin is a bound on its gain: the weight of links that its neighbours' moves must
// shift before another block can overtake its own. It is active once that is used up. Moves are
// charged to their neighbours' cells, and Update takes the charges to the owners.
type ActiveSet struct {
	g      *ghost.Graph
	margin []weight // by Local

	// With many ranks few cells are charged twice, and there are many to each owned vertex. So the
	// charges start as a list, and take an array by cell only when that is too long.
	listed    []charge
	byCell    []weight
	summed    bool // byCell may hold something
	suspended bool
	elsewhere []ghost.Cell
	owners    *ghost.Backchannel[weight]
}

type charge struct {
	cell ghost.Cell
	by   int32
}

const (
	// active is the margin of an active vertex.
	active weight = -1
	// cellsPerCharge bounds the list, which costs more to deliver than its share of the array.
	cellsPerCharge = 8
)

func newActiveSet(g *ghost.Graph) ActiveSet {
	s := ActiveSet{g: g, margin: mem.Make[weight](int(g.Owned())), owners: ghost.NewBackchannel[weight](g)}
	s.ActivateAll()
	return s
}

// Has reports whether v is active.
func (s *ActiveSet) Has(v local) bool { return s.margin[v] < 0 }

// Margin is negative for an active vertex.
func (s *ActiveSet) Margin(v local) partition.Weight { return s.margin[v] }

// Settle takes out of the set a vertex that stays in its block, with the given lead over the
// strongest other. If it has no lead, any move next to it makes it active again.
func (s *ActiveSet) Settle(v local, lead weight) { s.margin[v] = max(0, lead) }

// Activate puts a vertex into the set.
func (s *ActiveSet) Activate(v local) { s.margin[v] = active }

// ActivateAll puts every vertex into the set.
func (s *ActiveSet) ActivateAll() { fill(s.reset(), active) }

// reset forgets the moves so far, and returns the margins to be set anew.
func (s *ActiveSet) reset() []weight {
	if s.summed {
		clear(s.byCell)
	}
	s.listed, s.summed = s.listed[:0], false
	return s.margin
}

// Suspend spares moves the charging of their neighbours, until resume activates all vertices.
func (s *ActiveSet) Suspend() (resume func()) {
	before := s.suspended
	s.suspended = true
	return func() {
		s.suspended = before
		s.ActivateAll()
	}
}

func (s *ActiveSet) canList(charges int) bool {
	// The array would also be a pass over all ghosts, which may be many for each owned vertex.
	return s.byCell == nil && len(s.listed)+charges < max(s.g.Cells()/cellsPerCharge, s.g.Cells()/2-int(s.g.Owned()))
}

func (s *ActiveSet) chargesByCell() []weight {
	if s.byCell == nil {
		s.byCell = mem.Make[weight](s.g.Cells())
	}
	s.summed = true
	return s.byCell
}

// Update takes the moves since the last call off their neighbours' margins. Collective.
func (s *ActiveSet) Update() {
	deduct := func(v local, by weight) { s.margin[v] = max(active, s.margin[v]-by) }
	s.owners.Expect(len(s.listed))
	for _, c := range s.listed {
		s.owners.Send(c.cell, weight(c.by))
	}
	if s.summed {
		for v := range s.g.Owned() {
			if cell := s.g.Cell(v); s.byCell[cell] != 0 {
				deduct(v, s.byCell[cell])
				s.byCell[cell] = 0
			}
		}
	}
	if s.summed && s.g.Comm().Size() > 1 {
		for cell, by := range s.byCell {
			if by != 0 {
				s.owners.Send(ghost.Cell(cell), by)
				s.byCell[cell] = 0
			}
		}
	}
	s.listed, s.summed = s.listed[:0], false
	for _, notes := range s.owners.Receive() {
		for _, note := range notes {
			deduct(note.To, note.Value)
		}
	}
}
