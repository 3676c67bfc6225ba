package quality

import (
	"cmp"
	"iter"
	"slices"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Profile describes one cluster in full.
type Profile struct {
	Cluster
	// Weight sums the first of the input's vertex weights. Without those it is the size.
	Weight, Volume, Cut partition.Weight
	// Pieces is the number of its connected components.
	Pieces int64

	members members
}

// Members returns up to three vertices that have the most edge weight within the cluster, the best first.
// Of equals, the lower vertex is the better.
func (p *Profile) Members() []partition.Vertex {
	vertices := make([]partition.Vertex, min(p.Size, int64(len(p.members))))
	for i := range vertices {
		vertices[i] = p.members[i].vertex
	}
	return vertices
}

// member is a vertex and 1 more than the weight of its edges within its cluster, so that any beats the zero value.
type member struct {
	vertex partition.Vertex
	score  partition.Weight
}

// members are the best so far, in order.
type members [3]member

func (m *members) offer(next member) {
	for i, held := range m {
		if next.score > held.score || next.score == held.score && next.vertex < held.vertex {
			m[i], next = next, held
		}
	}
}

// candidate is one of a rank's best members of a cluster.
type candidate struct {
	label partition.Label
	member
}

func (a *Assessment) profile(i int) Profile {
	sums := a.clusters[i]
	return Profile{
		Cluster: sums.measures(a.volume), Weight: a.weights[i], Volume: sums.volume, Cut: sums.cut, Pieces: int64(a.pieces[i]),
	}
}

func byLabel(p Profile, label partition.Label) int { return cmp.Compare(p.Label, label) }

// complete sorts profiles by label, and gives them the best of the candidates.
func complete(profiles []Profile, candidates [][]candidate) []Profile {
	slices.SortFunc(profiles, func(a, b Profile) int { return byLabel(a, b.Label) })
	for _, list := range candidates {
		for _, next := range list {
			at, _ := slices.BinarySearchFunc(profiles, next.label, byLabel)
			profiles[at].members.offer(next.member)
		}
	}
	return profiles
}

// Largest returns on every rank the profiles of a few clusters, from the largest down. Of equals, the
// lower label is first. Collective.
func (a *Assessment) Largest(count int) []Profile {
	bySize := func(a, b Profile) int { return cmp.Or(cmp.Compare(b.Size, a.Size), cmp.Compare(a.Label, b.Label)) }
	var largest []Profile
	offer := func(p Profile) {
		if at, _ := slices.BinarySearchFunc(largest, p, bySize); at < count {
			largest = slices.Insert(largest[:min(len(largest), count-1)], at, p)
		}
	}
	for i, sums := range a.clusters {
		if len(largest) < count || count > 0 && sums.size > largest[count-1].Size {
			offer(a.profile(i))
		}
	}
	// Rank 0 chooses for all, which spares each rank the lists of all others.
	toFirst := func(partition.Label) int { return 0 }
	offers := route(a.comm, largest, func(Profile) int { return 0 })
	largest = nil
	for _, p := range slices.Concat(offers...) {
		offer(p)
	}
	largest = slices.Clone(comm.Broadcast(a.comm, 0, largest))

	labels := make([]partition.Label, len(largest))
	for i, p := range largest {
		labels[i] = p.Label
	}
	largest = complete(largest, a.sendCandidates(a.view.bestOf(labels), toFirst))
	slices.SortFunc(largest, bySize)
	return comm.Broadcast(a.comm, 0, largest)
}

const (
	// A batch of profiles has leastBatch labels for each rank, or more if there would be over mostBatches:
	// each costs a pass over the owned vertices.
	leastBatch  = 1 << 11
	mostBatches = 128
)

// Profiles yields the profiles of all clusters in batches, so that a rank holds few at a time. The
// labels ascend within a batch, from rank to rank, and then from batch to batch. Each step is collective.
func (a *Assessment) Profiles() iter.Seq[[]Profile] {
	return a.profilesBy(max(leastBatch, a.limit/mostBatches/int64(a.comm.Size())+1))
}

// profilesBy gives each rank so many labels of a batch.
func (a *Assessment) profilesBy(each int64) iter.Seq[[]Profile] {
	return func(yield func([]Profile) bool) {
		var own []Profile
		for first, next := int64(0), 0; first < a.limit; first += each * int64(a.comm.Size()) {
			end := first + each*int64(a.comm.Size())
			rankOf := func(label partition.Label) int { return int((int64(label) - first) / each) }
			for own = own[:0]; next < len(a.clusters) && int64(a.clusters[next].label) < end; next++ {
				own = append(own, a.profile(next))
			}
			batch := slices.Concat(route(a.comm, own, func(p Profile) int { return rankOf(p.Label) })...)
			if !yield(complete(batch, a.sendCandidates(a.view.bestBetween(first, end), rankOf))) {
				return
			}
		}
	}
}

// sendCandidates is collective.
func (a *Assessment) sendCandidates(candidates []candidate, rankOf func(partition.Label) int) [][]candidate {
	return route(a.comm, candidates, func(c candidate) int { return rankOf(c.label) })
}

// memberFinder finds a rank's candidates among its owned vertices.
type memberFinder interface {
	bestOf(labels []partition.Label) []candidate
	bestBetween(first, end int64) []candidate
}

func (p *parts[L]) bestOf(labels []partition.Label) []candidate {
	return p.best(labels, func(v partition.Local) int { return slices.Index(labels, p.owned[v]) })
}

func (p *parts[L]) bestBetween(first, end int64) []candidate {
	slotOf := func(label int64) int {
		slot, _ := slices.BinarySearchFunc(p.labels, label, func(l uint32, label int64) int { return cmp.Compare(int64(l), label) })
		return slot
	}
	low := slotOf(first)
	labels := mem.Cast[partition.Label](p.labels[low:slotOf(end)])
	return p.best(labels, func(v partition.Local) int {
		if label := int64(p.owned[v]); label < first || label >= end {
			return -1
		}
		return int(p.slotOf(v)) - low
	})
}

// best takes the place of each vertex's label among those wanted, or -1. It reads only the rows of
// vertices whose degree could make them one of the best.
func (p *parts[L]) best(wanted []partition.Label, place func(partition.Local) int) (candidates []candidate) {
	best := make([]members, len(wanted))
	for v := range p.g.Owned() {
		at := place(v)
		if at < 0 {
			continue
		}
		if degree := p.g.Degree(v); degree >= best[at][len(best[at])-1].score {
			best[at].offer(member{p.g.Vertex(v), 1 + degree - p.cutAt(v)})
		}
	}
	for at, list := range best {
		for _, m := range list {
			if m.score > 0 {
				candidates = append(candidates, candidate{wanted[at], m})
			}
		}
	}
	return candidates
}
