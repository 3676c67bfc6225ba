package job

import (
	"fmt"
	"slices"

	"pgem/algorithms/kway"
	"pgem/ghost"
	"pgem/graphio"
)

// Partition divides a graph into parts of given weights.
type Partition struct {
	Graph   string
	K       int
	Options kway.Options
	// Initial names a partition to start from, Targets a file of target weights, and Output the file for
	// the labels. Any may be empty.
	Initial, Targets, Output string
	// Warnings are about the command line.
	Warnings []string
}

func (t Partition) files() files {
	return files{inputs: given(t.Graph, t.Initial, t.Targets), output: t.Output, checkOutput: graphio.CheckOutput}
}

func (t Partition) run(s *session) error {
	s.tell("warning", t.Warnings)
	targets, err := readTargets(s.comm, t.Targets)
	if err != nil {
		return err
	}
	input, initial, err := s.read(t.Graph, t.Initial)
	if err != nil {
		return err
	}
	if err := s.aimAt(input, t.Options.Balance, targets, t.K); err != nil {
		return err
	}
	s.aim.refines, s.aim.initial = t.Initial != "", initial

	options := t.Options
	options.OnPhase, options.Targets = s.nextPhase, s.aim.targets
	options.Refine, options.Initial = t.Initial != "", initial
	options.MigrationCost *= input.VertexSizeUnit / input.WeightUnit
	err = s.cluster(input, t.Output, method{objective: t.objective(input), run: func(g *ghost.Graph, seed uint64) (outcome, error) {
		options.Seed = seed
		result, err := kway.Partition(g, t.K, options)
		if err != nil && result.Overweight > 0 {
			return outcome{refusal: err}, nil
		}
		return outcome{
			labels: result.Labels, notes: result.Notes, warnings: result.Warnings,
			breaches: [2]int64{int64(result.Overweight), int64(result.Underweight)}, value: result.Loss,
		}, err
	}})
	if err == nil && !slices.Contains(options.Balance, kway.Edges) && 1+s.edgeLoad.Imbalance > edgeOverload {
		input.Notes = []string{s.overloadNote()}
		s.relay(input)
	}
	return err
}

func (t Partition) objective(input *graphio.Graph) objective {
	name, unit := "edge_cut", input.WeightUnit
	if t.Options.Objective == kway.Volume {
		name, unit = "comm_volume", input.VertexSizeUnit
	}
	if t.Options.MigrationCost > 0 {
		name += "+migration"
	}
	return objective{name: name, of: func(_ *ghost.Graph, o outcome) (float64, error) { return inUnits(o.value, unit), nil }}
}

// edgeOverload times its share of the edges makes a part worth a note, since a low cut can hide it.
const edgeOverload = 3

func (s *session) overloadNote() string {
	share, first := "the mean number of edges", kway.Vertices
	if s.aim.targets != nil {
		share = "its share of the edges"
	}
	if s.report.Balance[0].Of != string(kway.Vertices) {
		first = kway.Weights
	}
	return fmt.Sprintf("part %d has %.1f times %s; --balance %s,edges evens them out too", s.edgeLoad.Fullest, 1+s.edgeLoad.Imbalance, share, first)
}
