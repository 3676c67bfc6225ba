package knn

import (
	"math"
	"math/bits"
	"slices"

	"pgem/internal/base/mem"
	"pgem/partition"
)

// All pairs are tried as a product of matrices, by |x−y|² = |x|² + |y|² − 2x·y, in single
// precision. That is only a filter: its error has a known bound, and every pair that could
// matter is measured again exactly. So rounding, which differs by processor, never shows.

const (
	// batchQueries pass over chunkBytes of the block, which stay in the cache meanwhile.
	batchQueries = 64 * tileQueries
	chunkBytes   = 128 << 10
	// underflow bounds what the products of tiny coordinates lose.
	underflow = 1e-30
)

// filter holds a block in single precision, moved to the origin and scaled into [-1, 1].
type filter struct {
	*block
	kernel
	centre []float64
	scale  float64
	// relativeError times |x|²+|y|² bounds the error of an estimate.
	relativeError float64
	norms         []float64 // |y|²
	panels        []float32
	tile          tile
}

// query is an owned point on its way through a block. Its distances are in the filter's scale.
type query struct {
	vertex      partition.Vertex
	norm        float64
	upperBounds nearest
	candidates  []candidate
}

// candidate is a point of the block, with a lower bound of its distance.
type candidate struct {
	place      int
	lowerBound float64
}

// searchProducts offers each owned point its nearest in a block.
func searchProducts(own Points, b *block, found []nearest, k kernel) {
	s := newFilter(own, b, k)
	depth := b.dimension + 1
	queries, rows := make([]query, batchQueries), make([]float32, batchQueries*depth)
	chunk := max(1, chunkBytes/(4*depth*s.width)) * s.width
	for first := 0; first < len(found); first += batchQueries {
		batch := queries[:min(batchQueries, len(found)-first)]
		for i := range batch {
			v := partition.Local(first + i)
			s.begin(&batch[i], own.Vertex(v), own.at(v), found[v], rows[i*depth:][:depth])
		}
		for from := 0; from < len(b.points); from += chunk {
			for i := 0; i < len(batch); i += tileQueries {
				s.scanRange(batch[i:min(i+tileQueries, len(batch))], rows[i*depth:][:tileQueries*depth], from, min(from+chunk, len(b.points)))
			}
		}
		for i := range batch {
			s.finish(&batch[i], own.at(partition.Local(first+i)), &found[first+i])
		}
	}
}

func newFilter(own Points, b *block, k kernel) *filter {
	depth := b.dimension + 1
	s := &filter{
		block: b, kernel: k, centre: roughMedian(b), relativeError: float64(b.dimension+8) * 0x1p-22,
		norms: make([]float64, len(b.points)), panels: mem.Make[float32]((len(b.points) + k.width - 1) / k.width * k.width * depth),
	}
	extent := 0x1p-400 // below this, squares in double precision lose their order
	for v := range own.Owned() {
		extent = s.widen(extent, own.at(v))
	}
	for _, p := range b.points {
		extent = s.widen(extent, p.coordinates)
	}
	_, exponent := math.Frexp(extent)
	s.scale = math.Ldexp(1, -exponent)

	for i, p := range b.points {
		column := s.panels[i/k.width*k.width*depth+i%k.width:]
		s.norms[i] = s.narrow(p.coordinates, 1, column[k.width:], k.width)
		column[0] = float32((1 - s.relativeError) * s.norms[i])
	}
	return s
}

// roughMedian returns a centre that outliers do not move. The error grows with the distance from it.
func roughMedian(b *block) []float64 {
	centre, sample := make([]float64, b.dimension), make([]float64, min(63, len(b.points)))
	for axis := range centre {
		for i := range sample {
			sample[i] = b.points[i*len(b.points)/len(sample)].coordinates[axis]
		}
		slices.Sort(sample)
		centre[axis] = sample[len(sample)/2]
	}
	return centre
}

func (s *filter) widen(extent float64, coordinates []float64) float64 {
	for axis, x := range coordinates {
		if d := math.Abs(x - s.centre[axis]); d > extent {
			extent = d
		}
	}
	return extent
}

// narrow writes factor times a point in the filter's frame, and returns its squared norm there.
func (s *filter) narrow(coordinates []float64, factor float32, out []float32, stride int) (norm float64) {
	for axis, x := range coordinates {
		x = (x - s.centre[axis]) * s.scale
		out[axis*stride], norm = factor*float32(x), norm+x*x
	}
	return norm
}

// begin sets up a query and its row of the product.
func (s *filter) begin(q *query, vertex partition.Vertex, coordinates []float64, found nearest, row []float32) {
	row[0] = 1
	q.vertex, q.norm, q.candidates = vertex, s.narrow(coordinates, -2, row[1:], 1), q.candidates[:0]
	if q.upperBounds == nil {
		q.upperBounds = make(nearest, 0, cap(found))
	}
	q.upperBounds = q.upperBounds[:0]
	for _, n := range found {
		q.upperBounds.offer(neighbor{n.distance * s.scale * s.scale, n.vertex})
	}
}

// offset turns a query's product into a lower bound of the distance.
func (s *filter) offset(q *query) float64 { return (1-s.relativeError)*q.norm - underflow }

// scanRange notes the candidates of a few queries among a range of the block's points.
func (s *filter) scanRange(queries []query, rows []float32, from, to int) {
	depth, t := s.dimension+1, &s.tile
	for i := range t.limits {
		t.limits[i] = float32(math.Inf(-1))
		if i < len(queries) {
			t.limits[i] = s.limit(&queries[i])
		}
	}
	for ; from < to; from += s.width {
		if from += s.width * s.scan(t, rows, s.panels[from*depth:], (to-from+s.width-1)/s.width); from >= to {
			return
		}
		for i := range queries {
			q := &queries[i]
			for hits := t.hits[i]; hits != 0; hits &= hits - 1 {
				lane := bits.TrailingZeros64(hits)
				place, product := from+lane, t.products[i*s.width+lane]
				if place >= to || product > t.limits[i] || s.points[place].vertex == q.vertex {
					continue
				}
				lowerBound := float64(product) + s.offset(q)
				q.candidates = append(q.candidates, candidate{place, lowerBound})
				q.upperBounds.offer(neighbor{distance: lowerBound + 2*(s.relativeError*(q.norm+s.norms[place])+underflow)})
				t.limits[i] = s.limit(q)
			}
		}
	}
}

// limit is the greatest product that could matter. Rounding keeps the order of numbers, so
// narrowing it turns away no product that was within it.
func (s *filter) limit(q *query) float32 {
	if limit := q.upperBounds.reach() - s.offset(q); limit < math.MaxFloat32 {
		return float32(limit)
	}
	return math.MaxFloat32
}

// finish measures the candidates that the final bound has not ruled out.
func (s *filter) finish(q *query, coordinates []float64, found *nearest) {
	reach := q.upperBounds.reach()
	for _, each := range q.candidates {
		if p := &s.points[each.place]; each.lowerBound <= reach {
			found.offer(neighbor{squaredDistance(coordinates, p.coordinates), p.vertex})
		}
	}
}
