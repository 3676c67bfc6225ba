package lrw

import (
	"cmp"
	"slices"

	"pgem/internal/base/runs"
)

// feature says how many of a cluster's walks found a vertex significant.
type feature struct {
	cluster, vertex name
	walks           int64
}

// anyVertex in a feature counts all walks of its cluster. It sorts first.
const anyVertex name = -1

func (f feature) clusterOf() name { return f.cluster }

// featureSet gathers features. The walks of a cluster find the same ones again and again, so
// it adds up repeats whenever it has doubled.
type featureSet struct {
	list     []feature
	distinct int
}

// addWalk notes a walk's significant vertices, and returns its cluster. Names count from base.
func (s *featureSet) addWalk(o outcome, tau float64, base name) (cluster name) {
	cluster = base + name(o.attractor.vertex)
	s.list = append(s.list, feature{cluster, anyVertex, 1})
	for _, v := range o.vector {
		if o.significant(v, tau) {
			s.list = append(s.list, feature{cluster, base + name(v.vertex), 1})
		}
	}
	if len(s.list) > 2*s.distinct+1<<18 {
		s.list = sumFeatures(s.list)
		s.distinct = len(s.list)
	}
	return cluster
}

// sumFeatures sorts a list and adds up its repeats, in place.
func sumFeatures(list []feature) []feature {
	slices.SortFunc(list, func(a, b feature) int {
		if a.cluster != b.cluster {
			return cmp.Compare(a.cluster, b.cluster)
		}
		return cmp.Compare(a.vertex, b.vertex)
	})
	sums := list[:0]
	for repeats := range runs.Of(list, func(f feature) [2]name { return [2]name{f.cluster, f.vertex} }) {
		sum := repeats[0]
		for _, f := range repeats[1:] {
			sum.walks += f.walks
		}
		sums = append(sums, sum)
	}
	return sums
}

// walksPerSupport is the most walks of a cluster for each that must find a vertex significant, under
// Fast. One walk that ends between two clusters would otherwise merge them.
const walksPerSupport = 8

// significantOf returns those of one cluster's summed features that count, in buffer's storage.
func significantOf(buffer, cluster []feature, preset Preset) []feature {
	buffer = buffer[:0]
	for _, f := range cluster[1:] {
		if preset == Paper || f.walks*walksPerSupport >= cluster[0].walks {
			buffer = append(buffer, f)
		}
	}
	return buffer
}
