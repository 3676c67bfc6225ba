package bisect

import (
	"pgem/ghost"
	"pgem/internal/base/mem"
)

// deposits adds up positive amounts for the vertices of a part, so that a rank sends one message for
// each ghost, and so that the order of their arrival does not matter.
type deposits struct {
	part    *Part
	byCell  []int64 // all 0 between deliveries
	touched []Index // cells, of which the first count are in use
	count   int
	mail    *ghost.Backchannel[int64]
	arrived []deposit
}

type deposit struct {
	row    Index
	amount int64
}

func newDeposits(p *Part) *deposits {
	cells := p.Graph.Cells()
	return &deposits{part: p, byCell: mem.Make[int64](cells), touched: mem.Make[Index](cells + 1), mail: ghost.NewBackchannel[int64](p.Graph)}
}

// add gives each of the cells the amount.
func (d *deposits) add(cells []Index, amount int64) {
	byCell, touched, count := d.byCell, d.touched, d.count
	for _, cell := range cells {
		before := byCell[cell]
		byCell[cell], touched[count] = before+amount, cell
		count += mem.Bit(before == 0)
	}
	d.count = count
}

// deliver returns what all ranks have added for this rank's rows, valid until the next call.
// Collective among the team.
func (d *deposits) deliver() []deposit {
	p := d.part
	if p.Team().Size() > 1 {
		kept := 0
		for _, cell := range d.touched[:d.count] {
			if cell-p.firstCell < p.Rows() {
				d.touched[kept], kept = cell, kept+1
				continue
			}
			d.mail.Send(ghost.Cell(cell), d.byCell[cell])
			d.byCell[cell] = 0
		}
		d.count = kept
		for _, list := range d.mail.Receive() {
			for _, each := range list {
				d.add([]Index{p.firstCell + Index(each.To)}, each.Value)
			}
		}
	}
	d.arrived = mem.Resize(d.arrived, d.count)
	for i, cell := range d.touched[:d.count] {
		d.arrived[i], d.byCell[cell] = deposit{cell - p.firstCell, d.byCell[cell]}, 0
	}
	d.count = 0
	return d.arrived
}
