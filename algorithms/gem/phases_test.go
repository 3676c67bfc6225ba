package gem

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgem/algorithms/internal/contraction"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/testkit"
	"pgem/partition"
)

func (s sample) begin(c comm.Comm, k int, o Options) *clustering[uint8] {
	r, lv := s.newRun(o), newLevel(s.attach(c))
	target, err := r.goalFor(lv, k)
	if err != nil {
		panic(err)
	}
	return newClustering[uint8](r, lv, target)
}

func (c *clustering[L]) wholeLabels() []label {
	var labels []label
	for _, l := range partition.Everyone(c.Comm(), c.Layout, ghost.Owned(c.Graph, c.labels)) {
		labels = append(labels, label(l))
	}
	return labels
}

// checkState compares the sums with a count over the edges, and ghost cells with their owners.
func (s sample) checkState(c *clustering[uint8], after string) error {
	labels := c.wholeLabels()
	want := s.measure(c.k+1, labels)
	for l, got := range c.sums {
		mass := want.volume[l]
		if c.edgeCut {
			mass = want.load[l]
		}
		if got != (sums{want.links[l], want.volume[l], mass}) {
			return fmt.Errorf("after %s, cluster %d has %+v, but a recount gives %d, %d, %d", after, l, got, want.links[l], want.volume[l], mass)
		}
	}
	for cell, l := range c.labels {
		if v := c.VertexAt(ghost.Cell(cell)); label(l) != labels[v] {
			return fmt.Errorf("after %s, the cell of vertex %d is stale", after, v)
		}
	}
	return nil
}

func TestIncrementalSumsEqualARecount(t *testing.T) {
	weighted := social().withWeights(func(i int) weight { return weight(1 + i%9) })
	for name, c := range map[string]struct {
		g sample
		o Options
	}{"unweighted": {social(), Options{Spread: 2}}, "weighted": {weighted, Options{}}, "balanced": {social(), balancedOptions}} {
		t.Run(name, func(t *testing.T) {
			testkit.AtEachRankCount(t, func(ranks comm.Comm) error {
				cl := c.g.begin(ranks, 16, c.o)
				cl.plantSeeds()
				for _, phase := range []struct {
					name string
					run  func()
				}{
					{"growth", cl.grow},
					{"k-means", func() { cl.assignRest(); cl.refine(2) }},
					{"contraction", func() {
						coarse, m := cl.coarser()
						coarse.regroup()
						cl.project(coarse, m)
						cl.setSums(coarse.sums)
					}},
					{"repair", func() { cl.ceiling = cl.totalMass()/16 + 10; cl.repair(5) }},
					{"online moves", func() { cl.sweepOnline(); cl.synchronise() }},
				} {
					phase.run()
					if err := c.g.checkState(cl, phase.name); err != nil {
						return err
					}
				}
				return nil
			})
		})
	}
}

// Figure 4's δ is computed here as printed, σ included.
func TestGainIsFigure4sChangeInTheObjective(t *testing.T) {
	const sigma = 1.5
	g := communities(3, 4, 30, 600)
	c := g.begin(comm.Alone(), 4, Options{Preset: Paper})
	for v := range c.Owned() {
		c.setLabel(v, uint8(v*v/7%4))
	}
	c.recount()
	for v := range c.Owned() {
		m, gain := c.bestMove(v)
		if m.to == m.from {
			continue
		}
		d := float64(c.degree[v])
		delta := func(l label, links weight, sign float64) float64 {
			degree := float64(c.sums[l].volume)
			alpha := sigma/d - 2*float64(links)/(d*degree) + float64(c.sums[l].links)/(degree*degree)
			return d * degree / (degree + sign*d) * (alpha + sign*sigma/degree)
		}
		if want := delta(m.from, m.linksFrom, -1) - delta(m.to, m.linksTo, 1); math.Abs(gain-want) > 1e-12 {
			t.Fatalf("vertex %d: gain %v, Figure 4 gives %v", v, gain, want)
		}
	}
}

func TestSynchronisationIntervalsGrow(t *testing.T) {
	for _, preset := range []Preset{Fast, Paper} {
		testkit.Run(t, 4, func(ranks comm.Comm) error {
			c := social().begin(ranks, 8, Options{Preset: preset, SyncGrowth: 3})
			c.plantSeeds()
			if preset == Paper {
				c.growAsPublished(float64(c.k))
			} else {
				c.grow()
			}
			got := c.trace.syncIntervals
			for i := 1; i < 5; i++ {
				if got[i] < got[i-1]*3/2 || got[0] > 16 {
					return fmt.Errorf("%s assigned %v vertices between synchronisations", preset, got)
				}
			}
			return nil
		})
	}
}

