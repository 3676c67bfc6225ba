package state

import (
	"slices"

	"pgem/algorithms/internal/admission"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/internal/request"
	"pgem/partition"
)

// Side is the end of a move at which a block's weight changes.
type Side int

// The two sides.
const (
	Leaving Side = iota
	Entering
)

// Request asks for an owned vertex to get another label.
type Request[L any] struct {
	V        local
	Priority float32 // higher goes first
	To       L
}

// Batch is the requests of one rank in one step, and the rule for those of all ranks.
type Batch[L any] struct {
	Labels  []L // by cell
	Size    int
	Request func(i int) Request[L]
	Key     hash.Key // breaks ties
	// Limit says how much may enter or leave a block that this rank holds.
	Limit func(side Side, constraint int, held local) admission.Limit
	// Exempt, if set, names the capacities that are not checked.
	Exempt func(side Side, constraint int, block partition.Vertex) bool
	// Took, if set, is told of the weight that is admitted at a block that this rank holds.
	Took func(held local, w weight)
}

// MoveFilter admits as many moves as the capacities of their blocks allow, in order of priority.
// The blocks may be as many as the vertices.
//
// Each block is held by one rank, which judges the requests on it. On small levels all ranks hold
// all blocks instead: they gather the requests and filter them alike, which saves two exchanges.
type MoveFilter[L any] struct {
	// Holders says which rank holds which block.
	Holders partition.Layout

	lv          *Level
	blockOf     func(L) partition.Vertex
	sides       []Side
	constraints int
	judge       *admission.Judge
	changes     *ghost.Channel[L]
	admitted    []bool
	claimants   []int32 // the request that each claim is for

	mail     *comm.Mailbox[gathered[L]] // nil unless the filter is replicated
	gathered []gathered[L]
}

type gathered[L any] struct {
	cell     ghost.Cell
	priority float32
	to       L
}

// NewMoveFilter returns a filter that checks the first constraints of lv on the given sides. A
// label whose block is not below the number of blocks has no limits. With as many blocks as
// vertices, each is held by the owner of the vertex of its number.
func NewMoveFilter[L any](lv *Level, blocks int64, blockOf func(L) partition.Vertex, constraints int, sides ...Side) *MoveFilter[L] {
	f := &MoveFilter[L]{lv: lv, blockOf: blockOf, sides: sides, constraints: constraints, changes: ghost.NewChannel[L](lv.Graph)}
	holders := lv.Comm()
	if lv.Complete() && lv.Vertices() <= lv.Thresholds.Admission {
		f.mail, holders = comm.NewMailbox[gathered[L]](holders), comm.Alone()
	}
	if f.Holders = lv.Layout; f.Replicated() || blocks != lv.Vertices() {
		f.Holders, _ = partition.NewLayout(holders, blocks) // no more than a rank can own
	}
	f.judge = admission.NewJudgeWith(holders, int(f.Holders.Owned())*len(sides)*constraints, request.Likely(holders, blocks, f.Holders.Contiguous()))
	return f
}

// Replicated reports whether every rank holds every block.
func (f *MoveFilter[L]) Replicated() bool { return f.mail != nil }

// Admit reports which of this rank's requests stay within the limits. The answer is valid until
// the next call. Collective.
func (f *MoveFilter[L]) Admit(b Batch[L]) []bool {
	lv := f.lv
	if !f.Replicated() {
		f.begin(b.Size)
		for i := range b.Size {
			r := b.Request(i)
			f.file(&b, b.Labels[lv.Cell(r.V)], r.To, r.Priority, lv.Hash(b.Key, r.V), lv.Weight, int(r.V))
		}
		return f.decide(&b)
	}
	weights, self, first := lv.weightsByCell(), lv.Comm().Rank(), 0
	for i := range b.Size {
		r := b.Request(i)
		f.mail.Put(self, gathered[L]{lv.Cell(r.V), r.Priority, r.To})
	}
	f.gathered = f.gathered[:0]
	for rank, list := range f.mail.Gather() {
		first += len(list) * mem.Bit(rank < self)
		f.gathered = append(f.gathered, list...)
	}
	f.begin(len(f.gathered))
	for _, r := range f.gathered {
		f.file(&b, b.Labels[r.cell], r.to, r.priority, b.Key.Of(uint64(r.cell)), weights, int(r.cell))
	}
	return f.decide(&b)[first:][:b.Size]
}

// Apply is Admit, and also gives the admitted vertices their new labels in all their cells.
func (f *MoveFilter[L]) Apply(b Batch[L]) []bool {
	own := f.Admit(b)
	if f.Replicated() {
		for i, r := range f.gathered {
			if f.admitted[i] {
				b.Labels[r.cell] = r.to
			}
		}
		return own
	}
	for i, admitted := range own {
		if admitted {
			r := b.Request(i)
			f.changes.Set(r.V, r.To)
		}
	}
	f.changes.Flush(b.Labels)
	return own
}

func (f *MoveFilter[L]) begin(requests int) {
	claims := requests * len(f.sides) * f.constraints
	f.admitted, f.claimants = slices.Grow(f.admitted[:0], requests), slices.Grow(f.claimants[:0], claims)
	f.judge.Expect(claims)
}

// file makes a request's claims. A capacity's pool is its place among those of the held blocks.
func (f *MoveFilter[L]) file(b *Batch[L], from, to L, priority float32, tie uint64, weights [][]weight, at int) {
	ends := [...]L{Leaving: from, Entering: to}
	for s, side := range f.sides {
		block := f.blockOf(ends[side])
		if int64(block) >= f.Holders.Vertices() {
			continue
		}
		rank, held := f.Holders.Locate(block)
		for c := range f.constraints {
			if b.Exempt == nil || !b.Exempt(side, c, block) {
				pool := (int(held)*len(f.sides)+s)*f.constraints + c
				f.judge.File(rank, admission.Claim{Pool: admission.Pool(pool), Priority: priority, Tie: tie, Weight: weights[c][at]})
				f.claimants = append(f.claimants, int32(len(f.admitted)))
			}
		}
	}
	f.admitted = append(f.admitted, true)
}

func (f *MoveFilter[L]) decide(b *Batch[L]) []bool {
	constraints, each := admission.Pool(f.constraints), admission.Pool(len(f.sides)*f.constraints)
	var took func(admission.Pool, weight)
	if b.Took != nil {
		took = func(p admission.Pool, w weight) { b.Took(local(p/each), w) }
	}
	limit := func(p admission.Pool) admission.Limit {
		return b.Limit(f.sides[p%each/constraints], int(p%constraints), local(p/each))
	}
	for i, granted := range f.judge.Decide(limit, took) {
		f.admitted[f.claimants[i]] = f.admitted[f.claimants[i]] && granted
	}
	return f.admitted
}
