package rowcache

import (
	"pgem/internal/base/mem"
	"pgem/partition"
)

// A row travels as 32-bit words: the number of its arcs, and then the far end of each.
// Its weights travel apart, after their sum.

// sent is how many of a row's arcs travel.
func (c *Cache) sent(arcs int) int { return arcs * mem.Bit(arcs <= int(c.longest)) }

func (c *Cache) pack(asked []partition.Local) (words []uint32, weights []partition.Weight) {
	total, width := 0, c.wordsPerArc
	for _, v := range asked {
		total += c.sent(len(c.own.Neighbors(v)))
	}
	words = make([]uint32, 0, len(asked)+total*width)
	if c.own.Weighted() {
		weights = make([]partition.Weight, 0, len(asked)+total)
	}
	for _, v := range asked {
		neighbors := c.own.Neighbors(v)
		words = append(words, uint32(len(neighbors)))
		sent := c.sent(len(neighbors))
		for _, cell := range neighbors[:sent] {
			u := c.g.VertexAt(cell)
			if words = append(words, uint32(u)); width == 2 {
				words = append(words, uint32(u>>32))
			}
		}
		if c.own.Weighted() {
			weights = append(append(weights, c.own.Degree(v)), c.own.Weights(v)[:sent]...)
		}
	}
	return words, weights
}

// unpack turns a message into a delivery in place.
func (c *Cache) unpack(requested []Slot, words []uint32, weights []partition.Weight) {
	c.bytes += int64(4*cap(words) + 8*cap(weights))
	slots, width := mem.Cast[Slot](words)[:0], c.wordsPerArc
	place := firstDelivery + uint32(len(c.deliveries))
	for _, slot := range requested {
		arcs := words[0]
		c.rows[slot], slots, words = Row{arcs, place, uint32(len(slots))}, append(slots, slot), words[1:]
		for range c.sent(int(arcs)) {
			v := partition.Vertex(words[0])
			if width == 2 {
				v |= partition.Vertex(words[1]) << 32
			}
			slots, words = append(slots, c.Slot(v)), words[width:]
		}
	}
	c.deliveries = append(c.deliveries, delivery{slots, weights})
}
