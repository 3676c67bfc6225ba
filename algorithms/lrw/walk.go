package lrw

import (
	"pgem/algorithms/internal/rowcache"
	"pgem/internal/base/mem"
	"pgem/internal/base/power"
)

// mass is a probability in fixed point. Sums of integers do not depend on the order of their
// terms, so neither the order within a row nor the numbering of slots can change a walk.
type mass uint32

const certain = 1 << 31

// entry is a non-zero element of a walk's vector.
type entry struct {
	slot rowcache.Slot
	mass mass
}

// walker takes the steps of Algorithm 1, for one walk at a time. A walk returns to the same
// few rows and sums at every step, so running it to its end keeps them in the processor's cache.
type walker struct {
	cache    *rowcache.Cache
	weighted bool
	options  Options
	powers   *power.Table // nil for squares
	// inflatedFloor is the share of the largest mass that inflates to ε times the largest.
	inflatedFloor float64

	longest      uint32 // the most arcs of a row that the present walk spreads
	vector, next []entry
	sources      []source
	sums         []mass // by slot; all zero between steps
	touched      []rowcache.Slot
	levels       [levels]level
}

func newWalker(cache *rowcache.Cache, weighted bool, o Options) *walker {
	w := &walker{
		cache: cache, weighted: weighted, options: o,
		inflatedFloor: power.Of(o.Epsilon, 1/o.Inflation),
	}
	if o.Inflation != 2 {
		w.powers = power.NewTable(o.Inflation)
	}
	return w
}

// advance steps the vector until the walk ends or needs a row that is not at hand. It takes
// and returns the number of steps so far.
func (w *walker) advance(steps int) (taken int, ended bool) {
	if len(w.sums) < w.cache.Slots() {
		w.sums = mem.Make[mass](w.cache.Slots() + w.cache.Slots()/8)
	}
	for ; steps < w.options.MaxSteps; steps++ {
		if !w.findSources() {
			return steps, false
		}
		if !w.step() {
			break
		}
	}
	return steps, true
}

// step reports whether the walk goes on. One that has nowhere to go keeps its vector.
func (w *walker) step() bool {
	touched, largest := w.spread(w.chooseSources())
	floor := float64(largest) * w.inflatedFloor
	if w.options.Preset == Paper {
		floor = w.options.Epsilon * certain
	}
	if w.next = collect(w.next, w.sums, touched, max(1, mass(floor))); len(w.next) == 0 {
		return false
	}
	change, length := w.replaceVector(w.inflate(largest))
	if w.options.Preset == Paper {
		length = certain * certain
	}
	return float64(change) >= w.options.Xi*w.options.Xi*float64(length)
}

// spread adds what the sources pass to their neighbours into sums. It returns the slots that
// got something, some perhaps twice, and the largest sum.
func (w *walker) spread(sources []source, arcs int) (touched []rowcache.Slot, largest mass) {
	w.touched = mem.Resize(w.touched, arcs+len(sources)+1)
	count := 0
	for _, s := range sources {
		moving, neighbors := s.mass, w.cache.Neighbors(s.row)
		if w.options.Walk == Loops || s.row.Arcs == 0 {
			staying := s.mass / mass(s.row.Arcs+1)
			count, largest = scatter(w.sums, w.touched, count, largest, []rowcache.Slot{s.slot}, staying)
			moving = staying * mass(s.row.Arcs)
		}
		switch {
		case s.row.Arcs == 0:
		case w.weighted:
			weights, degree := w.cache.Weights(s.row)
			count, largest = scatterWeighted(w.sums, w.touched, count, largest, neighbors, weights, float64(moving)/float64(degree))
		default:
			count, largest = scatter(w.sums, w.touched, count, largest, neighbors, moving/mass(s.row.Arcs))
		}
	}
	return w.touched[:count], largest
}

// inflate raises the masses in next to the power r, scaled so that the largest is certain,
// and returns their sum.
func (w *walker) inflate(largest mass) (total int64) {
	next, scale := w.next, 1/float64(largest)
	for i := range next {
		x := float64(next[i].mass) * scale
		if w.powers == nil {
			x *= x
		} else {
			x = w.powers.Of(x)
		}
		next[i].mass = mass(int64(x * certain))
		total += int64(next[i].mass)
	}
	return total
}

// replaceVector normalises next, averages it with the vector if the walk does so, prunes it and
// makes it the vector. It returns the squares of the distance that it moved and of its length.
func (w *walker) replaceVector(total int64) (change, length uint64) {
	sums, next := w.sums, w.next
	halving := uint(mem.Bit(w.options.Walk == Averaged))
	keep, scale := mass(halving), uint64(certain<<32)>>halving/uint64(total)
	for _, e := range w.vector {
		sums[e.slot] = e.mass
	}
	var largest mass
	for i, e := range next {
		old := sums[e.slot]
		now := mass(uint64(e.mass)*scale>>32) + old/2*keep
		next[i].mass, sums[e.slot], largest = now, 0, max(largest, now)
		change += squaredDistance(old, now)
	}
	count := len(next)
	next = append(next, w.vector...)
	for _, e := range w.vector {
		old := sums[e.slot] // zero if the step reached it
		now := old / 2 * keep
		next[count], sums[e.slot], largest = entry{e.slot, now}, 0, max(largest, now)
		count += mem.Bit(now != 0)
		change += squaredDistance(old, now)
	}

	floor, kept := mass(1), 0
	if w.options.Preset != Paper {
		floor = max(1, mass(float64(largest)*w.options.Epsilon))
	}
	for _, e := range next[:count] {
		next[kept] = e
		kept += mem.Bit(e.mass >= floor)
		length += squaredDistance(e.mass, 0)
	}
	w.vector, w.next = next[:kept], w.vector
	return change, length
}

func squaredDistance(a, b mass) uint64 {
	d := int64(a) - int64(b)
	return uint64(d * d)
}
