package job

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"time"

	"pgem/algorithms/quality"
	"pgem/cmd/internal/progress"
	"pgem/comm"
	"pgem/graphio"
	"pgem/internal/present/report"
)

// StandardStream in place of a file is standard input or standard output.
const StandardStream = "-"

// session is one rank's view of a run. Rank 0 speaks for all, and its clock is the report's.
type session struct {
	Settings
	comm    comm.Comm
	display *progress.Display
	report  report.Report

	aim      aim
	edgeLoad quality.Load // of the partition that was scored
	// labelNames and vertexWeightUnit serve to describe its clusters.
	labelNames       graphio.LabelNames
	vertexWeightUnit float64

	announce      func(phase string)
	phaseStart    time.Time
	phaseCounters comm.Counters
}

func newSession(c comm.Comm, settings Settings, display *progress.Display) *session {
	s := &session{
		Settings: settings, comm: c, display: display, announce: func(string) {},
		report: report.Report{Ranks: c.Size(), Transport: c.Transport(), Seed: settings.Seed},
	}
	if c.Rank() == 0 {
		s.announce = display.Begin
	}
	return s
}

// perform takes a task from its checks to its report. Collective.
func (s *session) perform(task Task) error {
	start := time.Now()
	named := task.files()
	if err := s.check(named); err != nil {
		return err
	}
	if err := s.checkApart(s.ClustersOut, given(named.output), named.inputs); err != nil {
		return err
	}
	if err := task.run(s); err != nil {
		return err
	}
	s.sumBytesSent()
	s.report.PeakRSSBytes = peakMemory(s.comm)
	if s.CriticalPath {
		s.describeRanks()
	}
	s.report.Seconds.Total = time.Since(start).Seconds()
	var err error
	if s.comm.Rank() == 0 {
		err = s.printReport(given(named.output, s.ClustersOut))
	}
	return comm.Agree(s.comm, err)
}

// check finds in the first moment what would otherwise fail after the long work. Collective.
func (s *session) check(f files) error {
	var err error
	for _, input := range f.inputs {
		// Other hosts need not see the files. A bad spec is bad usage on whichever rank reports it.
		if s.comm.Rank() == 0 || strings.HasPrefix(input, graphio.SpecPrefix) {
			err = cmp.Or(err, graphio.CheckSource(input))
		}
	}
	if err == nil && s.comm.Rank() == 0 && f.output != "" {
		s.warnOfRelay(f.output)
		err = f.checkOutput(f.output, f.inputs...)
	}
	return comm.Agree(s.comm, err)
}

// stage runs work that starts with the named phase and may begin others. It returns when
// all ranks have finished, with the seconds that they took. Collective.
func (s *session) stage(phase string, work func() error) (seconds float64, err error) {
	start := time.Now()
	s.openPhase(phase)
	if err := work(); err != nil {
		return 0, err
	}
	comm.Sum(s.comm, int64(0))
	s.closePhase()
	return time.Since(start).Seconds(), nil
}

// nextPhase divides a stage. All ranks must go through the same phases.
func (s *session) nextPhase(name string) {
	s.closePhase()
	s.markPhaseEnd()
	s.openPhase(name)
}

func (s *session) openPhase(name string) {
	s.report.Phases = append(s.report.Phases, report.Phase{Name: name})
	s.phaseStart, s.phaseCounters = time.Now(), s.comm.Counters()
	s.announce(name)
}

func (s *session) closePhase() {
	phase, counters := &s.report.Phases[len(s.report.Phases)-1], s.comm.Counters()
	phase.Seconds = time.Since(s.phaseStart).Seconds()
	phase.Collectives = counters.Collectives - s.phaseCounters.Collectives
	phase.BytesSent = counters.BytesSent - s.phaseCounters.BytesSent
}

// sumBytesSent turns this rank's traffic in each phase into the job's. Collective.
func (s *session) sumBytesSent() {
	sent := make([]int64, len(s.report.Phases))
	for i, phase := range s.report.Phases {
		sent[i] = phase.BytesSent
	}
	for i, total := range comm.Sum(s.comm, sent...) {
		s.report.Phases[i].BytesSent = total
	}
}

// tell shows messages that all ranks have, once.
func (s *session) tell(kind string, messages []string) {
	if s.comm.Rank() == 0 {
		for _, message := range messages {
			s.display.Say(kind + ": " + message)
		}
	}
}

func (s *session) printReport(outputs []string) error {
	s.display.Stop()
	out := os.Stdout
	for _, output := range outputs {
		if output == StandardStream {
			out = os.Stderr
		} else {
			s.report.Outputs = append(s.report.Outputs, output)
		}
	}
	var err error
	switch {
	case s.JSON:
		err = s.report.WriteJSON(out)
	case !s.Quiet:
		err = s.report.WriteSummary(out)
	}
	if err != nil {
		return fmt.Errorf("cannot write the report: %w", err)
	}
	return nil
}
