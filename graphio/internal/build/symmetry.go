package build

import (
	"cmp"
	"math"
	"slices"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// The skew of an arc is a hash that its reverse cancels. A graph whose skews sum to zero is
// symmetric unless 64-bit hashes collide, and no arc has to travel to show it.

const skewKey hash.Key = 0x5bd1e9955bd1e995

// The skew of an unweighted arc from u to v is a(u)b(v) - b(u)a(v), where a is a vertex's
// hash and b the upper half of that. So a row needs only the sums of its a and b.
type rowSums struct {
	a, b uint64
	// dirty is not 0 if the row has a loop or does not ascend, and so may have a repeat.
	dirty uint64
}

func (s rowSums) skew(v uint64) uint64 {
	h := vertexHash(v)
	return h*s.b - h>>32*s.a
}

// vertexHash is made of operations that vector registers have. The assembly repeats it.
func vertexHash(v uint64) uint64 {
	x := (uint32(v) + 0x7f4a7c15) * 0x9e3779b1
	x ^= x >> 15
	return uint64(x)*uint64(x^0x85ebca6b) ^ hash.Mix(v>>32)
}

func sumAnyRow[T partition.ID](v T, row []T) (s rowSums) {
	var least uint64
	for _, to := range row {
		h := vertexHash(uint64(to))
		s.a, s.b = s.a+h, s.b+h>>32
		s.dirty |= uint64(mem.Bit(uint64(to) < least) | mem.Bit(to == v))
		least = uint64(to) + 1
	}
	return s
}

func weightedRowSkew[T partition.ID](v T, row []T, weights []float64) (skew uint64) {
	own := skewKey.Of(uint64(v))
	for i, to := range row {
		h := hash.Mix((own + skewKey.Of(uint64(to))) ^ math.Float64bits(weights[i]))
		skew += h * uint64(2*mem.Bit(v < to)-1)
	}
	return skew
}

// Asymmetry is an arc whose reverse is missing or has another weight.
type Asymmetry struct {
	From, To partition.Vertex
	Weight   float64
	Reverse  float64 // 0 if there is none
}

func compareAsymmetries(a, b Asymmetry) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
}

// findAsymmetry sends each arc to its far end, a range of rows at a time, until one is not
// matched there. Collective.
func (g *csr[T]) findAsymmetry(c comm.Comm) *Asymmetry {
	const rounds = 32
	g.sortRows()
	mail := comm.NewMailbox[Asymmetry](c)
	var v partition.Local
	for round := range int64(rounds) {
		for end := g.layout.OwnedBelow(partition.Vertex(g.layout.Vertices() * (round + 1) / rounds)); v < end; v++ {
			for at := g.offsets[v]; at < g.offsets[v+1]; at++ {
				to := partition.Vertex(g.neighbors[at])
				rank, _ := g.layout.Locate(to)
				mail.Put(rank, Asymmetry{From: g.layout.Vertex(v), To: to, Weight: g.weight(at)})
			}
		}
		var first []Asymmetry
		for _, arcs := range mail.Exchange() {
			for _, a := range arcs {
				a.Reverse = g.weightOf(a.To, a.From)
				if a.Reverse != a.Weight && (first == nil || compareAsymmetries(a, first[0]) < 0) {
					first = []Asymmetry{a}
				}
			}
		}
		if all := slices.Concat(comm.Gather(c, first)...); len(all) > 0 {
			return new(slices.MinFunc(all, compareAsymmetries))
		}
	}
	panic("build: the skews of a symmetric graph do not cancel")
}

func (g *csr[T]) weight(at int64) float64 {
	if g.weighted {
		return g.weights[at]
	}
	return 1
}

// weightOf looks up an arc in the sorted row of an owned vertex.
func (g *csr[T]) weightOf(from, to partition.Vertex) float64 {
	_, v := g.layout.Locate(from)
	if i, found := slices.BinarySearch(g.neighbors[g.offsets[v]:g.offsets[v+1]], T(to)); found {
		return g.weight(g.offsets[v] + int64(i))
	}
	return 0
}

func (g *csr[T]) sortRows() {
	var arcs []weightedArc[T]
	for v := range g.layout.Owned() {
		start, row := g.offsets[v], g.neighbors[g.offsets[v]:g.offsets[v+1]]
		if !g.weighted {
			slices.Sort(row)
			continue
		}
		arcs = arcs[:0]
		for i, to := range row {
			arcs = append(arcs, weightedArc[T]{to, g.weights[start+int64(i)]})
		}
		slices.SortFunc(arcs, func(a, b weightedArc[T]) int { return cmp.Compare(a.to, b.to) })
		for i, a := range arcs {
			row[i], g.weights[start+int64(i)] = a.to, a.weight
		}
	}
}
