// Package bisect is what PPC and ESLRW share: the recursion that has parts split in two, decides
// which splits count and records the tree, and the steps of a split that a team of ranks takes together.
//
// It works a generation at a time. The parts that have yet to be tried are assigned to ranks,
// the large ones to teams, and one exchange tells all ranks the outcomes. A cut depends on
// its part alone, so the result does not depend on the schedule.
package bisect

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/tree"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// Task is a part to be split.
type Task struct {
	*Part
	// Key is the part's own stream of random choices.
	Key hash.Key
	// Total is the volume of the whole graph, 2m.
	Total partition.Weight
	// Modularity is the sum of the gains of all earlier generations.
	Modularity float64
}

// Gain is the rise in modularity when the part falls into a side of volume a and the rest, b, with
// edges of weight cut between them: (a·b/2m − cut)/m.
func (t *Task) Gain(a, cut partition.Weight) float64 {
	b, total := t.Volume-a, float64(max(1, t.Total))
	// The conversions forbid a fused multiply-add, which only some processors have.
	return 2 * (float64(float64(a)*float64(b)) - float64(float64(cut)*total)) / (total * total)
}

// MoveGains reports whether modularity rises when some volume changes sides, and takes cutDrop out of the cut.
// The side that it joins had excess more volume than its own. This is Theorem 2 of Tabrizi et al., times 2m².
func (t *Task) MoveGains(volume, cutDrop, excess partition.Weight) bool {
	return float64(cutDrop)*float64(t.Total) > float64(volume)*float64(excess+volume)
}

// Splitter proposes a cut for a part of two or more vertices. The cut need only last until the
// next call. Collective among the team.
type Splitter func(*Task) Cut

// Rules says which of the proposed cuts are made, and by how many ranks.
type Rules struct {
	// Clusters, unless 0, stops the splitting at that many leaves.
	Clusters int
	// Connected divides a part between its components if the splitter would leave it whole.
	Connected bool
	// LargestFirst prefers the leaf with the most vertices to the one with the greatest gain.
	LargestFirst bool
	Key          hash.Key
	// SerialWork is the most Work of a part that the splitter needs on one rank.
	SerialWork int64
	// MemberWork is the least Work for each member of a team. It never changes the result.
	MemberWork int64
}

type driver struct {
	Rules
	comm, alone comm.Comm
	split       Splitter
	total       partition.Weight
	modularity  float64

	nodes   []node
	held    map[nodeID]share
	retired []leafVertex
}

// outcome is a team's report of a cut.
type outcome struct {
	node        nodeID
	gain        float64
	sizes, work [2]int64
}

// Run splits g until the rules or the splitter stop it. It returns the tree, the same on
// every rank, and the labels of the owned vertices. Collective.
func Run(g *ghost.Graph, rules Rules, split Splitter) (tree.Tree, []partition.Label, error) {
	n, c := g.Vertices(), g.Comm()
	if n >= math.MaxInt32 {
		return nil, nil, fmt.Errorf("this method takes fewer than %d vertices, not %d: use leiden or gem", math.MaxInt32, n)
	}
	if int64(rules.Clusters) > n {
		return nil, nil, fmt.Errorf("cannot make %d clusters of %d vertices", rules.Clusters, n)
	}
	d := &driver{
		Rules: rules, comm: c, alone: comm.Alone(), split: split, held: map[nodeID]share{},
		nodes: []node{{key: rules.Key, size: n, work: WorkOf(g), tried: n < 2}},
	}
	d.held[0] = share{rows: rootRows(g, len(schedule(d.nodes, []nodeID{0}, c.Size(), rules)[0].ranks))}
	d.total = comm.Sum(c, state.Total(d.held[0].Degrees))[0]

	for _, wanted := d.choose(); len(wanted) > 0; {
		if wanted = d.generation(wanted); d.Clusters > 0 {
			_, wanted = d.choose()
		}
	}
	splits, _ := d.choose()
	hierarchy, labels := publish(d.nodes, splits)
	return hierarchy, d.deliver(g, labels), nil
}

