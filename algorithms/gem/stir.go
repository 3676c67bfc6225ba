package gem

import (
	"pgem/ghost"
	"pgem/internal/base/mem"
)

// stir adds up what moves have done to the leads of their neighbours, until it is taken to
// the owners. With many ranks few cells are stirred twice, and there are many to each owned
// vertex, so it starts as a list and takes an array by cell only when that is too long.
type stir struct {
	g      *ghost.Graph
	listed []jolt
	sums   []weight // by cell, or nil
	summed bool     // sums may hold something
	// ignored is set while every vertex is going to be woken anyway.
	ignored bool
	owners  *ghost.Backchannel[weight]
}

type jolt struct {
	cell ghost.Cell
	by   int32
}

// cellsPerJolt bounds the list, which costs more to deliver than its share of the array.
const cellsPerJolt = 8

func newStir(g *ghost.Graph) stir { return stir{g: g, owners: ghost.NewBackchannel[weight](g)} }

func (s *stir) canList(jolts int) bool {
	return s.sums == nil && len(s.listed)+jolts < s.g.Cells()/cellsPerJolt
}

func (s *stir) list(cell ghost.Cell, by weight) { s.listed = append(s.listed, jolt{cell, int32(by)}) }

// byCell returns the array to add to.
func (s *stir) byCell() []weight {
	if s.sums == nil {
		s.sums = mem.Make[weight](s.g.Cells())
	}
	s.summed = true
	return s.sums
}

// discard forgets the moves so far, for when every slack has been set anew.
func (s *stir) discard() {
	if s.summed {
		clear(s.sums)
	}
	s.listed, s.summed = s.listed[:0], false
}

// ignore stops the adding up until resume is called.
func (s *stir) ignore() (resume func()) {
	before := s.ignored
	s.ignored = true
	return func() { s.ignored = before }
}

// drain calls stirred for what all ranks hold for the owned vertices, perhaps in several
// parts for one vertex. Collective.
func (s *stir) drain(stirred func(v local, by weight)) {
	s.owners.Expect(len(s.listed))
	for _, j := range s.listed {
		s.owners.Send(j.cell, weight(j.by))
	}
	if s.summed {
		for v := range s.g.Owned() {
			if cell := s.g.Cell(v); s.sums[cell] != 0 {
				stirred(v, s.sums[cell])
				s.sums[cell] = 0
			}
		}
	}
	if s.summed && s.g.Comm().Size() > 1 {
		for cell, by := range s.sums {
			if by != 0 {
				s.owners.Send(ghost.Cell(cell), by)
				s.sums[cell] = 0
			}
		}
	}
	s.listed, s.summed = s.listed[:0], false
	for _, notes := range s.owners.Receive() {
		for _, note := range notes {
			stirred(note.To, note.Value)
		}
	}
}
