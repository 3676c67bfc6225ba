package job

import (
	"pgem/graphio"
	"pgem/partition"
)

// Split writes a file for each part of a partition into Folder.
type Split struct{ Graph, Partition, Folder string }

func (t Split) files() files {
	// No input can be harmed, since a folder that holds one is refused.
	check := func(folder string, _ ...string) error { return graphio.CheckPartsOutput(folder) }
	return files{inputs: []string{t.Graph, t.Partition}, output: t.Folder, checkOutput: check}
}

func (t Split) run(s *session) error {
	s.Input.FloatWeights = true
	var labels []partition.Label
	var names graphio.LabelNames
	input, err := s.readWith(t.Graph, func(input *graphio.Graph) (err error) {
		labels, names, err = input.ReadNamedLabels(s.comm, t.Partition)
		return err
	})
	if err != nil {
		return err
	}
	s.report.Clusters = names.Len()
	s.relay(input)
	defer s.relay(input)
	return s.write(func() error { return input.WriteParts(s.comm, t.Folder, labels, names) })
}
