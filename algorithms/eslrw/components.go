package eslrw

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/bisect"
	"pgem/internal/base/mem"
)

// components holds the connected components of a part.
type components struct {
	list    []component // by falling volume
	members []index     // one component after another
	volume  weight
	seen    []bool
	order   []index
}

// component is a range of members.
type component struct {
	from, to int
	volume   weight
}

func (c *components) find(p *bisect.Part) {
	n := int(p.Size())
	c.list, c.volume = c.list[:0], p.Volume()
	c.members, c.seen = mem.Resize(c.members, n+1), mem.Resize(c.seen, n)
	members, seen, end := c.members, c.seen, 0
	clear(seen)
	for start := range p.Size() {
		if seen[start] {
			continue
		}
		found := component{from: end}
		members[end], seen[start] = start, true
		end++
		for next := found.from; next < end; next++ {
			p.LookAhead(members[:end], next)
			found.volume += p.Degrees[members[next]]
			row, _ := p.Row(members[next])
			for _, u := range row {
				members[end] = u
				end += mem.Bit(!seen[u])
				seen[u] = true
			}
		}
		found.to = end
		c.list = append(c.list, found)
	}
	slices.SortFunc(c.list, func(a, b component) int { return cmp.Or(cmp.Compare(b.volume, a.volume), a.from-b.from) })
}

// largestDominates reports whether one component has more volume than all others together.
func (c *components) largestDominates() bool { return 2*c.list[0].volume > c.volume }

// cut assigns the components, largest first, to the lighter of two sides, and returns the volume
// of the first side. A connected part gets no cut.
func (c *components) cut() (bisect.Cut, weight) {
	if len(c.list) < 2 {
		return bisect.Cut{}, 0
	}
	var volumes [2]weight
	var second []index
	c.order = c.order[:0]
	for i, each := range c.list {
		members := c.members[each.from:each.to]
		if i == 0 || each.volume > 0 && volumes[0] < volumes[1] {
			c.order, volumes[0] = append(c.order, members...), volumes[0]+each.volume
		} else {
			second, volumes[1] = append(second, members...), volumes[1]+each.volume
		}
	}
	first := len(c.order)
	c.order = append(c.order, second...)
	return bisect.Cut{Order: c.order, First: first}, volumes[0]
}

// hub returns the vertex of the largest component that has the highest degree within the
// part; of several, the first in the graph.
func (c *components) hub(p *bisect.Part) index {
	best, highest := index(0), weight(-1)
	for _, v := range c.members[c.list[0].from:c.list[0].to] {
		if degree := p.InnerDegree(v); degree > highest || degree == highest && p.Vertices[v] < p.Vertices[best] {
			best, highest = v, degree
		}
	}
	return best
}
