package state

import (
	"errors"
	"fmt"
	"slices"

	"pgem/comm"
	"pgem/ghost"
)

// Check panics unless p is valid after the named stage. It does nothing without the build tag
// debug. Collective.
func (p *Partition[B]) Check(stage string) {
	if debug {
		if err := p.Validate(); err != nil {
			panic(fmt.Sprintf("after %s on %d vertices: %v", stage, p.Vertices(), err))
		}
	}
}

// Validate returns an error unless ghost cells agree with their owners, volumes with the rows, and
// the sums of the blocks with a recount. Sums pass from level to level, so the last also shows
// that no weight was lost on the way. Collective.
func (p *Partition[B]) Validate() error {
	var err error
	for v := range p.Owned() {
		if p.Volume[v] != p.Degree(v)+p.LoopAt(v) || p.BlockOf(v) > p.None {
			err = fmt.Errorf("vertex %d has volume %d, edges of %d, a loop of %d and block %d", p.Vertex(v), p.Volume[v], p.Degree(v), p.LoopAt(v), p.BlockOf(v))
		}
	}
	if !slices.Equal(p.Labels, ghost.Spread(p.Graph, ghost.Owned(p.Graph, p.Labels))) {
		err = errors.Join(err, errors.New("a ghost cell disagrees with its owner"))
	}
	if err = comm.Agree(p.Comm(), err); err != nil {
		return err
	}
	recounted := newBlocks(p.Blocks.Goal)
	recounted.set(p.count(make([]weight, p.Owned())))
	if !slices.Equal(recounted.table, p.Blocks.table) || !slices.Equal(recounted.Terms, p.Blocks.Terms) {
		err = fmt.Errorf("the blocks have the sums %.200s, but a recount gives %.200s", fmt.Sprint(p.Blocks.table), fmt.Sprint(recounted.table))
	}
	return comm.Agree(p.Comm(), err)
}
