package leiden

import (
	"math"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
)

const (
	// The first clusters are found at this resolution of modularity.
	firstResolution = 64
	// A vertex has its two turns a sweep later if its row is shorter than the mean by more than shortBy. It
	// then joins a cluster that the others have formed, where it would have founded a small one.
	shortBy = 12
)

// propagation is label propagation with a penalty on size, which it estimates: the exact sizes would cost
// a rank a question for each of its ghosts in each batch.
type propagation struct {
	*state.Level
	penalty  float64
	clusters []packed // by cell
	moves    *ghost.Channel[packed]
	large    largeSizes
	rating   packedRating

	// The arcs of a window.
	cells []ghost.Cell
	rows  []packed
}

// firstClusters replaces the moving and the refinement on the input, which would take most of an
// iteration's time and leave half the edges. From singletons, each vertex moves twice, at a resolution so much
// higher that the clusters are parts of communities. It returns their leaders, or nil on all ranks if they
// are not worth contracting. Collective.
func (s *search) firstClusters(lv *state.Level, key hash.Key) []vertex {
	if lv.Edges() < s.thresholds.firstClusters || s.firstPenalty < 4*s.penalty || lv.Vertices() > 1<<leaderBits {
		return nil
	}
	p := newPropagation(lv, s.firstPenalty)
	short := int(2*lv.Edges()/max(1, lv.Vertices())) - shortBy
	isShort := func(v local) bool { return len(lv.Neighbors(v)) < short }
	moves := p.sweep(key.Step(0), sweepBatches, func(v local) bool { return !isShort(v) })
	moves += p.sweep(key.Step(1), sweepBatches, func(local) bool { return true })
	if short > 1 {
		moves += p.sweep(key.Step(2), sweepBatches/2, isShort)
	}
	if moves <= lv.Vertices()/2 {
		return nil
	}
	leaders := mem.Make[vertex](int(lv.Owned()))
	for v := range lv.Owned() {
		leaders[v] = p.clusters[lv.Cell(v)].leader()
	}
	return leaders
}

// newPropagation starts from singletons. Collective.
func newPropagation(lv *state.Level, penalty float64) *propagation {
	p := &propagation{Level: lv, penalty: penalty, clusters: mem.Make[packed](lv.Cells()), moves: ghost.NewChannel[packed](lv.Graph)}
	// The leading half of a float32 is precise enough, and a quarter of what a packed cluster would send.
	halves := make([]uint16, lv.Cells())
	for v, size := range lv.Weight[0] {
		halves[lv.Cell(local(v))] = uint16(math.Float32bits(float32(size)) >> 16)
		p.large.add(pack(lv.Vertex(local(v)), 0), size)
	}
	ghost.ShareAndSum(lv.Graph, halves, p.large.changes[:])
	for cell, half := range halves {
		p.clusters[cell] = pack(lv.VertexAt(ghost.Cell(cell)), math.Float32frombits(uint32(half)<<16))
	}
	p.large.applyChanges()
	return p
}

// sweep lets the vertices that pass a test decide, and returns the number of moves. Collective.
func (p *propagation) sweep(key hash.Key, batches int, include func(local) bool) (moves int64) {
	for _, batch := range p.Batches(key, batches, include) {
		for len(batch) > 0 {
			batch = p.decide(batch, key.Phase("ties"))
		}
		p.moves.FlushAndSum(p.clusters, p.large.changes[:])
		moves += p.large.applyChanges()
	}
	return moves
}

// decide queues the moves of a window of a batch's first vertices, and returns the others.
func (p *propagation) decide(batch []local, ties hash.Key) (rest []local) {
	cells, taken := p.cells[:0], 0
	for ; taken < len(batch) && len(cells)+taken < windowArcs/2; taken++ {
		p.LookAhead(batch, taken)
		cells = append(cells, p.Neighbors(batch[taken])...)
	}
	p.cells, p.rows = cells, mem.Resize(p.rows, len(cells))
	prefetch.Each(p.clusters, cells)
	gather(p.rows, cells, p.clusters)

	rows := p.rows
	for _, v := range batch[:taken] {
		own, size, row := p.clusters[p.Cell(v)], p.Weight[0][v], rows[:len(p.Neighbors(v))]
		rows = rows[len(row):]
		p.rating.count(row, p.Weights(v))
		rate, inside := float32(p.penalty*float64(size)), p.rating.withdraw(own)
		stay := float32(inside.links) - float32(rate*max(0, p.large.estimate(inside.cluster)-float32(size)))
		if to := p.rating.best(&p.large, rate, max(0, stay), p.Hash(ties, v)); to != 0 {
			p.moves.Set(v, pack(to.leader(), to.size()+float32(size)))
			p.large.move(own, to, size)
		}
	}
	return batch[taken:]
}
