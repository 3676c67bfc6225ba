package eslrw

import (
	"math"

	"pgem/algorithms/internal/bisect"
	"pgem/internal/base/mem"
)

// walk is the lazy walk of the paper's Equation 10, from p = 1 at the start and 0 elsewhere:
//
//	p'(i) = α p(i) + (1−α) Σ_j w(i,j) p(j) / d(i).
//
// Rows have one order at any rank count, and every product is rounded before it is added, so
// the values are the same everywhere, bit for bit.
type walk struct {
	values, next []float64
	onward       []float64 // (1−α)/d of this member's vertices
}

// run returns the values at the early stop, valid until the next call. Collective among the team.
func (w *walk) run(t *bisect.Task, start []index, steps int, o Options) []float64 {
	n := int(t.Size())
	from, to := t.Team.Share(t.Part)
	w.values, w.next, w.onward = mem.Resize(w.values, n), mem.Resize(w.next, n), mem.Resize(w.onward, int(to-from))
	for v := from; v < to; v++ {
		w.onward[v-from] = (1 - o.Laziness) / float64(max(1, t.InnerDegree(v)))
	}
	clear(w.values)
	for _, v := range start {
		w.values[v] = 1
	}
	for range steps {
		own := w.next[:to-from]
		w.step(t.Part, from, o.Laziness, own)
		w.values, w.next = bisect.Gather(t.Team, own), w.values
		if settled(w.next, w.values, o.Tolerance) {
			break
		}
	}
	return w.values
}

// step computes the next values of the vertices from a given one on.
func (w *walk) step(p *bisect.Part, from index, laziness float64, next []float64) {
	values := w.values
	for i := range next {
		v := from + index(i)
		var sum float64
		if row, weights := p.Row(v); weights == nil {
			sum = sumOver(values, row)
		} else {
			for j, u := range row {
				sum += float64(float64(weights[j]) * values[u])
			}
		}
		next[i] = float64(laziness*values[v]) + float64(w.onward[i]*sum)
	}
}

// sumOver keeps two sums, since an addition has to wait for the one before it.
func sumOver(values []float64, row []index) float64 {
	var even, odd float64
	for ; len(row) >= 2; row = row[2:] {
		even += values[row[0]]
		odd += values[row[1]]
	}
	if len(row) > 0 {
		even += values[row[0]]
	}
	return even + odd
}

// settled is the early stop.
func settled(before, after []float64, tolerance float64) bool {
	var change, largest float64
	for v, value := range after {
		if value > largest {
			largest = value
		}
		if d := math.Abs(value - before[v]); d > change {
			change = d
		}
	}
	return change <= tolerance*largest
}
