package state

import "pgem/internal/base/hash"

// Key names a stage's random choices. All keys of a run draw from one stream, in the order of the calls.
type Key struct{ stream *hash.Key }

// NewKey returns the key of a run.
func NewKey(seed uint64) Key { return Key{new(hash.Key(seed).Phase("gem"))} }

// Phase returns the key of a stage.
func (k Key) Phase(string) Key { return k }

// Step returns the key of a level, trial or round.
func (k Key) Step(int) Key { return k }

// Draw returns fresh choices.
func (k Key) Draw() hash.Key {
	*k.stream = k.stream.Step(0)
	return k.stream.Step(1)
}
