package generate

import (
	"math"
	"math/bits"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
)

// social makes graphs with power-law degrees and nested communities.
//
// Vertices stand in a row of places, which is cut in two at random, again and again, down
// to circles of a few times the mean degree. A vertex draws each neighbour from its circle,
// from one of two larger communities around that, or from the whole row.
//
// The class of a place is the number of zero bits that end its number, counted from 1. Each
// class is half as common as the one below and 2^(2/3) times as attractive, which gives
// degrees a tail of exponent 2.5 and every community its own hubs.
//
// Each pair of vertices may be drawn by only one of the two, so the edges are distinct
// without any rank knowing another's.
type social struct {
	n, m int64
	key  hash.Key
}

const (
	maxVertices = 1 << 40
	maxEdges    = 1 << 46
	// edgesPerVertex is the default, a mean degree of 20.
	edgesPerVertex = 10

	// cutsPerLevel is how many cuts lie between a community and the next smaller one.
	cutsPerLevel = 4
	levels       = 4
	// patience is how many draws may fail in a row before a vertex looks one level further.
	patience = 8
	// maxMisses ends the draws of a vertex that has no partner left.
	maxMisses = 1 << 10
)

// levelOf gives the circle 10 in 20 draws, the communities 4 and 3, and the whole row 3.
var levelOf = [20]uint8{10: 1, 1, 1, 1, 2, 2, 2, 3, 3, 3}

// classOf maps 12 random bits to a class, each 2^(-1/3) times as likely as the one below.
var classOf = func() (classes [1 << 12]uint8) {
	for class, rest := uint8(0), len(classes); rest > 0; class, rest = class+1, rest*3251>>12 {
		for i := range rest {
			classes[i] = class
		}
	}
	return classes
}()

func newSocial(p *parameters) Generator {
	n := p.integer("n", required, 1, maxVertices)
	most := int64(maxEdges)
	if n < 1<<24 {
		most = n * (n - 1) / 4
	}
	m := p.integer("m", min(edgesPerVertex*n, most/2), 0, most)
	return &social{n, m, hash.Key(p.integer("seed", 1, 0, math.MaxInt64)).Phase("social")}
}

func (s *social) Vertices() int64 { return s.n }
func (s *social) Edges() int64    { return s.m }

func (s *social) Generate(c comm.Comm, edges *build.Edges) {
	share := func(rank int) uint64 { return scale(uint64(rank), uint64(s.n), uint64(c.Size())) + 1 }
	own := span{share(c.Rank()), share(c.Rank() + 1)}
	quotas := s.newQuotas(c, own)
	d := drawer{social: s, ids: newShuffle(s.key.Phase("ids"), s.n), edges: edges, draws: s.key.Phase("draws")}
	for place := own.start; place < own.end; place++ {
		if !d.around[0].holds(place) {
			d.around = s.communities(place)
		}
		d.drawNeighbors(place, quotas.next(place))
	}
}

// scale is x*numerator/denominator without overflow.
func scale(x, numerator, denominator uint64) uint64 {
	hi, lo := bits.Mul64(x, numerator)
	quotient, _ := bits.Div64(hi, lo, denominator)
	return quotient
}

// span is a range of places.
type span struct{ start, end uint64 }

func (s span) holds(place uint64) bool { return place-s.start < s.end-s.start }

// communities returns those around a place, from its circle to the whole row.
func (s *social) communities(place uint64) (around [levels]span) {
	smallest := uint64(max(16, 4*s.m/s.n))
	path := []span{{1, uint64(s.n) + 1}}
	for key := s.key.Phase("cuts"); ; {
		whole := path[len(path)-1]
		size := whole.end - whole.start
		if size <= 2*smallest || size <= smallest<<(2+key.Of(0)%4) && key.Of(1)%2 == 0 {
			break
		}
		cut := whole.start + size/4 + hash.Below(key.Of(2), size/2)
		if place < cut {
			path, key = append(path, span{whole.start, cut}), key.Step(0)
		} else {
			path, key = append(path, span{cut, whole.end}), key.Step(1)
		}
	}
	for level := range levels - 1 {
		around[level] = path[max(0, len(path)-1-level*cutsPerLevel)]
	}
	around[levels-1] = path[0]
	return around
}

// drawer draws the neighbours of one place after another.
type drawer struct {
	*social
	ids    *shuffle
	edges  *build.Edges
	draws  hash.Key
	around [levels]span
	taken  []uint64 // a hash set of places
}

func (d *drawer) drawNeighbors(place uint64, quota int) {
	d.taken = mem.Resize(d.taken, 4<<bits.Len(uint(quota)))
	clear(d.taken)
	id, key, draw := d.ids.of(place-1), d.draws.Step(int(place)), uint64(0)
	for range quota {
		level := int(levelOf[hash.Below(key.Of(draw), uint64(len(levelOf)))])
		for misses := 0; ; misses++ {
			draw++
			other := d.candidate(key.Of(draw), level+misses/patience)
			if other != 0 && mayDraw(place, other) && d.take(other) {
				d.edges.Add(id, d.ids.of(other-1), 1)
				break
			}
			if misses == maxMisses {
				return
			}
		}
		draw++
	}
}

// candidate picks a place in a community by attractiveness, or fails with 0. Beyond the last
// level all places are equal, so that a dense graph can be completed.
func (d *drawer) candidate(random uint64, level int) uint64 {
	within := d.around[min(level, levels-1)]
	place := within.start + hash.Below(random, within.end-within.start)
	if level >= levels {
		return place
	}
	bit := uint64(1) << (classOf[random%uint64(len(classOf))] & 63)
	place = place&^(bit-1) | bit
	return place * uint64(mem.Bit(within.holds(place)))
}

// mayDraw holds for exactly one order of two different places, and for about half the
// partners of any place.
func mayDraw(place, other uint64) bool {
	return (bits.OnesCount64(place^other)^mem.Bit(place < other))&1 == 1
}

func (d *drawer) take(place uint64) bool {
	at := int(hash.Below(place*0x9e3779b97f4a7c15, uint64(len(d.taken))))
	for ; d.taken[at] != 0; at = (at + 1) & (len(d.taken) - 1) {
		if d.taken[at] == place {
			return false
		}
	}
	d.taken[at] = place
	return true
}