// generation tries the wanted parts, and returns those of their children that could be
// tried in turn. Collective.
func (d *driver) generation(wanted []nodeID) (next []nodeID) {
	plan := schedule(d.nodes, wanted, d.comm.Size(), d.Rules)
	d.move(plan)
	for _, o := range plan {
		n := &d.nodes[o.node]
		n.tried, n.holder, n.spread = true, o.ranks[0], len(o.ranks) > 1
	}
	own, sides := d.work(plan)
	outcomes := slices.Concat(comm.Gather(d.comm, own)...)
	slices.SortFunc(outcomes, func(a, b outcome) int { return cmp.Compare(a.node, b.node) })
	for _, o := range outcomes {
		parent := d.nodes[o.node]
		d.nodes[o.node].children, d.nodes[o.node].gain = nodeID(len(d.nodes)), o.gain
		d.modularity += o.gain
		two, held := sides[o.node]
		for side, size := range o.sizes {
			id := nodeID(len(d.nodes))
			d.nodes = append(d.nodes, node{
				key: parent.key.Step(side), size: size, work: o.work[side], holder: parent.holder, spread: parent.spread, tried: size < 2,
			})
			if held {
				d.held[id] = two[side]
			}
			if size >= 2 {
				next = append(next, id)
			} else {
				d.retire(id)
			}
		}
	}
	return next
}

// work does this rank's share of a plan. It returns the cuts that it reports, and its rows of the
// sides of all that it took part in. Collective.
func (d *driver) work(plan []placement) (outcomes []outcome, sides map[nodeID][2]share) {
	sides = map[nodeID][2]share{}
	own, group := d.comm.Rank(), d.comm.Rank()
	var parts []nodeID
	for _, o := range plan {
		if slices.Contains(o.ranks, own) {
			parts, group = append(parts, o.node), min(group, o.ranks[0])
		}
	}
	splitAll := func(team comm.Comm) {
		for _, id := range parts { // a team's part comes first
			ranks := d.alone
			if d.nodes[id].spread {
				ranks = team
			}
			if o, two, made := d.try(ranks, id); made {
				if sides[id] = two; ranks.Rank() == 0 {
					outcomes = append(outcomes, o)
				}
			}
		}
	}
	if largest := len(plan[0].ranks); largest == 1 || largest == d.comm.Size() {
		splitAll(d.comm)
	} else {
		comm.Split(d.comm, group, splitAll)
	}
	return outcomes, sides
}

// try has a part split. Collective among the team.
func (d *driver) try(team comm.Comm, id nodeID) (o outcome, sides [2]share, made bool) {
	task := &Task{Part: attach(team, d.held[id].rows), Key: d.nodes[id].key, Total: d.total, Modularity: d.modularity}
	cut := d.split(task)
	// With more arcs than all vertices but one can have among them, a part is connected.
	if cut.First == 0 && d.Connected && task.Arcs <= (task.Size-1)*(task.Size-2) {
		cut, _ = FindComponents(task.Part).Cut()
	}
	if cut.First == 0 {
		d.retire(id)
		return o, sides, false
	}
	delete(d.held, id)
	sides, totals := divide(task.Part, cut)
	between := (task.Inner - totals[0].Inner - totals[1].Inner) / 2
	return outcome{
		node: id, gain: task.Gain(totals[0].Volume, between),
		sizes: [2]int64{totals[0].Size, totals[1].Size}, work: [2]int64{totals[0].Work(), totals[1].Work()},
	}, sides, true
}

// leafVertex is a vertex of a part that will not be split.
type leafVertex struct {
	vertex, node uint32
}

// retire lets go of a part's rows, whose storage it shares with other parts.
func (d *driver) retire(id nodeID) {
	for _, v := range d.held[id].Vertices {
		d.retired = append(d.retired, leafVertex{v, uint32(id)})
	}
	delete(d.held, id)
}

// deliver returns the labels of the owned vertices, given those of the nodes. Collective.
func (d *driver) deliver(g *ghost.Graph, ofNode []partition.Label) []partition.Label {
	notes := comm.NewMailbox[ghost.Note[partition.Label]](d.comm)
	for id := range d.held {
		d.retire(id)
	}
	for _, m := range d.retired {
		rank, local := g.Locate(partition.Vertex(m.vertex))
		notes.Put(rank, ghost.Note[partition.Label]{To: local, Value: ofNode[m.node]})
	}
	labels := make([]partition.Label, g.Owned())
	for _, list := range notes.Exchange() {
		for _, note := range list {
			labels[note.To] = note.Value
		}
	}
	return labels
}
