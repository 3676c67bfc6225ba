package job

import (
	"slices"

	"pgem/algorithms/gem"
	"pgem/algorithms/kway"
	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/internal/present/report"
	"pgem/partition"
)

// Gem clusters a graph.
type Gem struct {
	Graph   string
	K       int
	Options gem.Options
	// Initial names a partition to refine, and Output the file for the labels. Either may be empty.
	Initial, Output string
}

func (t Gem) files() files {
	return files{given(t.Graph, t.Initial), t.Output, graphio.CheckOutput}
}

func (t Gem) run(s *session) error {
	if t.Options.Preset == gem.Paper { // whose result depends on who owns a vertex
		s.preferScattered()
	}
	input, initial, err := s.read(t.Graph, t.Initial)
	if err != nil {
		return err
	}
	options := t.Options
	options.OnPhase, options.Refine, options.Initial = s.nextPhase, t.Initial != "", initial
	s.aim.refines, s.aim.initial = options.Refine, initial

	return s.cluster(input, t.Output, method{
		objective: scored("ncut", false, func(s quality.Scores) float64 { return s.NCut }),
		run: func(g *ghost.Graph, seed uint64) (outcome, error) {
			options.Seed = seed
			result, err := gem.Cluster(g, t.K, options)
			return outcome{labels: result.Labels, notes: result.Notes, warnings: result.Warnings, breaches: [2]int64{int64(len(result.Warnings))}}, err
		},
	})
}

