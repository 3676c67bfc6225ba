package bisect

import (
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
	"pgem/internal/base/prefetch"
	"pgem/partition"
)

// Index is the place of a vertex among a rank's rows of a part, or among its cells. The two are the
// same in a part that one rank holds.
type Index uint32

// rows is a range of the vertices of a part, in compressed sparse rows. A part's vertices, and so
// its rows, ascend as in the whole graph, which makes sums of floats the same at any rank count.
type rows struct {
	// Vertices holds each vertex's number in the whole graph, and Degrees its degree there.
	Vertices []uint32
	Degrees  []partition.Weight

	Offsets  []int64
	Adjacent []Index
	Weights  []partition.Weight // empty in a graph without weights
}

// Rows is the number of vertices on this rank.
func (r *rows) Rows() Index { return Index(len(r.Vertices)) }

// Row returns v's neighbours within the part and, unless all are 1, the weights to them.
func (r *rows) Row(v Index) ([]Index, []partition.Weight) {
	from, to := r.Offsets[v], r.Offsets[v+1]
	if len(r.Weights) == 0 {
		return r.Adjacent[from:to], nil
	}
	return r.Adjacent[from:to], r.Weights[from:to]
}

// InnerDegree is the weight of v's edges within the part.
func (r *rows) InnerDegree(v Index) partition.Weight {
	row, weights := r.Row(v)
	if weights == nil {
		return partition.Weight(len(row))
	}
	return state.Total(weights)
}

// ToSecond is the weight of v's edges to the second side, given each cell's side.
func (r *rows) ToSecond(v Index, sides []uint8) (total partition.Weight) {
	row, weights := r.Row(v)
	if weights == nil {
		for _, u := range row {
			total += partition.Weight(sides[u])
		}
	}
	for i, w := range weights {
		total += w * partition.Weight(sides[row[i]])
	}
	return total
}

// vertexWork is the number of arcs that cost as much as a vertex does.
const vertexWork = 8

// workBefore estimates the cost of splitting the rows before v.
func (r *rows) workBefore(v Index) int64 { return r.Offsets[v] + vertexWork*int64(v) }

func (r *rows) totals() Totals {
	t := Totals{Size: int64(r.Rows()), Arcs: int64(len(r.Adjacent)), Volume: state.Total(r.Degrees), Inner: state.Total(r.Weights)}
	if len(r.Weights) == 0 {
		t.Inner = partition.Weight(t.Arcs)
	}
	return t
}

// Totals are the sums over a part.
type Totals struct {
	Size, Arcs int64
	// Volume adds the degrees in the whole graph, and Inner those within the part.
	Volume, Inner partition.Weight
}

// Work estimates the cost of splitting the part, in arcs.
func (t Totals) Work() int64 { return t.Arcs + vertexWork*t.Size }

// WorkOf is the Work of a whole graph.
func WorkOf(g *ghost.Graph) int64 { return Totals{Size: g.Vertices(), Arcs: 2 * g.Edges()}.Work() }

func (t Totals) plus(u Totals) Totals {
	return Totals{t.Size + u.Size, t.Arcs + u.Arcs, t.Volume + u.Volume, t.Inner + u.Inner}
}

// Part is an induced subgraph on a team of ranks, each of which holds a range of its rows. The
// neighbours in a row are cells of Graph.
type Part struct {
	rows
	Totals
	Graph *ghost.Graph
	// Start is the number in the part of this rank's first row, and firstCell is its cell.
	Start     int64
	firstCell Index
}

// attach makes a part of the rows of a team's members, and takes them over. Collective.
func attach(team comm.Comm, own rows) *Part {
	p, bounds := &Part{rows: own}, make([]partition.Vertex, 1, team.Size()+1)
	for _, member := range comm.Gather(team, []Totals{own.totals()}) {
		p.Totals = p.plus(member[0])
		bounds = append(bounds, partition.Vertex(p.Size))
	}
	// Neither step can fail with fewer than 2^31 vertices, on ranks that have attached a graph before.
	layout, _ := partition.NewLayout(team, p.Size)
	if team.Size() > 1 {
		layout, _ = partition.NewRanges(team, bounds)
	}
	p.Graph, _ = ghost.Attach(team, &partition.Slice{Layout: layout, Offsets: own.Offsets, Narrow: mem.Cast[uint32](own.Adjacent)})
	if p.Start = int64(bounds[team.Rank()]); own.Rows() > 0 {
		p.firstCell = Index(p.Graph.Cell(0))
	}
	return p
}

// Team returns the ranks that hold the part.
func (p *Part) Team() comm.Comm { return p.Graph.Comm() }

// Own returns the cells of this rank's rows.
func Own[T any](p *Part, cells []T) []T { return cells[p.firstCell:][:p.Rows()] }

// RowOf returns the row of the part's i-th vertex, if this rank holds it.
func (p *Part) RowOf(i int64) (v Index, held bool) {
	return Index(i - p.Start), uint64(i-p.Start) < uint64(p.Rows())
}

// FirstRow returns this rank's first row whose number in the part is offset more than a multiple of stride.
func (p *Part) FirstRow(offset, stride int64) int64 {
	return ((offset-p.Start)%stride + stride) % stride
}

// Cut divides a part. The zero Cut leaves it whole.
type Cut struct {
	// Second has a 1 for each row on the second side, and a 0 for each on the first.
	Second []uint8
	// First is the number of vertices on the first side, on all ranks.
	First int64
}

// lookAhead fetches the rows that a loop over order will need soon after step i.
func (r *rows) lookAhead(order []Index, i int) {
	if i+2*prefetch.Ahead < len(order) {
		prefetch.Start(r.Offsets[order[i+2*prefetch.Ahead]:])
		prefetch.Start(r.Adjacent[r.Offsets[order[i+prefetch.Ahead]]:])
	}
}
