package graphio

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"pgem/comm"
	"pgem/graphio/internal/split"
	"pgem/internal/testkit"
)

// The tests of cmd/pgem check what the files hold.
func TestPartsAreTheSameInStepsOfAnySize(t *testing.T) {
	var edges, labels []byte
	for v := range 90 {
		edges = fmt.Appendf(edges, "v%d v0 0.5\nv%d v%d %d\n", v, v, v*v%90, v)
		labels = fmt.Appendf(labels, "v%d %d\n", v, v*v%7)
	}
	graph, partition := save(t, "g.txt", "source target weight\n"+string(edges)), save(t, "labels", string(labels))
	write := func(ranks int, steps tuning) map[string]string {
		folder, files := t.TempDir(), map[string]string{}
		testkit.Run(t, ranks, func(c comm.Comm) error {
			g, err := steps.readGraph(c, graph, Options{FloatWeights: true})
			if err != nil {
				return err
			}
			labels, names, err := g.ReadNamedLabels(c, partition)
			if err != nil {
				return err
			}
			return g.WriteParts(c, folder, labels, names)
		})
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			files[entry.Name()] = load(t, filepath.Join(folder, entry.Name()))
		}
		return files
	}
	want, small := write(1, defaultTuning()), inSmallSteps().wideAbove(1)
	for i, ranks := range testkit.RankCounts {
		small.split = split.Tuning{MinBatchArcs: int64(5 * i), MinWindowBytes: int64(1 + 9*i)}
		if got := write(ranks, small); len(got) != 5 || !maps.Equal(got, want) {
			t.Errorf("at %d ranks, one of %d files differs", ranks, len(got))
		}
	}
}