func TestWalksCrossRanksAndBounce(t *testing.T) {
	testkit.Run(t, 4, func(ranks comm.Comm) error {
		c := cliques(3, 60, true).begin(ranks, 90, Options{})
		c.plantSeeds()
		counts := comm.Sum(ranks, int64(c.trace.walksHandedOver), int64(c.trace.walksBounced))
		if counts[0] == 0 || counts[1] == 0 {
			return fmt.Errorf("%d walks were handed over and %d bounced", counts[0], counts[1])
		}
		seeds := slices.DeleteFunc(c.wholeLabels(), func(l label) bool { return l == 90 })
		if len(seeds) != 90 || len(slices.Compact(slices.Sorted(slices.Values(seeds)))) != 90 {
			return fmt.Errorf("want one seed for each of 90 clusters, got %v", seeds)
		}
		return nil
	})
}

// Each round plants one seed here, so each sees the marks of those before.
func TestSeedsOfLaterRoundsAvoidEarlierSeedsNeighbors(t *testing.T) {
	testkit.AtEachRankCount(t, func(ranks comm.Comm) error {
		for seed := range uint64(10) {
			c := cliques(seedRounds, 10, false).begin(ranks, seedRounds, Options{Seed: seed})
			c.plantSeeds()
			for clique := range slices.Chunk(c.wholeLabels(), 10) {
				if slices.Min(clique) == seedRounds {
					return fmt.Errorf("seed %d left a clique without a seed", seed)
				}
			}
		}
		return nil
	})
}

func TestSkeletonHoldsTheHighestDegrees(t *testing.T) {
	g := social()
	testkit.AtEachRankCount(t, func(ranks comm.Comm) error {
		c := g.begin(ranks, 4, Options{Skeleton: 0.2})
		skeleton, m := c.extractSkeleton(c.level, c.k)
		in := make([]bool, c.Owned())
		contraction.Project(m, func(local) bool { return true }, func(v local, yes bool) { in[v] = yes })
		in = partition.Everyone(ranks, c.Layout, in)
		lowestIn, highestOut := weight(math.MaxInt64), weight(0)
		for v, degree := range partition.Everyone(ranks, c.Layout, c.degree) {
			if in[v] {
				lowestIn = min(lowestIn, degree)
			} else {
				highestOut = max(highestOut, degree)
			}
		}
		induced := slices.DeleteFunc(slices.Clone(g.Edges), func(e testkit.Edge) bool { return !in[e.U] || !in[e.V] })
		if n := skeleton.Vertices(); lowestIn < highestOut || n < 225 || n > 255 || skeleton.Edges() != int64(len(induced)) {
			return fmt.Errorf("%d vertices from degree %d, others up to %d; %d edges of %d", n, lowestIn, highestOut, skeleton.Edges(), len(induced))
		}
		return nil
	})
}

func TestGroupsAreLimitedAndInsideClusters(t *testing.T) {
	testkit.AtEachRankCount(t, func(ranks comm.Comm) error {
		const limit = 100
		c := social().begin(ranks, 5, Options{})
		c.plantSeeds()
		c.grow()
		names, labels := partition.Everyone(ranks, c.Layout, c.findGroups(limit)), c.wholeLabels()
		mass, members := make([]weight, len(names)), make([]int, len(names))
		for v, m := range partition.Everyone(ranks, c.Layout, c.mass) {
			group := names[v]
			mass[group] += m
			if members[group]++; labels[v] != labels[group] || members[group] > 1 && mass[group] > limit {
				return fmt.Errorf("vertex %d is in a group of another cluster, or one of mass %d", v, mass[group])
			}
		}
		if groups := len(slices.DeleteFunc(members, func(n int) bool { return n == 0 })); groups > len(names)/2 {
			return fmt.Errorf("%d groups of %d vertices", groups, len(names))
		}
		return nil
	})
}

func BenchmarkSweep(b *testing.B) {
	g := communities(1, 100, 1000, 2_000_000)
	c := g.begin(comm.Alone(), 100, Options{})
	c.inLockStep()
	for b.Loop() {
		c.wakeAll()
		c.refine(1)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*2*len(g.Edges)), "ns/arc")
}

func TestARecountForgetsEarlierMoves(t *testing.T) {
	testkit.AtEachRankCount(t, func(ranks comm.Comm) error {
		c := social().begin(ranks, 16, Options{})
		c.plantSeeds()
		c.grow()
		c.assignRest()
		if moved := c.step(c.batches(c.nextKey(), 1, func(local) bool { return true })[0]); moved == 0 {
			return errors.New("no vertex moved")
		}
		c.recount()
		counted := slices.Clone(c.slack)
		if c.wake(); !slices.Equal(c.slack, counted) {
			return errors.New("moves that the recount had seen were charged again")
		}
		return nil
	})
}
