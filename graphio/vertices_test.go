package graphio

import (
	"fmt"
	"strings"
	"testing"

	"pgem/comm"
)

// readVertices returns the ids and the notes, or the refusal.
func (t tuning) readVertices(tb testing.TB, rankCounts []int, graph, path string) string {
	tb.Helper()
	return agreed(tb, rankCounts, func(c comm.Comm) (string, error) {
		g, err := t.readGraph(c, graph, Options{})
		if err != nil {
			return "", err
		}
		g.Notes = nil
		vertices, err := g.ReadVertices(c, path)
		if err != nil {
			return strings.TrimPrefix(err.Error(), path+": "), nil
		}
		return strings.ReplaceAll(fmt.Sprint(g.IDs(c, vertices), g.Notes), path+": ", ""), nil
	})
}

var vertexCases = []sideCase{
	{numberedGraph, "4\n\n# next\n1.0\n", "[4 1] []"},
	{sparseGraph, "note,ID\nx,1e5\ny,3\n", "[100000 3] [skipped the header on line 1"},
	{sparseGraph, "seed\n5\nseed\n20\n", `[5 20] [skipped the header on line 1: "seed" skipped 1 repeat`},
	{sparseGraph, " id \n----\n  5\n(1 row)\n", "[5] ["},
	{namedGraph, "b\n\"#c\"\n", "[b #c] []"},

	{numberedGraph, "", "the file holds no vertices"},
	{numberedGraph, "1\n5\n", `line 2: the graph has no vertex "5"`},
	{numberedGraph, "1,2\n", `line 1: the graph has no vertex "1,2": its ids run from 1 to 4; give one id a line`},
	{numberedGraph, "id,note\n1,x\n,y\n", "line 3: the row has no id"},
}

func TestReadVertices(t *testing.T) {
	for _, tc := range vertexCases {
		if got := inSmallSteps().readVertices(t, fewRankCounts, save(t, "graph", tc.graph), save(t, "list", tc.content)); !strings.HasPrefix(got, tc.want) {
			t.Errorf("%q: got %q, want %q", tc.content, got, tc.want)
		}
	}
}
