package lrw

import (
	"cmp"
	"fmt"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/runs"
	"pgem/partition"
)

// Community is what Local finds around one seed.
type Community struct {
	// Members ascend, and include the seed.
	Members []partition.Vertex
	// Conductance is cut/min(volume, total volume − volume), and 0 if either volume is.
	Conductance float64
}

// queriesPerBatch bounds the seeds that are searched together. They share exchanges, and the
// walks that several of them need.
const queriesPerBatch = 128

// Local returns the community around each seed, by Algorithm 4: the vertices that the seed's
// walk favours, and those of its other vertices whose own walks merge with it. Every rank must
// give the same seeds, and gets all the communities.
//
// The work follows the seeds' neighbourhoods, not the size of the graph, except that a call
// sums a weighted graph's weights once. Collective.
func Local(g *ghost.Graph, seeds []partition.Vertex, o Options) ([]Community, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	for _, seed := range seeds {
		if seed < 0 || int64(seed) >= g.Vertices() {
			return nil, fmt.Errorf("no vertex %d in a graph of %d vertices", seed, g.Vertices())
		}
	}
	o = o.or(Defaults(o.Preset))
	o.OnPhase("explore")
	s := search{g: g, options: o, explorer: newExplorer(g, g, o)}
	total := totalVolume(g)
	var communities []Community
	for batch := range slices.Chunk(seeds, queriesPerBatch) {
		members := s.around(batch, func(share float64) {
			o.OnProgress((float64(len(communities)) + share*float64(len(batch))) / float64(len(seeds)))
		})
		communities = append(communities, measure(g, members, total)...)
	}
	return communities, nil
}

type search struct {
	g        *ghost.Graph
	options  Options
	explorer *explorer
}

// link ties a vertex to a query, which is a seed's position in its batch.
type link struct {
	vertex partition.Vertex
	query  int
}

// around returns the members of each seed's community. Collective.
func (s *search) around(seeds []partition.Vertex, progress func(share float64)) [][]partition.Vertex {
	c := s.g.Comm()
	var features featureSet
	addWalk := func(query int, o outcome) name {
		return features.addWalk(o, s.options.Tau, name(query)*name(s.g.Vertices()))
	}
	var members, undecided, own []link
	for query, seed := range seeds {
		if query%c.Size() == c.Rank() {
			own = append(own, link{seed, query})
		}
	}
	seedClusters := make([]name, len(seeds)) // the seeds' attractors
	s.explorer.spareHubs = false
	s.walkFrom(own, 0, func(float64) {}, func(query int, o outcome) {
		seedClusters[query] = addWalk(query, o)
		members = append(members, link{o.seed, query})
		for _, v := range o.vector {
			if float64(v.mass) >= s.options.Eta*float64(o.attractor.mass) {
				members = append(members, link{v.vertex, query})
			} else if v.vertex != o.seed {
				undecided = append(undecided, link{v.vertex, query})
			}
		}
	})
	clusters := comm.Sum(c, seedClusters...)

	var walked []link
	s.explorer.spareHubs = s.options.Preset != Paper
	s.walkFrom(undecided, s.options.Tau, progress, func(query int, o outcome) {
		walked, clusters = append(walked, link{o.seed, query}), append(clusters, addWalk(query, o))
	})
	clusters = merge(c, features.list, s.options.Preset, pairsPerPass).resolve(clusters)
	for i, l := range walked {
		if clusters[len(seeds)+i] == clusters[l.query] {
			members = append(members, l)
		}
	}

	lists := make([][]partition.Vertex, len(seeds))
	for _, l := range slices.Concat(comm.Gather(c, members)...) {
		lists[l.query] = append(lists[l.query], l.vertex)
	}
	for query, list := range lists {
		slices.Sort(list)
		lists[query] = slices.Compact(list)
	}
	return lists
}

// walkFrom walks once from each linked vertex. At the vertex's owner it calls use for each of
// its links, with the visits above a share of the attractor's mass. Collective.
func (s *search) walkFrom(links []link, share float64, progress func(float64), use func(query int, o outcome)) {
	type report struct {
		seed partition.Vertex
		visit
	}
	c := s.g.Comm()
	requests, reports := comm.NewMailbox[link](c), comm.NewMailbox[report](c)
	for _, l := range links {
		owner, _ := s.g.Locate(l.vertex)
		requests.Put(owner, l)
	}
	queries := map[partition.Vertex][]int{}
	var seeds []partition.Vertex
	for _, l := range slices.Concat(requests.Exchange()...) {
		if queries[l.vertex] = append(queries[l.vertex], l.query); len(queries[l.vertex]) == 1 {
			seeds = append(seeds, l.vertex)
		}
	}
	total := comm.Sum(c, int64(len(seeds)))[0]
	s.explorer.explore(seeds, func(o outcome) {
		owner, _ := s.g.Locate(o.seed)
		reports.Put(owner, report{o.seed, o.attractor})
		for _, v := range o.vector {
			if v != o.attractor && o.significant(v, share) {
				reports.Put(owner, report{o.seed, v})
			}
		}
	}, func(left int64) { progress(1 - float64(left)/float64(max(1, total))) })

	var vector []visit
	for walk := range runs.Of(slices.Concat(reports.Exchange()...), func(r report) partition.Vertex { return r.seed }) {
		vector = vector[:0]
		for _, r := range walk {
			vector = append(vector, r.visit)
		}
		for _, query := range queries[walk[0].seed] {
			use(query, outcome{walk[0].seed, vector[0], vector})
		}
	}
}

// totalVolume is collective.
func totalVolume(g *ghost.Graph) (total partition.Weight) {
	if !g.Weighted() {
		return partition.Weight(2 * g.Edges())
	}
	for v := range g.Owned() {
		total += g.Degree(v)
	}
	return comm.Sum(g.Comm(), total)[0]
}

// measure adds the conductance to each sorted list of members. Collective.
func measure(g *ghost.Graph, lists [][]partition.Vertex, total partition.Weight) []Community {
	sums := make([]partition.Weight, 2*len(lists))
	volumes, cuts := sums[:len(lists)], sums[len(lists):]
	for i, members := range lists {
		for _, member := range members {
			owner, v := g.Locate(member)
			if owner != g.Comm().Rank() {
				continue
			}
			volumes[i] += g.Degree(v)
			for arc, cell := range g.Neighbors(v) {
				if _, inside := slices.BinarySearch(members, g.VertexAt(cell)); !inside {
					cuts[i] += weightAt(g.Weights(v), arc)
				}
			}
		}
	}
	comm.Sum(g.Comm(), sums...)
	communities := make([]Community, len(lists))
	for i, members := range lists {
		communities[i] = Community{members, float64(cuts[i]) / float64(cmp.Or(min(volumes[i], total-volumes[i]), 1))}
	}
	return communities
}

func weightAt(weights []partition.Weight, arc int) partition.Weight {
	if weights == nil {
		return 1
	}
	return weights[arc]
}
