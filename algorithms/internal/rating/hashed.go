package rating

import (
	"math/bits"

	"pgem/internal/base/mem"
	"pgem/partition"
)

// Hashed is a rating map for keys so many that an array over them would miss the cache at every
// edge. Its table is only a few times the row's length, which also makes the branch on a
// collision rare. No key may be zero. The zero value is an empty map.
type Hashed[K ~uint64] struct {
	slots []Entry[K] // empty between rows
	used  []Slot
}

// Entry is a key with the sum of its weights.
type Entry[K ~uint64] struct {
	Key    K
	Weight partition.Weight
}

// Slot is the place of an Entry.
type Slot uint32

// longRow is the length from which a row gets half the room, to stay in the cache.
const longRow = 1024

// Count sums the weights by key, and returns the slots of the sums in order of first sight. The
// caller must Take each before the next Count.
func (m *Hashed[K]) Count(keys []K, weights []partition.Weight) []Slot {
	width := max(9, bits.Len(uint(len(keys)))+1+mem.Bit(len(keys) < longRow))
	if len(m.slots) < 1<<width {
		m.slots, m.used = make([]Entry[K], 1<<width), make([]Slot, 1<<width/2+1)
	}
	slots, used, n := m.slots[:1<<width], m.used, 0
	shift := uint(64-width) & 63
	for i, key := range keys {
		at := uint64(key) * 0x9e3779b97f4a7c15 >> shift
		// The minimum is zero for an empty slot or the key's own: one test for both.
		for min(slots[at].Key, slots[at].Key^key) != 0 {
			at = (at + 1) & uint64(len(slots)-1)
		}
		slot := &slots[at]
		used[n] = Slot(at)
		n += mem.Bit(slot.Key == 0)
		slot.Key, slot.Weight = key, slot.Weight+weights[i]
	}
	return used[:n]
}

// Take removes an entry and returns it.
func (m *Hashed[K]) Take(at Slot) Entry[K] {
	entry := m.slots[at]
	m.slots[at] = Entry[K]{}
	return entry
}
