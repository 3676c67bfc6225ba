package graphio

import (
	"fmt"
	"testing"

	"pgem/comm"
	"pgem/partition"
)

func TestOverlappingCommunitiesCountOnlySoleMembers(t *testing.T) {
	graph := save(t, "g.txt", "10 20\n20 30\n30 40\n40 50\n50 60\n60 70\n")
	for _, c := range []struct{ name, content, want string }{
		{"t.cmty", "# venues\n10 20 30\n\n30\t40 40\r\n70 30 50", "[0 0 -1 1 2 -1 2]"},
		{"t.all.CMTY.txt.gz", gzipped("20 10\n70 60 50 40 30\n"), "[0 0 1 1 1 1 1]"},
		{"cmty", "10 5\n20 5\n30 5\n40 5\n50 5\n60 5\n70 6\n", "[0 0 0 0 0 0 1]"},
		{"t.cmty", "10 20\n#\n30 35\n36\n", `t.cmty: line 3: the graph has no vertex "35"`},
		{"t.cmty", "10 20\n20 10\n", "no vertex is in exactly one community"},
		{"t.cmty", "# none\n", "no vertex is in exactly one community"},
	} {
		path := save(t, c.name, c.content)
		wantParts(t, agreed(t, fewRankCounts, func(ranks comm.Comm) (string, error) {
			g, err := inSmallSteps().readGraph(ranks, graph, Options{})
			if err != nil {
				return "", err
			}
			truth, refusal := g.ReadTruth(ranks, path)
			if refusal != nil {
				return refusal.Error(), nil //nolint:nilerr // the message is the result
			}
			return fmt.Sprint(partition.Everyone(ranks, g.Slice.Layout, truth)), nil
		}), c.want)
	}
}
