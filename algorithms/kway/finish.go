package kway

import (
	"cmp"
	"fmt"
	"slices"

	"pgem/algorithms/internal/multilevel"
	"pgem/algorithms/internal/multilevel/commvolume"
	"pgem/algorithms/internal/multilevel/contiguity"
	"pgem/algorithms/internal/multilevel/packing"
	"pgem/algorithms/internal/multilevel/refinement"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// checkHeaviest refuses at once a request in which one vertex fits no part. Collective.
func (o Options) checkHeaviest(lv *state.Level, goal state.Goal) error {
	for c, limits := range goal.Limits {
		var most weight
		for _, limit := range limits {
			most = max(most, limit.Most)
		}
		if _, heaviest := lv.Weigh(c); heaviest > most && !o.BestEffort {
			return fmt.Errorf("no partition has an imbalance of %v: one vertex weighs %d, and each of %d parts may weigh only %d", o.imbalance(c), heaviest, goal.K(), most)
		}
	}
	return nil
}

// finish takes the scheme's partition of the input, in which every vertex is assigned, and enforces
// what the options ask for. Collective.
func finish[B state.Block](p *state.Partition[B], o Options, key hash.Key) (Result, error) {
	f := finisher[B]{Partition: p, Options: o}
	f.enforce(key)
	if o.Strong && o.MigrationCost == 0 {
		strengthen(f, key.Phase("strong"))
	}
	if o.Refine {
		refinement.Renumber(p, o.Initial)
	}
	if o.Refine && o.Contiguous { // connecting the refined parts may lose more than refining gained
		f.try(EdgeCut, func() { f.restart(key) }, standing.better)
	}
	if o.Objective == Volume {
		f.lowerVolume(key.Phase("volume"))
	}
	p.Check("kway")
	return f.verdict()
}

type finisher[B state.Block] struct {
	*state.Partition[B]
	Options
}

// enforce meets the limits, and leaves no part empty, nor in more pieces than it may be.
func (f finisher[B]) enforce(key hash.Key) {
	packer := packing.Packer[B]{Rebalancer: refinement.Rebalancer[B]{Passes: refinement.FinalPasses}, Refiner: multilevel.Chain[B]{}}
	if f.MigrationCost == 0 {
		packer.Refiner = atOneLevel[B]{}
	}
	packer.Refine(f.Partition, key.Phase("pack"))
	refinement.FillEmptyBlocks(f.Partition, key.Phase("nonempty"))
	f.Partition.Check("packing")
	f.joinPieces(EdgeCut, key.Phase("pieces"))
}

// restart returns to the user's partition.
func (f finisher[B]) restart(key hash.Key) {
	f.Assign(func(v partition.Local) B { return B(f.Initial[v]) })
	f.enforce(key)
}

// joinPieces connects the parts if it must, and else where that costs little.
func (f finisher[B]) joinPieces(objective Objective, key hash.Key) {
	connector := contiguity.Connector[B]{BandSize: contiguity.DefaultBandSize}
	if objective == EdgeCut && f.MigrationCost == 0 {
		if connector.Polish = contiguity.AtChanges; f.Contiguous {
			connector.Polish = contiguity.Everywhere
		}
	}
	if f.Contiguous {
		connector.Refine(f.Partition, key)
		return
	}
	if f.MigrationCost > 0 || richInHubs(f.Level) {
		return
	}
	if contiguity.AbsorbStrays(f.Partition, int64(f.None)/10, key) && f.easilyConnected() {
		connector.BandSize = min(connector.BandSize, f.Edges()/2)
		f.try(objective, func() { connector.Refine(f.Partition, key) }, func(now, before standing) bool {
			return now.keepsLimits(before) && (now.loss <= before.loss || !f.Refine && now.loss <= 1.03*before.loss)
		})
	}
}

// easilyConnected is false where the last strays serve a purpose: they balance several weights or heavy
// vertices, and save much cut in a graph that is nearly a tree, such as a road network. It is also
// false for parts that are tiny or mostly border, where connecting takes many times as long as all else. Collective.
func (f finisher[B]) easilyConnected() bool {
	const leastVertices = 16
	links, volume := f.Blocks.Assigned()
	if len(f.Weight) > 1 || 5*f.Edges() < 7*f.Vertices() || f.Vertices() < leastVertices*int64(f.None) || volume-links > volume/3 {
		return false
	}
	_, heaviest := f.Weigh(0)
	return !slices.ContainsFunc(f.Blocks.Limits[0], func(l state.Limit) bool { return heaviest > max(1, l.Most-l.Least) })
}

// richInHubs reports whether a vertex's neighbours have over twice the mean degree. Parts of such a
// graph have stray pieces for the sake of balance. Collective.
func richInHubs(lv *state.Level) bool {
	var linked, squares int64
	for v := range lv.Owned() {
		degree := int64(min(len(lv.Neighbors(v)), 1<<16))
		linked, squares = linked+min(1, degree), squares+degree*degree
	}
	sums, arcs := comm.Sum(lv.Comm(), linked, squares), float64(2*lv.Edges())
	return float64(sums[1])*float64(sums[0]) > 2*arcs*arcs
}

// lowerVolume starts from the result for the edge cut, and never ends above it.
func (f finisher[B]) lowerVolume(key hash.Key) {
	lower := func(now, before standing) bool { return now.keepsLimits(before) && now.loss < before.loss }
	if f.Refine {
		f.try(Volume, func() { f.restart(key) }, lower)
	}
	refiner := commvolume.Refiner[B]{Rounds: 60, MigrationCost: f.MigrationCost, Initial: f.Initial}
	if richInHubs(f.Level) { // every round passes over the whole graph, and the gains come early
		refiner.Rounds = 20
	}
	if f.Strong {
		refiner.Rounds *= 3
	}
	f.try(Volume, func() {
		refiner.Refine(f.Partition, key)
		refinement.FillEmptyBlocks(f.Partition, key.Phase("nonempty"))
		f.joinPieces(Volume, key.Phase("pieces"))
	}, lower)
}

// standing is how far a partition is outside its limits, and its objective with the migration cost.
type standing struct {
	over, under weight
	loss        float64
}

func (s standing) keepsLimits(t standing) bool { return s.over <= t.over && s.under <= t.under }

func (s standing) better(t standing) bool {
	return cmp.Or(cmp.Compare(s.over, t.over), cmp.Compare(s.under, t.under), cmp.Compare(s.loss, t.loss)) < 0
}

// standing is collective.
func (f finisher[B]) standing(objective Objective) standing {
	links, volume := f.Blocks.Assigned()
	s := standing{f.Blocks.Outside(state.Leaving), f.Blocks.Outside(state.Entering), float64((volume - links) / 2)}
	if objective == Volume {
		s.loss = float64(commvolume.Of(f.Partition))
	}
	if f.MigrationCost > 0 {
		var moved weight
		for v := range f.Owned() {
			moved += f.Size(v) * weight(mem.Bit(f.BlockOf(v) != B(f.Initial[v])))
		}
		s.loss += float64(f.MigrationCost * float64(comm.Sum(f.Comm(), moved)[0]))
	}
	return s
}

// try undoes a stage unless accept prefers its result. Collective.
func (f finisher[B]) try(objective Objective, stage func(), accept func(now, before standing) bool) {
	before, restore := f.standing(objective), f.Snapshot()
	if stage(); !accept(f.standing(objective), before) {
		restore()
	}
}

// verdict refuses an overloaded partition, since the user's program may rely on the bound. Collective.
func (f finisher[B]) verdict() (result Result, err error) {
	reached := f.standing(f.Objective)
	result = Result{Overweight: reached.over, Underweight: reached.under, Loss: reached.loss}
	for c := range f.Weight {
		if count, worst := f.outside(state.Leaving, c); count > 0 && !f.BestEffort {
			return Result{Overweight: reached.over}, f.refusal(c, worst)
		} else if count > 0 {
			result.Warnings = append(result.Warnings, fmt.Sprintf("found no partition within the imbalance%s: %d of %d parts are too heavy, part %d by %.4g%% of its limit",
				f.which(c), count, f.None, worst, percent(f.Blocks.Need(state.Leaving, c, worst), f.Blocks.Limits[c][worst].Most)))
		}
		if count, worst := f.outside(state.Entering, c); count > 0 {
			result.Warnings = append(result.Warnings, fmt.Sprintf("could not meet the least weight%s: %d of %d parts are too light, part %d by %.4g%% of its limit",
				f.which(c), count, f.None, worst, percent(f.Blocks.Need(state.Entering, c, worst), f.Blocks.Limits[c][worst].Least)))
		}
	}
	if f.Contiguous {
		if count := contiguity.Components(f.Graph); count > 1 {
			result.Notes = append(result.Notes, fmt.Sprintf("the graph has %d components, so a part is connected within each, and may lie in several", count))
		}
	}
	result.Labels = f.Result()
	return result, nil
}

func percent(part, whole weight) float64 { return 100 * float64(part) / float64(max(1, whole)) }

// outside counts the parts that are beyond a limit, and returns the one that is farthest.
func (f finisher[B]) outside(side state.Side, c int) (count int, worst partition.Label) {
	for b := range partition.Label(f.None) {
		need := f.Blocks.Need(side, c, b)
		if count += mem.Bit(need > 0); need > f.Blocks.Need(side, c, worst) {
			worst = b
		}
	}
	return count, worst
}

// which names a constraint, if there are several.
func (f finisher[B]) which(c int) string {
	if len(f.Weight) == 1 {
		return ""
	}
	return fmt.Sprintf(" in weight %d of %d", c+1, len(f.Weight))
}

// refusal is collective.
func (f finisher[B]) refusal(c int, worst partition.Label) error {
	limits := f.Blocks.Limits[c]
	most := fmt.Sprintf("of at most %d%s", limits[worst].Most, f.which(c))
	if slices.ContainsFunc(limits, func(l state.Limit) bool { return l != limits[0] }) {
		most = fmt.Sprintf("within their targets%s (part %d may weigh %d)", f.which(c), worst, limits[worst].Most)
	}
	if f.Contiguous {
		return fmt.Errorf("found no way to make %d connected parts %s: the best has a part of %d; allow more imbalance, or parts in pieces, or ask for the best effort",
			f.None, most, f.Blocks.Weight[c][worst])
	}
	total, heaviest := f.Weigh(c)
	advice := "allow more imbalance, or ask for the best effort"
	if len(f.Weight) == 1 {
		advice = fmt.Sprintf("an imbalance of %.3g always leaves room", 1.005*float64(heaviest)*float64(f.None)/float64(total))
	}
	return fmt.Errorf("found no way to pack the vertex weights into %d parts %s: the heaviest vertex weighs %d; %s", f.None, most, heaviest, advice)
}
