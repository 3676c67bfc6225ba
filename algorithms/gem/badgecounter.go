package gem

import (
	"math/bits"

	"pgem/internal/base/mem"
)

// badgeCounter adds up one vertex's links to each group. There are as many groups as
// vertices, so an array over them would miss the cache at every arc. This table is only a
// few times the row's length, which also makes the branch on a collision rare.
type badgeCounter struct {
	slots []badgeSlot // empty between vertices
	used  []uint32
}

type badgeSlot struct {
	badge badge
	links weight
}

// hubRow is the length from which a row gets half the room, to stay in the cache.
const hubRow = 1024

// count returns the slots that hold the sums. The caller must take each.
func (c *badgeCounter) count(badges []badge, weights []weight) []uint32 {
	width := max(9, bits.Len(uint(len(badges)))+1+mem.Bit(len(badges) < hubRow))
	if len(c.slots) < 1<<width {
		c.slots, c.used = make([]badgeSlot, 1<<width), make([]uint32, 1<<width/2+1)
	}
	slots, used, n := c.slots[:1<<width], c.used, 0
	shift := uint(64-width) & 63
	for i, b := range badges {
		at := uint64(b) * 0x9e3779b97f4a7c15 >> shift
		// The minimum is zero for an empty slot or b's own: one test for both.
		for min(slots[at].badge, slots[at].badge^b) != 0 {
			at = (at + 1) & uint64(len(slots)-1)
		}
		slot := &slots[at]
		used[n] = uint32(at)
		n += mem.Bit(slot.badge == 0)
		slot.badge, slot.links = b, slot.links+weights[i]
	}
	return used[:n]
}

func (c *badgeCounter) take(at uint32) badgeSlot {
	slot := c.slots[at]
	c.slots[at] = badgeSlot{}
	return slot
}
