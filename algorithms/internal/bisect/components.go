package bisect

import (
	"cmp"
	"slices"

	"pgem/algorithms/internal/components"
	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/request"
	"pgem/partition"
)

// Components holds the connected components of a part. Each is named after its least vertex, and
// the rank that holds that one has its sums.
type Components struct {
	part  *Part
	names []partition.Vertex // by row
	list  []component        // this rank's, by name
	heavy []component        // of all ranks, by falling volume
	count int64
	place []Index // in list, by the row of a name
	// foreign gives the place, in the order of asking, of each name that another rank holds.
	foreign map[partition.Vertex]int
	asking  *request.Batch[component, uint8]
	asked   [][]component
}

type component struct {
	name   partition.Vertex
	border partition.Weight // to the other side of a cut
	volume partition.Weight
	side   uint8
}

// mostHeavy bounds the components that every member learns of.
const mostHeavy = 64

// FindComponents is collective among the team.
func FindComponents(p *Part) *Components {
	c := addUp(p, components.Find(p.Graph, make([]struct{}, p.Graph.Cells())), func(Index) partition.Weight { return 0 })
	var heavy []component
	for _, each := range c.list {
		if c.isHeavy(each) {
			heavy = append(heavy, each)
		}
	}
	c.count, c.heavy = comm.Sum(p.Team(), int64(len(c.list)))[0], slices.Concat(comm.Gather(p.Team(), heavy)...)
	slices.SortStableFunc(c.heavy, func(a, b component) int { return cmp.Compare(b.volume, a.volume) })
	return c
}

// addUp lists the components, given the name and the border of each row. Collective among the team.
func addUp(p *Part, names []partition.Vertex, border func(Index) partition.Weight) *Components {
	c := &Components{part: p, names: names, place: make([]Index, len(names)), foreign: map[partition.Vertex]int{}}
	var others []component
	for v, name := range c.names {
		var of *component
		switch least, held := p.RowOf(int64(name)); {
		case held:
			if least == Index(v) {
				c.place[v], c.list = Index(len(c.list)), append(c.list, component{name: name})
			}
			of = &c.list[c.place[least]]
		case len(others) > 0 && others[len(others)-1].name == name:
			of = &others[len(others)-1]
		default:
			at, known := c.foreign[name]
			if !known {
				at, c.foreign[name], others = len(others), len(others), append(others, component{name: name})
			}
			of = &others[at]
		}
		of.border, of.volume = of.border+border(Index(v)), of.volume+p.Degrees[v]
	}

	c.asking = request.NewBatch[component, uint8](p.Team())
	for _, other := range others {
		rank, _ := p.Graph.Locate(other.name)
		c.asking.Ask(rank, other)
	}
	c.asked = c.asking.Deliver()
	for _, list := range c.asked {
		for _, other := range list {
			of := c.named(other.name)
			of.border, of.volume = of.border+other.border, of.volume+other.volume
		}
	}
	return c
}

func (c *Components) named(name partition.Vertex) *component {
	return &c.list[c.place[int64(name)-c.part.Start]]
}

func (c *Components) isHeavy(each component) bool { return each.volume > c.part.Volume/mostHeavy }

// LargestDominates reports whether one component has more volume than all others together.
func (c *Components) LargestDominates() bool {
	return len(c.heavy) > 0 && 2*c.heavy[0].volume > c.part.Volume
}

// Cut assigns the heavy components, largest first, to the lighter of two sides, and fills up the first
// side with light ones. It returns that side's volume too. Isolated vertices go to the second side, or are
// halved if there is nothing else. A connected part gets no cut. It may be called once. Collective
// among the team.
func (c *Components) Cut() (Cut, partition.Weight) {
	if c.count < 2 {
		return Cut{}, 0
	}
	c.chooseSides()
	return c.cutBySides()
}

// cutBySides puts each vertex on the side of its component. Collective among the team.
func (c *Components) cutBySides() (Cut, partition.Weight) {
	replies := c.asking.Room()
	for rank, list := range c.asked {
		for i, other := range list {
			replies[rank][i] = c.named(other.name).side
		}
	}
	p, foreignSides := c.part, c.asking.Reply(replies)
	second := make([]uint8, len(c.names))
	var size, volume int64
	for v, name := range c.names {
		switch _, held := p.RowOf(int64(name)); {
		case held:
			second[v] = c.named(name).side
		case v > 0 && name == c.names[v-1]:
			second[v] = second[v-1]
		default:
			second[v] = foreignSides[c.foreign[name]]
		}
		first := int64(1 - second[v])
		size, volume = size+first, volume+first*int64(p.Degrees[v])
	}
	sums := comm.Sum(p.Team(), size, volume)
	return Cut{second, sums[0]}, partition.Weight(sums[1])
}

// chooseSides is collective among the team.
func (c *Components) chooseSides() {
	p := c.part
	var volumes [2]partition.Weight
	for _, each := range c.heavy {
		side := uint8(mem.Bit(volumes[1] < volumes[0]))
		volumes[side] += each.volume
		if _, held := p.RowOf(int64(each.name)); held {
			c.named(each.name).side = side
		}
	}
	var light partition.Weight
	for _, each := range c.list {
		light += each.volume * partition.Weight(mem.Bit(!c.isHeavy(each)))
	}
	for _, lower := range comm.Gather(p.Team(), []partition.Weight{light})[:p.Team().Rank()] {
		volumes[0] += lower[0]
	}
	for i := range c.list {
		switch each := &c.list[i]; {
		case p.Volume == 0:
			each.side = uint8(mem.Bit(2*int64(each.name) >= p.Size))
		case !c.isHeavy(*each):
			each.side = uint8(mem.Bit(each.volume == 0 || 2*volumes[0] >= p.Volume))
			volumes[0] += each.volume
		}
	}
}

// InLargest reports whether a row is in the component of the greatest volume. All are, if none is heavy.
func (c *Components) InLargest(v Index) bool {
	return len(c.heavy) == 0 || c.names[v] == c.heavy[0].name
}
