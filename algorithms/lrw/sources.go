package lrw

import (
	"math"

	"pgem/algorithms/internal/rowcache"
	"pgem/internal/base/mem"
)

// source is an entry of the vector with its row.
type source struct {
	entry
	row   rowcache.Row
	level uint32
}

// level sums the sources whose mass for each arc is about the same. There are four levels to
// an octave, which spares a sort and treats equal sources alike.
type level struct {
	arcs int64
	mass mass
}

const levels = 128

// levelOf is the exponent and the first two fraction bits of the mass for each arc.
func levelOf(m mass, arcs uint32) uint32 {
	const one = 127 << 2
	return (math.Float32bits(float32(m)/float32(arcs+1)+1)>>21 - one) % levels
}

// findSources looks up the rows of the vector, and reports whether all are at hand.
func (w *walker) findSources() bool {
	w.sources = mem.Resize(w.sources, len(w.vector))
	for i, e := range w.vector {
		row := w.cache.Row(e.slot)
		if !row.Held() {
			return false
		}
		w.sources[i] = source{e, row, levelOf(e.mass, row.Arcs)}
	}
	return true
}

// chooseSources returns the sources that this step spreads, and the number of their arcs.
//
// Most arcs of a vector belong to hubs on its fringe, and carry so little that inflation
// would erase it. So Fast takes the sources by descending mass for each arc, as Spielman
// and Teng's truncated walk does, until it has the bulk of the mass or its reach in arcs. A hub
// whose row is too long does not spread, and ends a walk that it holds most of.
func (w *walker) chooseSources() (chosen []source, arcs int) {
	var total mass
	top, bottom := uint32(0), uint32(levels-1)
	for _, s := range w.sources {
		if s.row.Arcs <= w.longest {
			w.levels[s.level%levels].arcs += int64(s.row.Arcs)
			w.levels[s.level%levels].mass += s.mass
			total, top, bottom = total+s.mass, max(top, s.level), min(bottom, s.level)
		} else if s.mass > certain/2 {
			clear(w.levels[:])
			return nil, 0
		}
	}
	lowest, fringe := top+1, mass(float64(total)*w.options.Fringe)
	for lowest > bottom && (w.options.Preset == Paper || total > fringe && arcs < w.options.Reach) {
		lowest--
		arcs, total = arcs+int(w.levels[lowest].arcs), total-w.levels[lowest].mass
	}
	clear(w.levels[min(bottom, top) : top+1])
	count := 0
	for _, s := range w.sources {
		w.sources[count] = s
		count += mem.Bit(s.level >= lowest) & mem.Bit(s.row.Arcs <= w.longest)
	}
	return w.sources[:count], arcs
}
