package state_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgem/algorithms/internal/contraction"
	"pgem/algorithms/internal/multilevel/state"
	"pgem/algorithms/internal/multilevel/statetest"
	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
	"pgem/partition"
)

const k = 6

func striped(c comm.Comm, g testkit.Graph, thresholds state.Thresholds) *statetest.Partition {
	return statetest.Assign(statetest.Unassigned(g.Attach(c), k, thresholds), func(v int) int { return v % (k + 1) })
}

// randomMoves has a third of the vertices ask for another block.
func randomMoves(p *statetest.Partition, key hash.Key) (moves []state.Move[uint8]) {
	for v := range p.Owned() {
		h := p.Hash(key, v)
		m := state.Move[uint8]{Request: state.Request[uint8]{V: v, To: uint8(h >> 8 % k), Priority: float32(h >> 60)}, From: p.BlockOf(v)}
		for i, u := range p.Neighbors(v) {
			w := partition.Weight(1)
			if p.Weighted() {
				w = p.Weights(v)[i]
			}
			switch p.Labels[u] {
			case m.From:
				m.LinksFrom += w
			case m.To:
				m.LinksTo += w
			}
		}
		if h%3 == 0 && m.To != m.From {
			moves = append(moves, m)
		}
	}
	return moves
}

func TestIncrementalSumsEqualACountOfTheEdges(t *testing.T) {
	for _, g := range []testkit.Graph{testkit.Social(), testkit.Social().WithWeights(func(i int) partition.Weight { return partition.Weight(1 + i%9) })} {
		testkit.AtEachRankCount(t, func(c comm.Comm) error {
			p := striped(c, g, statetest.Distributed())
			for round := range hash.Key(3) {
				p.Apply(randomMoves(p, round), round)
				want := g.Measure(k+1, statetest.Labels(p))
				if !slices.Equal(p.Blocks.Links, want.Links) || !slices.Equal(p.Blocks.Volume, want.Volume) {
					return fmt.Errorf("links %v and volumes %v, want %+v", p.Blocks.Links, p.Blocks.Volume, want)
				}
			}
			return p.Validate()
		})
	}
}

// Each block has limits of its own on two weights, just around what it starts with.
func TestMovesKeepEveryLimitWhoeverFiltersThem(t *testing.T) {
	g := testkit.Social()
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		var labels [2][]partition.Label
		var collectives [2]int64
		for i, thresholds := range []state.Thresholds{statetest.Distributed(), state.DefaultThresholds()} {
			lv := state.NewLevel(g.Attach(c), thresholds)
			lv.Weight = append(lv.Weight, slices.Repeat([]partition.Weight{1}, int(lv.Owned())))
			p := state.NewPartition[uint8](lv, state.Goal{Limits: state.EqualLimits(k, state.NonEmpty(), state.NonEmpty())})
			statetest.Assign(p, func(v int) int { return v % k })
			for constraint, limits := range p.Blocks.Limits {
				for b := range limits {
					w := p.Blocks.Weight[constraint][b]
					limits[b] = state.Limit{Least: w - w/partition.Weight(4+b), Most: w + w/partition.Weight(20-2*b-9*constraint)}
				}
			}
			p.Recount()
			collectives[i] = -c.Counters().Collectives
			for round := range hash.Key(4) {
				if made := p.Apply(randomMoves(p, round), round); made == 0 || p.Blocks.Score().Violation > 0 {
					return fmt.Errorf("%d moves left the weights %v under the limits %v", made, p.Blocks.Weight, p.Blocks.Limits)
				}
			}
			collectives[i], labels[i] = collectives[i]+c.Counters().Collectives, statetest.Labels(p)
			if err := p.Validate(); err != nil {
				return err
			}
		}
		if !slices.Equal(labels[0], labels[1]) || collectives[1] >= collectives[0] {
			return fmt.Errorf("the labels differ, or %v collectives are no saving", collectives)
		}
		return nil
	})
}

func TestBlocksMayMultiplyOnTheWayUp(t *testing.T) {
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		fine := statetest.Unassigned(testkit.Social().Attach(c), k, statetest.Distributed())
		leaders := make([]partition.Vertex, fine.Owned())
		for v := range fine.Owned() {
			leaders[v] = fine.Vertex(v) % 30
		}
		m := contraction.NewMapping(fine.Graph, leaders)
		coarse := state.NewPartition[uint8](fine.Level.Contract(m), state.Goal{Limits: state.EqualLimits(2, state.NonEmpty())})
		fine.Project(statetest.Assign(coarse, func(v int) int { return v % 3 }), m)
		if !slices.Equal(statetest.Labels(fine), testkit.Social().Labels(func(v int) int { return []int{0, 1, k}[v%3] })) {
			return errors.New("the labels are not the parents'")
		}
		return errors.Join(coarse.Validate(), fine.Validate())
	})
}

func TestValidateFindsEachFault(t *testing.T) {
	for want, spoil := range map[string]func(*statetest.Partition){
		"ghost cell": func(p *statetest.Partition) { p.Labels[p.Of(1-p.Comm().Rank()).Vertex(0)] ^= 1 },
		"recount":    func(p *statetest.Partition) { p.Blocks.Weight[0][2]++ },
		"has volume": func(p *statetest.Partition) { p.Volume[3]++ },
	} {
		err := comm.Run(2, func(c comm.Comm) error {
			p := striped(c, testkit.Social(), statetest.Distributed())
			spoil(p)
			return p.Validate()
		})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// No vertex may rest while another block has more of its links than its own.
func TestActiveSetMissesNoVertexWithAStrongerRival(t *testing.T) {
	g := testkit.Social()
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		p := statetest.Unassigned(g.Attach(c), k, statetest.Distributed())
		p.Blocks.Objective = state.EdgeCut
		statetest.Assign(p, func(v int) int { return v % k })
		p.Force(randomMoves(p, 1))
		p.Active.Update()
		var resting int64
		for v := range p.Owned() {
			var links [k]int
			for _, u := range p.Neighbors(v) {
				links[p.Labels[u]]++
			}
			if !p.Active.Has(v) {
				if resting++; links[p.BlockOf(v)] < slices.Max(links[:]) {
					return fmt.Errorf("vertex %d rests in block %d with links %v", p.Vertex(v), p.BlockOf(v), links)
				}
			}
		}
		if comm.Sum(c, resting)[0] < 50 {
			return errors.New("hardly any vertex rests")
		}
		return nil
	})
}

func TestBestKeepsTheEarliestOfEqualStates(t *testing.T) {
	p := statetest.Unassigned(testkit.Cliques(2, 3, true).Attach(comm.Alone()), 2, statetest.Distributed())
	best := state.NewBest(p)
	for i, labels := range [][]int{{0, 1, 0, 1, 0, 1}, {0, 0, 0, 1, 1, 1}, {1, 1, 1, 0, 0, 0}, {0, 0, 0, 0, 0, 0}} {
		statetest.Assign(p, func(v int) int { return labels[v] })
		if gain := best.Offer(); gain > 0 != (i < 2) {
			t.Errorf("%v gained %v", labels, gain)
		}
	}
	if best.Restore(); !slices.Equal(p.Labels, []uint8{0, 0, 0, 1, 1, 1}) || p.Validate() != nil {
		t.Errorf("restored %v", p.Labels)
	}
}
