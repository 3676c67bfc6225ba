package quality

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"slices"

	"pgem/comm"
	"pgem/internal/base/runs"
	"pgem/partition"
)

// Agreement holds the measures of how well a partition matches the true classes. Each is 1
// for a perfect match.
type Agreement struct {
	// NMI is the mutual information over the arithmetic mean of the two entropies (Danon et
	// al. 2005), as in scikit-learn.
	NMI float64
	// ARI is the Rand index less its expected value, over 1 less that (Hubert and Arabie 1985).
	ARI float64
	// RandIndex is the share of the pairs of vertices that both put together or both apart.
	RandIndex float64
	// Accuracy is the share of the vertices that are right under the best one-to-one matching
	// of clusters with classes.
	Accuracy float64
}

// overlap is an entry of the contingency table: the vertices that a cluster and a class share.
type overlap struct {
	cluster, class partition.Label
	count          int64
	whole          bool // the cluster has no other vertices
}

func byCluster(o overlap) partition.Label { return o.cluster }
func byClass(o overlap) partition.Label   { return o.class }

// Compare measures labels against truth, which both list this rank's vertices in the same
// order. Vertices whose truth is negative are left out. Every rank gets the same result.
//
// For Accuracy, one rank holds those entries of the contingency table that could be in the
// best matching. Collective.
func Compare(c comm.Comm, labels, truth []partition.Label) (Agreement, error) {
	t, err := tabulate(c, labels, truth)
	if err != nil {
		return Agreement{}, err
	}
	var candidates []overlap
	for column := range runs.Of(t.overlaps, byClass) {
		candidates = appendCandidates(candidates, column)
	}
	a := Agreement{NMI: 1, Accuracy: float64(bestMatch(c, candidates)) / float64(t.total)}
	if both := t.clusters.entropy.overRanks(c) + t.classes.entropy.overRanks(c); both > 0 {
		a.NMI = min(1, max(0, 2*(both-t.joint.entropy.overRanks(c))/both))
	}
	a.RandIndex, a.ARI = t.randIndices(c)
	return a, nil
}

// ARI returns that measure of Compare alone, for which no rank holds more than its share. Collective.
func ARI(c comm.Comm, labels, truth []partition.Label) (float64, error) {
	t, err := tabulate(c, labels, truth)
	if err != nil {
		return 0, err
	}
	_, adjusted := t.randIndices(c)
	return adjusted, nil
}

// contingency is a rank's share of the contingency table: whole classes, one after the other.
type contingency struct {
	overlaps                 []overlap
	total                    int64
	clusters, classes, joint sizeSums
}

// tabulate is collective.
func tabulate(c comm.Comm, labels, truth []partition.Label) (*contingency, error) {
	var err error
	if len(labels) != len(truth) || len(labels) > 0 && slices.Min(labels) < 0 {
		err = errors.New("a comparison needs one label, from 0 up, and one true class for each vertex")
	}
	if err := comm.Agree(c, err); err != nil {
		return nil, err
	}
	table := countOverlaps(labels, truth)
	t := &contingency{total: comm.Sum(c, countOf(table))[0]}
	if t.total == 0 {
		return nil, errors.New("no vertex has a true class")
	}
	table = mergeOverlaps(routeOverlaps(c, table, byCluster))
	for row := range runs.Of(table, byCluster) {
		t.clusters.add(countOf(row), t.total)
		row[0].whole = len(row) == 1
	}
	t.overlaps = routeOverlaps(c, table, byClass)
	slices.SortFunc(t.overlaps, func(a, b overlap) int { return cmp.Compare(a.class, b.class) })
	for column := range runs.Of(t.overlaps, byClass) {
		t.classes.add(countOf(column), t.total)
		for _, o := range column {
			t.joint.add(o.count, t.total)
		}
	}
	return t, nil
}

// randIndices is collective.
func (t *contingency) randIndices(c comm.Comm) (plain, adjusted float64) {
	return randIndices(pairsAmong(t.total), t.clusters.allPairs(c), t.classes.allPairs(c), t.joint.allPairs(c))
}

func (o overlap) key() int64 { return int64(o.cluster)<<32 | int64(o.class) }

// countOverlaps returns the table of this rank's vertices. It sorts bare keys, which is several times as
// fast as sorting entries, in a third of the memory.
func countOverlaps(labels, truth []partition.Label) (table []overlap) {
	keys := make([]int64, 0, len(labels))
	for v, class := range truth {
		if class >= 0 {
			keys = append(keys, overlap{cluster: labels[v], class: class}.key())
		}
	}
	slices.Sort(keys)
	for run := range runs.Of(keys, func(key int64) int64 { return key }) {
		table = append(table, overlap{cluster: partition.Label(run[0] >> 32), class: partition.Label(run[0]), count: int64(len(run))})
	}
	return table
}

// mergeOverlaps sorts a table by cluster and adds up its repeated entries, in place.
func mergeOverlaps(table []overlap) []overlap {
	slices.SortFunc(table, func(a, b overlap) int { return cmp.Compare(a.key(), b.key()) })
	merged := table[:0]
	for run := range runs.Of(table, overlap.key) {
		merged = append(merged, overlap{cluster: run[0].cluster, class: run[0].class, count: countOf(run)})
	}
	return merged
}

// routeOverlaps brings entries with the same key to the same rank. Collective.
func routeOverlaps(c comm.Comm, table []overlap, key func(overlap) partition.Label) []overlap {
	lists := route(c, table, func(o overlap) int { return int(key(o)) % c.Size() })
	if len(lists) == 1 {
		return lists[0]
	}
	return slices.Concat(lists...)
}

func countOf(overlaps []overlap) (count int64) {
	for _, o := range overlaps {
		count += o.count
	}
	return count
}

// sizeSums holds what the measures need to know about the sizes of some sets.
type sizeSums struct {
	entropy ratioSum
	pairs   big.Int
}

func (s *sizeSums) add(size, total int64) {
	share := float64(size) / float64(total)
	s.entropy.add(-share * math.Log(share))
	if size > 1 {
		s.pairs.Add(&s.pairs, pairsAmong(size))
	}
}

// allPairs counts the pairs within the sets of all ranks. Collective.
func (s *sizeSums) allPairs(c comm.Comm) *big.Int {
	sum := new(big.Int)
	for _, part := range comm.Gather(c, s.pairs.Bytes()) {
		sum.Add(sum, new(big.Int).SetBytes(part))
	}
	return sum
}

func pairsAmong(size int64) *big.Int {
	pairs := big.NewInt(size)
	return pairs.Rsh(pairs.Mul(pairs, big.NewInt(size-1)), 1)
}

// randIndices takes the number of all pairs, and of those within a cluster, a class, and both.
func randIndices(all, inCluster, inClass, inBoth *big.Int) (plain, adjusted float64) {
	disputed := new(big.Int).Add(inCluster, inClass)
	if disputed.Sub(disputed, new(big.Int).Lsh(inBoth, 1)).Sign() == 0 {
		return 1, 1
	}
	together := func(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, new(big.Int).Sub(all, b)) }
	byChance := new(big.Int).Add(together(inCluster, inClass), together(inClass, inCluster))
	oneLess := func(part, whole *big.Int) float64 {
		ratio, _ := new(big.Rat).SetFrac(new(big.Int).Sub(whole, part), whole).Float64()
		return ratio
	}
	return oneLess(disputed, all), oneLess(new(big.Int).Mul(disputed, all), byChance)
}
