package job

import (
	"errors"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/testkit"
)

func TestBoundsCountBeforeTheObjective(t *testing.T) {
	whole := testkit.Grid(4, 1)
	labels, refused := whole.Labels(func(v int) int { return v / 2 }), outcome{refusal: errors.New("too heavy")}
	bySeed := []outcome{
		refused,
		{labels: labels, value: 1, breaches: [2]int64{1, 0}},
		{labels: labels, value: 9, notes: []string{"worse"}},
		{labels: labels, value: 2, breaches: [2]int64{0, 5}},
		{labels: labels, value: 7, notes: []string{"best"}},
		refused,
		{labels: labels, value: 7, notes: []string{"later"}},
	}
	s := newSession(comm.Alone(), Settings{Runs: len(bySeed)}, nil)
	s.announce = func(string) {}
	s.openPhase("ghosts")
	best, err := s.bestOfRuns(whole.Attach(s.comm), method{
		run:       func(_ *ghost.Graph, seed uint64) (outcome, error) { return bySeed[seed], nil },
		objective: objective{of: func(_ *ghost.Graph, o outcome) (float64, error) { return o.value, nil }},
	})
	if err != nil {
		t.Fatal(err)
	}
	if s.report.Seed != 4 || !slices.Equal(best.notes, []string{"best"}) || !slices.Equal(best.warnings, []string{"2 of 7 runs failed; seed 0: too heavy"}) {
		t.Errorf("kept seed %d: %+v", s.report.Seed, best)
	}
	if runs := s.report.Runs; len(runs.Values) != 5 || runs.Pairs != 10 || runs.Min != 1 || runs.Max != 9 {
		t.Errorf("got %+v", runs)
	}
}
