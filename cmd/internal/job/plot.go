package job

import (
	"fmt"
	"path/filepath"

	"pgem/cmd/internal/portrait"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/partition"
)

// plot draws the partition to t.Plot. Collective.
func (t Eval) plot(s *session, input *graphio.Graph, g *ghost.Graph, labels []partition.Label) error {
	picture, err := portrait.Take(g, labels, s.labelNames)
	if err == nil && s.comm.Rank() == 0 {
		title := fmt.Sprintf("%s, divided by %s", shortName(t.Graph), shortName(t.Partition))
		err = picture.Figure(title, input.WeightUnit).Save(t.Plot)
	}
	return comm.Agree(s.comm, err)
}

func shortName(source string) string {
	if source == StandardStream {
		return "standard input"
	}
	return filepath.Base(source)
}
