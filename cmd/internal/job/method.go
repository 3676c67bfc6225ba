package job

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/internal/present/report"
	"pgem/partition"
)

// method is a way to label a graph. Its functions are collective.
type method struct {
	run       func(g *ghost.Graph, seed uint64) (outcome, error)
	objective objective
	// seedless says that every seed gives the same outcome.
	seedless bool
}

// objective is what the best of several runs is chosen by.
type objective struct {
	name     string
	maximize bool
	of       func(*ghost.Graph, outcome) (float64, error)
}

// scored is an objective that follows from a partition's scores.
func scored(name string, maximize bool, pick func(quality.Scores) float64) objective {
	return objective{name, maximize, func(g *ghost.Graph, o outcome) (float64, error) {
		scores, err := quality.Score(g, o.labels)
		return pick(scores), err
	}}
}

func modularity() objective {
	return scored("modularity", true, func(s quality.Scores) float64 { return s.Modularity })
}

// outcome is the result of one run.
type outcome struct {
	labels          []partition.Label
	notes, warnings []string
	// breaches say how far the labels are from the method's bounds, the gravest first. They count before the objective.
	breaches [2]int64
	// refusal, in place of labels, is a failure that another seed may not have.
	refusal error
	// value is a figure that the method passes to its objective.
	value float64
	// writeTree may be nil. Collective.
	writeTree func() error
}

// cluster runs a method, scores its labels, and writes them unless output is empty. Collective.
func (s *session) cluster(input *graphio.Graph, output string, m method) error {
	var g *ghost.Graph
	var best outcome
	err := s.compute("ghosts", func() (err error) {
		if g, err = ghost.Attach(s.comm, input.Slice); err != nil {
			return err
		}
		if s.Runs > 1 && !m.seedless {
			best, err = s.bestOfRuns(g, m)
		} else if best, err = m.run(g, s.Seed); s.Runs > 1 {
			best.notes = append(best.notes, "the method makes no random choice, so it ran once: all runs would be the same")
		}
		input.Notes, input.Warnings = best.notes, best.warnings
		s.relay(input)
		return cmp.Or(err, best.refusal)
	})
	if err != nil {
		return err
	}
	var assessment *quality.Assessment
	_, err = s.stage("score", func() (err error) {
		assessment, err = s.score(input, g, best.labels)
		return err
	})
	if err != nil {
		return err
	}
	var writeLabels func() error
	if output != "" {
		writeLabels = func() error { return input.WriteLabels(s.comm, output, best.labels) }
	}
	return s.writeTogether(input, writeLabels, best.writeTree, s.tableWriter(input, assessment))
}

// writeTogether calls the writers that are not nil. No file appears without the others. Collective.
func (s *session) writeTogether(input *graphio.Graph, writers ...func() error) error {
	if writers = slices.DeleteFunc(writers, func(write func() error) bool { return write == nil }); len(writers) == 0 {
		return nil
	}
	defer s.relay(input)
	return s.write(func() error {
		return input.Together(s.comm, func() error {
			for _, write := range writers {
				if err := write(); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// bestOfRuns tries the seeds from s.Seed up, and reports on them. Of equal runs it keeps the first. Collective.
func (s *session) bestOfRuns(g *ghost.Graph, m method) (best outcome, err error) {
	runs, announce := &report.Runs{Count: s.Runs, Objective: m.objective.name}, s.announce
	defer func() { s.announce = announce }()
	var history history
	var leastLoss float64
	var refusals []string
	for i := range s.Runs {
		s.announce = func(phase string) { announce(fmt.Sprintf("run %d of %d: %s", i+1, s.Runs, phase)) }
		seed := s.Seed + uint64(i)
		next, err := m.run(g, seed)
		if err != nil {
			return outcome{}, err
		}
		if next.refusal != nil {
			if refusals = append(refusals, fmt.Sprintf("seed %d: %v", seed, next.refusal)); i == 0 {
				best = next
			}
			continue
		}
		s.nextPhase("compare")
		loss, err := m.objective.of(g, next)
		if err != nil {
			return outcome{}, err
		}
		if runs.Values = append(runs.Values, report.Run{Seed: seed, Value: loss}); m.objective.maximize {
			loss = -loss
		}
		if len(runs.Values) == 1 || cmp.Or(slices.Compare(next.breaches[:], best.breaches[:]), cmp.Compare(loss, leastLoss)) < 0 {
			best, leastLoss, s.report.Seed = next, loss, seed
		}
		if err := history.add(s.comm, next.labels); err != nil {
			return outcome{}, err
		}
	}
	if best.refusal != nil {
		return outcome{}, fmt.Errorf("all %d runs failed; %s", s.Runs, refusals[0])
	}
	if len(refusals) > 0 {
		best.warnings = append(best.warnings, fmt.Sprintf("%d of %d runs failed; %s", len(refusals), s.Runs, refusals[0]))
	}
	runs.Pairs = history.pairs
	s.report.SetRuns(runs, history.sumOfARIs)
	return best, nil
}

// comparedRuns is how many of the runs before it a run is compared with.
const comparedRuns = 4

// history sums the ARIs between runs. It holds the recent labels as varints, mostly of a byte or two.
type history struct {
	recent    [][]byte
	sumOfARIs float64
	pairs     int
}

// add is collective.
func (h *history) add(c comm.Comm, labels []partition.Label) error {
	earlier := make([]partition.Label, len(labels))
	for _, packed := range h.recent {
		for v := range earlier {
			label, length := binary.Uvarint(packed)
			earlier[v], packed = partition.Label(label), packed[length:]
		}
		ari, err := quality.ARI(c, labels, earlier)
		if err != nil {
			return err
		}
		h.sumOfARIs, h.pairs = h.sumOfARIs+ari, h.pairs+1
	}
	packed := make([]byte, 0, len(labels))
	if len(h.recent) == comparedRuns {
		packed, h.recent = h.recent[0][:0], h.recent[1:]
	}
	for _, label := range labels {
		packed = binary.AppendUvarint(packed, uint64(label))
	}
	h.recent = append(h.recent, packed)
	return nil
}
