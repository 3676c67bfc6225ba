package eslrw

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/bisect"
	"pgem/internal/base/mem"
)

// ranking lists the vertices of a part by falling value, and those that the walk has not reached
// by their distance from it.
type ranking struct {
	entries []entry
	order   []index
	passed  []uint8 // 1 once the sweep has passed a vertex
}

type entry struct {
	value  float64
	vertex index
}

func (r *ranking) sort(p *bisect.Part, values []float64) {
	n := len(values)
	r.entries, r.order, r.passed = mem.Resize(r.entries, n), mem.Resize(r.order, n), mem.Resize(r.passed, n)
	r.entries, r.order = r.entries[:0], r.order[:0]
	for v, value := range values {
		if r.passed[v] = uint8(mem.Bit(value > 0)); value > 0 {
			r.entries = append(r.entries, entry{value, index(v)})
		}
	}
	slices.SortFunc(r.entries, func(a, b entry) int {
		if a.value == b.value {
			return cmp.Compare(a.vertex, b.vertex)
		}
		return 1 - 2*mem.Bit(a.value > b.value)
	})
	for _, e := range r.entries {
		r.order = append(r.order, e.vertex)
	}
	r.addUnreached(p)
	clear(r.passed)
}

// addUnreached lets a mesh or a road network, of which a walk sees a small patch, be cut in the
// middle. Splitting off one patch at a time would be slow, and would end too soon.
func (r *ranking) addUnreached(p *bisect.Part) {
	for next := 0; next < len(r.order) && len(r.order) < len(r.passed); next++ {
		row, _ := p.Row(r.order[next])
		for _, u := range row {
			if r.passed[u] == 0 {
				r.order, r.passed[u] = append(r.order, u), 1
			}
		}
	}
	for v, listed := range r.passed {
		if listed == 0 {
			r.order = append(r.order, index(v))
		}
	}
}

// pass moves the sweep over v, and returns v's degree within the part and the weight of its
// edges to the vertices passed before.
func (r *ranking) pass(p *bisect.Part, v index) (degree, back weight) {
	r.passed[v] = 1
	row, weights := p.Row(v)
	if weights == nil {
		for _, u := range row {
			back += weight(r.passed[u])
		}
	}
	for i, w := range weights {
		back += w * weight(r.passed[row[i]])
	}
	return p.InnerDegree(v), back
}

// candidate is a cut that passes the modularity test.
type candidate struct {
	first       int
	gain, merit float64
}

// whisker is the share of a ranking's greatest gain below which a cut by conductance has to wait.
// Social graphs have thousands of tiny, nearly detached groups, and each would cost a whole walk.
const whisker = 1.0 / 6

// bestCut returns the best cut of the ranking among those that pass the modularity test. The
// largest gap of all mostly follows the start vertex, and would end the method at once.
// Vertices that the walk gave one value are never parted.
func (s *splitter) bestCut(t *bisect.Task, values []float64) bisect.Cut {
	r := &s.ranking
	r.sort(t.Part, values)
	volume, innerVolume := t.Volume(), weight(0)
	for v := range t.Size() {
		innerVolume += t.InnerDegree(v)
	}
	s.candidates = s.candidates[:0]
	var greatest float64
	var side, innerSide, cut weight
	for i, v := range r.order[:len(r.order)-1] {
		t.LookAhead(r.order, i)
		degree, back := r.pass(t.Part, v)
		side, innerSide, cut = side+t.Degrees[v], innerSide+degree, cut+degree-2*back
		gain, merit := t.Gain(side, volume-side, cut), values[v]-values[r.order[i+1]]
		if merit == 0 && (values[v] > 0 || s.Cut == Gap) || !s.passes(t, gain) {
			continue
		}
		if s.Cut == Conductance {
			merit = -float64(cut)/float64(max(1, innerSide)) - float64(cut)/float64(max(1, innerVolume-innerSide))
		}
		s.candidates = append(s.candidates, candidate{i + 1, gain, merit})
		greatest = max(greatest, gain)
	}
	var best candidate
	for _, o := range s.candidates {
		if (s.Cut == Gap || o.gain >= whisker*greatest) && (best.first == 0 || o.merit > best.merit) {
			best = o
		}
	}
	return bisect.Cut{Order: r.order, First: best.first}
}
