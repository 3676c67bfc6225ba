package ppc

import (
	"pgem/algorithms/internal/bisect"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/base/mem"
)

// splitter keeps its buffers from one small part to the next.
type splitter struct {
	Options
	serialWork int64
	best       []uint8
	walks      *walks
	sweep      sweep
	rearrange  rearranger
}

// split is the paper's Algorithms 1 and 2, from several starts. Collective among the team.
func (s *splitter) split(t *bisect.Task) (best bisect.Cut) {
	try := s.growInRounds
	if t.Work() <= s.serialWork {
		s.walks.run(t)
		try = s.growByVertex
	}
	var greatest float64
	for start := range min(s.Starts, int(t.Size)) {
		if cut, gain := try(t, t.Key.Phase("start").Step(start)); cut.First > 0 && (best.First == 0 || gain > greatest) {
			s.best = append(s.best[:0], cut.Second...)
			best, greatest = bisect.Cut{Second: s.best, First: cut.First}, gain
		}
	}
	if greatest > 0 || s.Clusters == 0 {
		return best
	}
	// Vertices without edges have no effect on modularity, so they would otherwise stay in a cluster
	// that they have nothing to do with.
	if cut := cutBy(t, func(v index) bool { return t.Degrees[v] == 0 }); cut.First > 0 && cut.First < t.Size {
		return cut
	}
	if best.First == 0 {
		return cutBy(t, func(v index) bool { return 2*(t.Start+int64(v)) >= t.Size })
	}
	return best
}

func (s *splitter) growByVertex(t *bisect.Task, key hash.Key) (bisect.Cut, float64) {
	cut, gain := s.sweep.run(t, s.walks, key, s.leastSides(t.Size))
	if gain > 0 && s.Partitioning == Revised {
		return s.rearrange.run(t, cut)
	}
	return cut, gain
}

// growInRounds is collective among the team.
func (s *splitter) growInRounds(t *bisect.Task, key hash.Key) (bisect.Cut, float64) {
	ranking := bisect.NewRanking(t.Part)
	bisect.Grow(t, ranking, bisect.Attraction{Forward: s.Partitioning == Forward, Onward: 1 - s.Jump, Walks: s.walks.started}, key)
	best, greatest, least := -1, 0.0, s.leastSides(t.Size)
	for tier, prefix := range ranking.Sweep(t.Part) {
		if gain := t.Gain(prefix.Volume, prefix.Cut); least.allow(prefix.Size, t.Size, gain) && (best < 0 || gain > greatest) {
			best, greatest = tier, gain
		}
	}
	switch {
	case best < 0:
		return bisect.Cut{}, 0
	case greatest > 0 && s.Partitioning == Revised:
		return bisect.Rearrange(t, ranking.CutAfter(best))
	}
	return ranking.CutAfter(best), greatest
}

// leastSides is the fewest vertices that a cut may leave on a side, if it gains and if not.
type leastSides struct{ gaining, losing int64 }

// leastSides admits a cut without a gain only if a number of clusters must be reached. The
// least loss is mostly had by splitting off a single vertex, which would take quadratic time, and
// which balances nothing.
func (s *splitter) leastSides(size int64) leastSides {
	switch {
	case s.Clusters == 0:
		return leastSides{1, size}
	case s.Balanced:
		return leastSides{max(1, size/4), max(1, size/4)}
	}
	return leastSides{1, max(1, size/32)}
}

func (l leastSides) allow(first, size int64, gain float64) bool {
	smaller := min(first, size-first)
	return smaller >= l.losing || gain > 0 && smaller >= l.gaining
}

// cutBy is collective among the team.
func cutBy(t *bisect.Task, isSecond func(index) bool) bisect.Cut {
	cut := bisect.Cut{Second: make([]uint8, t.Rows())}
	for v := range t.Rows() {
		cut.Second[v] = uint8(mem.Bit(isSecond(v)))
		cut.First += int64(1 - cut.Second[v])
	}
	cut.First = comm.Sum(t.Team(), cut.First)[0]
	return cut
}
