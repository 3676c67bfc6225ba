package lrw

import (
	"cmp"
	"slices"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/base/runs"
	"pgem/partition"
)

// merger is Algorithm 2 across the ranks. After a round, each cluster's features are with its owner.
type merger struct {
	comm        comm.Comm
	preset      Preset
	features    []feature
	pairsAtOnce int64
	// parents maps each owned cluster that has been merged to the cluster that it joined.
	parents map[name]name
}

func newMerger(c comm.Comm, preset Preset, features []feature, pairsAtOnce int64) *merger {
	return &merger{c, preset, features, pairsAtOnce, map[name]name{}}
}

// merge joins clusters until no two share more than half of either's significant vertices. Collective.
func merge(c comm.Comm, features []feature, preset Preset, pairsAtOnce int64) *merger {
	m := newMerger(c, preset, features, pairsAtOnce)
	for merged := true; merged; {
		merged = m.round()
	}
	return m
}

// round lets each cluster join the larger one that it overlaps most, and no other: a small cluster
// between two large ones must not merge them. It reports whether any did. Collective.
func (m *merger) round() bool {
	c := m.comm
	mail := comm.NewMailbox[feature](c) // not kept, since its buffers are as large as the features
	mail.Expect(len(m.features))
	for _, f := range m.features {
		f.cluster = m.parent(f.cluster)
		mail.Put(f.cluster.owner(c), f)
	}
	m.features = sumFeatures(slices.Concat(mail.Exchange()...))
	var merged int64
	index := m.indexByVertex(m.features)
	passes := comm.Max(c, min(maxPasses, pairsIn(index)/m.pairsAtOnce+1))[0]
	for pass := range passes {
		merged += m.chooseParents(m.countOverlaps(index, func(small name) bool {
			return int64(hash.Mix(uint64(small))%uint64(passes)) == pass
		}))
	}
	if comm.Sum(c, merged)[0] == 0 {
		return false
	}
	m.compressPaths()
	return true
}

func (m *merger) parent(cluster name) name {
	if parent, merged := m.parents[cluster]; merged {
		return parent
	}
	return cluster
}

// sized is a cluster with the number of its walks, which makes it large or small, and of its
// significant vertices.
type sized struct {
	cluster     name
	walks, size int64
}

func largerFirst(a, b sized) int {
	return cmp.Or(cmp.Compare(b.walks, a.walks), cmp.Compare(b.size, a.size), cmp.Compare(a.cluster, b.cluster))
}

// overlap counts significant vertices that a cluster shares with a larger one.
type overlap struct {
	small, large sized
	shared       int64
}

// maxCandidates bounds the larger clusters that are considered at each vertex. Without it a hub that
// is significant for many clusters would cost the square of their number.
const maxCandidates = 16

// The pairs of clusters far outnumber the vertices, so a rank counts about pairsPerPass at a time,
// in at most maxPasses passes.
const (
	pairsPerPass = 1 << 19
	maxPasses    = 256
)

// posting says that a vertex is significant for a cluster.
type posting struct {
	vertex name
	sized
}

func (p posting) vertexOf() name { return p.vertex }

// indexByVertex returns the postings of the names that this rank owns, the larger clusters
// of each first. Collective.
func (m *merger) indexByVertex(features []feature) []posting {
	toVertices := comm.NewMailbox[posting](m.comm)
	var significant []feature
	for cluster := range runs.Of(features, feature.clusterOf) {
		significant = significantOf(significant, cluster, m.preset)
		for _, f := range significant {
			toVertices.Put(f.vertex.owner(m.comm), posting{f.vertex, sized{f.cluster, cluster[0].walks, int64(len(significant))}})
		}
	}
	index := slices.Concat(toVertices.Exchange()...)
	slices.SortFunc(index, func(a, b posting) int {
		if a.vertex != b.vertex {
			return cmp.Compare(a.vertex, b.vertex)
		}
		return largerFirst(a.sized, b.sized)
	})
	return index
}

func pairsIn(index []posting) (pairs int64) {
	for clusters := range runs.Of(index, posting.vertexOf) {
		for i := range clusters {
			pairs += int64(min(i, maxCandidates))
		}
	}
	return pairs
}

// countOverlaps returns parts of the overlaps of the owned clusters that are wanted with larger
// ones. Collective.
func (m *merger) countOverlaps(index []posting, wanted func(small name) bool) []overlap {
	shared := map[[2]sized]int64{}
	for clusters := range runs.Of(index, posting.vertexOf) {
		for i, small := range clusters {
			if wanted(small.cluster) {
				for _, large := range clusters[:min(i, maxCandidates)] {
					shared[[2]sized{small.sized, large.sized}]++
				}
			}
		}
	}
	toClusters := comm.NewMailbox[overlap](m.comm)
	for pair, count := range shared {
		toClusters.Put(pair[0].cluster.owner(m.comm), overlap{pair[0], pair[1], count})
	}
	return slices.Concat(toClusters.Exchange()...)
}

// chooseParents returns how many of the owned clusters found one.
func (m *merger) chooseParents(overlaps []overlap) (merged int64) {
	slices.SortFunc(overlaps, func(a, b overlap) int {
		if a.small.cluster != b.small.cluster {
			return cmp.Compare(a.small.cluster, b.small.cluster)
		}
		return largerFirst(a.large, b.large)
	})
	for candidates := range runs.Of(overlaps, func(o overlap) name { return o.small.cluster }) {
		var best overlap
		for parts := range runs.Of(candidates, func(o overlap) name { return o.large.cluster }) {
			whole := parts[0]
			for _, part := range parts[1:] {
				whole.shared += part.shared
			}
			if whole.shared > best.shared && 2*whole.shared > min(whole.small.size, whole.large.size) {
				best = whole
			}
		}
		if best.shared > 0 {
			m.parents[best.small.cluster] = best.large.cluster
			merged++
		}
	}
	return merged
}

// compressPaths replaces each parent with its own until all are roots, by pointer jumping. Collective.
func (m *merger) compressPaths() {
	var children, parents []name
	for child, parent := range m.parents {
		children, parents = append(children, child), append(parents, parent)
	}
	for {
		moved := 0
		for i, parent := range m.resolve(parents) {
			if parent != parents[i] {
				m.parents[children[i]] = parent
				children[moved], parents[moved] = children[i], parent
				moved++
			}
		}
		if children, parents = children[:moved], parents[:moved]; comm.Sum(m.comm, int64(moved))[0] == 0 {
			return
		}
	}
}

// resolve returns the cluster that each of any clusters is now part of. Collective.
func (m *merger) resolve(clusters []name) []name {
	return ask(m.comm, clusters, nil, func(n name) int { return n.owner(m.comm) }, func(asked []name, _ []partition.Weight) []name {
		for i, cluster := range asked {
			asked[i] = m.parent(cluster)
		}
		return asked
	})
}
