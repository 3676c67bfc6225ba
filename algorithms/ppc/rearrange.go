package ppc

import (
	"pgem/algorithms/internal/bisect"
	"pgem/internal/base/mem"
)

// rearranger is the paper's REARRANGE-VERTICES: a vertex changes sides, once at most, if that
// raises modularity.
type rearranger struct {
	second []uint8 // 1 for a vertex on the second side
	moved  []bool
	// surplus is the weight of a vertex's edges to the second side less that to the first.
	surplus []weight
}

// maxPasses keeps the time linear. Later passes would move hardly any vertex.
const maxPasses = 8

// run returns the improved cut and its gain. The given cut must gain, so that no move can
// empty a side.
func (r *rearranger) run(t *bisect.Task, cut bisect.Cut) (bisect.Cut, float64) {
	volumes, between := r.load(t.Part, cut)
	for pass, changed := 0, true; changed && pass < maxPasses; pass++ {
		changed = false
		for v, degree := range t.Degrees {
			from := r.second[v] & 1
			cutDrop := r.surplus[v] * weight(1-2*int(from))
			if !t.MoveGains(degree, cutDrop, volumes[1-from]-volumes[from]) || r.moved[v] {
				continue
			}
			volumes[from], volumes[1-from], between = volumes[from]-degree, volumes[1-from]+degree, between-cutDrop
			r.move(t.Part, index(v))
			changed = true
		}
	}

	var first int64
	for _, side := range r.second {
		first += int64(1 - side)
	}
	return bisect.Cut{Second: r.second, First: first}, t.Gain(volumes[0], between)
}

// load sets up a cut, and returns the volumes of its sides and the weight between them.
func (r *rearranger) load(p *bisect.Part, cut bisect.Cut) (volumes [2]weight, between weight) {
	n := len(cut.Second)
	r.second, r.moved, r.surplus = mem.Resize(r.second, n), mem.Resize(r.moved, n), mem.Resize(r.surplus, n)
	clear(r.moved)
	second := r.second
	copy(second, cut.Second)
	for v := range p.Rows() {
		toSecond := p.ToSecond(v, second)
		r.surplus[v] = 2*toSecond - p.InnerDegree(v)
		volumes[second[v]] += p.Degrees[v]
		between += toSecond * weight(1-second[v])
	}
	return volumes, between
}

func (r *rearranger) move(p *bisect.Part, v index) {
	change := 2 - 4*weight(r.second[v])
	r.second[v], r.moved[v] = 1-r.second[v], true
	row, weights := p.Row(v)
	for i, u := range row {
		if weights == nil {
			r.surplus[u] += change
		} else {
			r.surplus[u] += change * weights[i]
		}
	}
}