// given leaves out the optional files that have no name.
func given(paths ...string) []string {
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

// Eval scores a partition of a graph, compares it with Truth and draws it to Plot. All but the first
// two fields may be empty.
type Eval struct {
	Graph, Partition, Truth, Plot string
	// These are what the partition is measured against, as in Partition.
	Initial, Targets string
	Balance          []kway.Quantity
}

func (t Eval) files() files {
	return files{given(t.Graph, t.Partition, t.Truth, t.Initial, t.Targets), t.Plot, graphio.CheckOutput}
}

func (t Eval) run(s *session) error {
	input, labels, err := t.read(s)
	if err == nil && t.Truth != "" {
		_, err = s.stage("truth", func() error { return s.compare(input, labels, t.Truth) })
	}
	if err != nil {
		return err
	}
	var g *ghost.Graph
	var assessment *quality.Assessment
	err = s.compute("ghosts", func() (err error) {
		if g, err = ghost.Attach(s.comm, input.Slice); err != nil {
			return err
		}
		s.nextPhase("score")
		assessment, err = s.score(input, g, labels)
		return err
	})
	if err != nil {
		return err
	}
	var plot func() error
	if t.Plot != "" {
		plot = func() error { return t.plot(s, input, g, labels) }
	}
	return s.writeTogether(input, s.tableWriter(input, assessment), plot)
}

// read loads the graph and its labels, and sets the session's aim. Collective.
func (t Eval) read(s *session) (*graphio.Graph, []partition.Label, error) {
	targets, err := readTargets(s.comm, t.Targets)
	if err != nil {
		return nil, nil, err
	}
	var labels []partition.Label
	input, err := s.readWith(t.Graph, func(input *graphio.Graph) (err error) {
		if labels, s.labelNames, err = input.ReadNamedLabels(s.comm, t.Partition); err == nil {
			s.relay(input)
		}
		return err
	})
	if s.aim.refines = t.Initial != ""; err == nil && s.aim.refines {
		s.aim.initial, err = s.readLabels(input, t.Initial)
	}
	if err != nil {
		return nil, nil, err
	}
	var k int64
	for _, label := range labels {
		k = max(k, int64(label)+1)
	}
	return input, labels, s.aimAt(input, t.Balance, targets, int(comm.Max(s.comm, k)[0]))
}

func (s *session) compare(input *graphio.Graph, labels []partition.Label, truthFile string) error {
	truth, err := s.readTruth(input, truthFile)
	if err != nil {
		return err
	}
	agreement, err := quality.Compare(s.comm, labels, truth)
	s.report.Agreement = new(report.Agreement(agreement))
	return err
}

// Convert writes a graph, read or generated, in the format that Output's name asks for.
// Truth, unless empty, is the file for the clusters that a spec planted.
type Convert struct {
	Graph, Output, Truth string
	ScaleWeights         bool
}

func (t Convert) files() files { return files{[]string{t.Graph}, t.Output, graphio.CheckGraphOutput} }

func (t Convert) run(s *session) error {
	if err := s.checkBeside(t.Truth, t.Output, t.Graph); err != nil {
		return err
	}
	s.preferScattered() // there are no ghosts to spare
	input, _, err := s.read(t.Graph, "")
	if err != nil {
		return err
	}
	input.ScaleWeights = t.ScaleWeights
	return s.writeGraph(input, t.Output, t.Truth, func() error { return input.WriteTruth(s.comm, t.Truth, t.Output) })
}

// writeGraph also calls writeTruth unless truth is empty. Neither file appears without the other. Collective.
func (s *session) writeGraph(g *graphio.Graph, output, truth string, writeTruth func() error) error {
	return s.write(func() error {
		var warnings []string
		err := g.Together(s.comm, func() (err error) {
			if warnings, err = g.Write(s.comm, output); err != nil || truth == "" {
				return err
			}
			return writeTruth()
		})
		if err == nil {
			s.tell("warning", warnings)
		}
		return err
	})
}

// preferScattered settles the layout, unless the user has.
func (s *session) preferScattered() {
	if s.Input.Layout == graphio.Auto {
		s.Input.Layout = graphio.Scattered
	}
}

// read loads a graph, and its labels if partitionFile is not empty. Collective.
func (s *session) read(source, partitionFile string) (input *graphio.Graph, labels []partition.Label, err error) {
	input, err = s.readWith(source, func(input *graphio.Graph) (err error) {
		if partitionFile != "" {
			labels, err = s.readLabels(input, partitionFile)
		}
		return err
	})
	return input, labels, err
}

// readWith loads a graph, and then calls more within the same phase. Collective.
func (s *session) readWith(source string, more func(*graphio.Graph) error) (input *graphio.Graph, err error) {
	s.report.Seconds.Read, err = s.stage("read", func() (err error) {
		if input, err = graphio.Read(s.comm, source, s.Input); err != nil {
			return err
		}
		input.OutputFormat = s.OutputFormat
		slice := input.Slice
		s.report.Vertices, s.report.Edges = slice.Vertices(), comm.Sum(s.comm, slice.Offsets[slice.Owned()])[0]/2
		if s.report.Layout = string(graphio.Scattered); slice.Contiguous() {
			s.report.Layout = string(graphio.Ranges)
		}
		s.relay(input)
		size := graphio.Size{Vertices: s.report.Vertices, Edges: s.report.Edges, Weighted: slice.Weighted}
		if err = s.Input.SizeChecker.CheckSize(size); err != nil {
			return err
		}
		return more(input)
	})
	return input, err
}

// readLabels is collective.
func (s *session) readLabels(input *graphio.Graph, path string) ([]partition.Label, error) {
	labels, _, err := input.ReadLabels(s.comm, path)
	if err == nil {
		s.relay(input)
	}
	return labels, err
}

// relay passes on, once, what the readers have noted so far.
func (s *session) relay(input *graphio.Graph) {
	s.report.Notes = append(s.report.Notes, input.Notes...)
	if s.JSON && !s.Quiet { // there is no summary to hold them
		s.tell("note", input.Notes)
	}
	s.tell("warning", input.Warnings)
	input.Notes, input.Warnings = nil, nil
}

func (s *session) write(work func() error) (err error) {
	s.report.Seconds.Write, err = s.stage("write", work)
	return err
}
