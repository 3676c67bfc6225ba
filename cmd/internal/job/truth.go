package job

import (
	"slices"

	"pgem/comm"
	"pgem/graphio"
	"pgem/internal/present/report"
	"pgem/partition"
)

// readTruth reads the true clusters, and counts them for the report. Collective.
func (s *session) readTruth(input *graphio.Graph, source string) ([]partition.Label, error) {
	truth, err := input.ReadTruth(s.comm, source)
	if err != nil {
		return nil, err
	}
	s.relay(input)
	distinct := func(classes []partition.Label) []partition.Label {
		slices.Sort(classes)
		return slices.Compact(classes)
	}
	known := slices.DeleteFunc(slices.Clone(truth), func(class partition.Label) bool { return class < 0 })
	mail := comm.NewMailbox[partition.Label](s.comm)
	for _, class := range distinct(known) {
		mail.Put(int(class)%s.comm.Size(), class)
	}
	sums := comm.Sum(s.comm, int64(len(distinct(slices.Concat(mail.Exchange()...)))), int64(len(known)))
	s.report.Truth = &report.Truth{TrueClusters: int(sums[0]), TruthVertices: sums[1]}
	return truth, nil
}
