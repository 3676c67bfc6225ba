package gem

import (
	"cmp"

	"pgem/internal/base/hash"
)

// run is what all levels of one job share.
type run struct {
	Options
	stream      hash.Key
	privateSize int64
	openSize    int64
	inputEdges  int64
	trace       *trace
}

func newRun(o Options) *run {
	o.Preset = cmp.Or(o.Preset, Fast)
	o.WalkLength = cmp.Or(o.WalkLength, 3)
	o.Rounds = cmp.Or(o.Rounds, 10)
	o.SyncGrowth = cmp.Or(o.SyncGrowth, 3)
	return &run{Options: o, stream: hash.Key(o.Seed).Phase("gem"), privateSize: defaultPrivateSize, openSize: defaultOpenSize, trace: &trace{}}
}

// nextKey returns a fresh stream of random choices. Every rank draws them in the same order.
func (r *run) nextKey() hash.Key {
	r.stream = r.stream.Step(0)
	return r.stream.Step(1)
}

func (r *run) begin(phase string) {
	if r.OnPhase != nil {
		r.OnPhase(phase)
	}
}

// trace records on one rank what the labels cannot show.
type trace struct {
	walksHandedOver, walksBounced int
	syncIntervals                 []int64 // vertices assigned between synchronisations
}
