package bisect

import (
	"pgem/algorithms/internal/components"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/partition"
)

type rearranger struct {
	task    *Task
	cells   []uint8
	second  []uint8 // the rows' cells
	volumes [2]partition.Weight
	moved   partition.Weight // by this rank in the current batch
	// surplus is the weight of a vertex's edges to the second side less that to the first.
	surplus  []partition.Weight
	deposits *deposits
}

// The passes end after maxPasses, or once one has moved a negligible share of the volume.
const maxPasses, negligible = 8, 1 << 12

// Rearrange moves vertices across a cut while that raises modularity, and then the fragments that the cut
// has parted from their side. The given cut must gain. It returns one that gains no less, and its gain.
// Collective among the team.
func Rearrange(t *Task, cut Cut) (Cut, float64) {
	r := newRearranger(t, cut)
	_, before := r.weigh()
	for pass, moved := 0, t.Volume; moved > t.Volume/negligible && pass < maxPasses; pass++ {
		moved = 0
		// All moves of a batch go one way, so that neighbours cannot swap sides.
		for from := range uint8(2) {
			for v, side := range r.second {
				if mem.Bit(side == from)&mem.Bit(r.gains(from, sign(from)*r.surplus[v], t.Degrees[v])) == 1 {
					r.move(Index(v))
				}
			}
			moved += r.announce(from)
		}
	}
	r.moveFragments()
	// The moves of a batch all go by the volumes from before it, so together they can lose.
	if first, after := r.weigh(); after > before {
		return Cut{r.second, first}, after
	}
	return cut, before
}

func sign(side uint8) partition.Weight { return 1 - 2*partition.Weight(side) }

func (r *rearranger) gains(from uint8, cutDrop, volume partition.Weight) bool {
	return r.task.MoveGains(volume, cutDrop, sign(from)*(r.volumes[1]-r.volumes[0]))
}

func newRearranger(t *Task, cut Cut) *rearranger {
	r := &rearranger{task: t, cells: mem.Make[uint8](t.Graph.Cells()), surplus: mem.Make[partition.Weight](int(t.Rows())), deposits: newDeposits(t.Part)}
	r.second = Own(t.Part, r.cells)
	copy(r.second, cut.Second)
	ghost.Share(t.Graph, r.cells)
	for v := range t.Rows() {
		r.surplus[v] = 2*t.ToSecond(v, r.cells) - t.InnerDegree(v)
	}
	return r
}

func (r *rearranger) move(v Index) {
	r.second[v], r.moved = 1-r.second[v], r.moved+r.task.Degrees[v]
	row, weights := r.task.Row(v)
	if weights == nil {
		r.deposits.add(row, 1)
	}
	for i, w := range weights {
		r.deposits.add(row[i:i+1], int64(w))
	}
}

// announce ends a batch of moves from one side, and returns their volume. Collective among the team.
func (r *rearranger) announce(from uint8) partition.Weight {
	moved := comm.Sum(r.task.Team(), r.moved)[0]
	if r.moved = 0; moved == 0 {
		return 0
	}
	for _, each := range r.deposits.deliver() {
		r.surplus[each.row] += 2 * sign(from) * partition.Weight(each.amount)
	}
	r.volumes[from], r.volumes[1-from] = r.volumes[from]-moved, r.volumes[1-from]+moved
	return moved
}

// moveFragments moves the light components of each side, whose vertices hold each other back. Collective among the team.
func (r *rearranger) moveFragments() {
	t := r.task
	ghost.Share(t.Graph, r.cells)
	c := addUp(t.Part, components.Find(t.Graph, r.cells), r.border)
	for i := range c.list {
		each := &c.list[i]
		v, _ := t.RowOf(int64(each.name))
		each.side = r.second[v] ^ uint8(mem.Bit(!c.isHeavy(*each) && each.border > 0 && r.gains(r.second[v], each.border, each.volume)))
	}
	wanted, _ := c.cutBySides()
	for from := range uint8(2) {
		for v, side := range wanted.Second {
			if r.second[v] == from && side != from {
				r.move(Index(v))
			}
		}
		r.announce(from)
	}
}

// border is the weight of v's edges across the cut.
func (r *rearranger) border(v Index) partition.Weight {
	return (r.task.InnerDegree(v) + sign(r.second[v])*r.surplus[v]) / 2
}

// weigh sets the volumes, and returns the size of the first side and the cut's gain. Collective among the team.
func (r *rearranger) weigh() (first int64, gain float64) {
	t := r.task
	var size, volume, cut partition.Weight
	for v, side := range r.second {
		isFirst := partition.Weight(1 - side)
		size, volume, cut = size+isFirst, volume+isFirst*t.Degrees[v], cut+isFirst*r.border(Index(v))
	}
	sums := comm.Sum(t.Team(), size, volume, cut)
	r.volumes = [2]partition.Weight{sums[1], t.Volume - sums[1]}
	return int64(sums[0]), t.Gain(r.volumes[0], sums[2])
}
