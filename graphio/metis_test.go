package graphio

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

var metisCases = []readCase{
	{name: "plain.graph", content: "3 2\n2\n1 3\n2\n", want: "1-2 2-3"},
	{name: "comments.graph", content: "% a\n\n4 2 0 % b\n% c\n 2 \n%\n%\n3\t1\n2 % d\n\n\n% e\n", want: "1-2 2-3 4"},
	{name: "last-row-unended.graph", content: "3 1\n2\n1\n", want: "1-2 3"},
	{name: "no-edges.graph", content: "2 0\n\n\n", want: "1 2"},
	{name: "one-vertex.graph", content: "1 0", want: "1"},
	{name: "spellings.graph", content: "3.0 2\n2.0\n1e0 03\n+2\n", want: "1-2 2-3"},
	{name: "real.graph", content: "3 2 1\n2 0.5\n1 .5 3 1e3\n2 1000\n", want: "1-2:0.5 2-3:1000"},
	{name: "unweighted.graph", content: "2 1 1\n2 -1\n1 7\n", options: Options{Unweighted: true}, want: "1-2"},
	{name: "loop.graph", content: "2 2\n1 2\n1\n", want: "1-2", says: "dropped 1 loop"},
	{name: "repeat.graph", content: "2 2\n2 2\n1 1\n", want: "1-2", says: "merged 1 repeated"},
	{name: "weighted-repeat.graph", content: "2 2 1\n2 1 2 2\n1 2 1 1\n", want: "1-2:3"},
	{name: "zero.graph", content: "3 2 1\n2 0\n1 0 3 4\n2 4\n", want: "2-3:4 1", says: "dropped 1 edge of weight zero"},
	{name: "by-rows.txt", content: "3 2\n2\n1 3\n2\n", want: "1-2 2-3", says: "read as METIS"},
	{name: "by-counts.txt", content: "4 4\n2 4\n1 3\n2 4\n1 3\n", want: "1-2 1-4 2-3 3-4", says: "read as METIS"},
	{name: "by-option.csv", content: "2 1\n2\n1\n", options: Options{Format: "METIS"}, want: "1-2"},
	{name: "by-option.graph", content: "2 1\n5 6\n", options: Options{Format: "edgelist"}, want: "1-2 5-6"},

	{name: "empty.graph", want: "!the graph has no vertices"},
	{name: "nothing.graph", content: "%\n0 0\n", want: "!line 2: the graph has no vertices"},
	{name: "no-reverse.graph", content: "4 2\n%\n2\n1\n% x\n%\n4 1\n\n", want: "!line 7: edge 3-1 has no reverse", says: "vertex 1 (line 3)"},
	{name: "cycle.graph", content: "4 2\n2\n3\n4\n1\n", want: "!line 2: edge 1-2 has no reverse"},
	{name: "other-weight.graph", content: "2 1 1\n2 3\n1 4\n", want: "!line 2: edge 1-2 disagrees", says: "3 here, but 4"},
	{name: "doubled.graph", content: "3 4\n2\n1 3\n2\n", want: "!line 1: the header says 4 edges", says: "doubled"},
	{name: "few-edges.graph", content: "3 3\n2\n1 3\n2\n", want: "!line 1: the header says 3 edges, but the rows hold 2"},
	{name: "few-rows.graph", content: "3 2\n2\n1 3\n", want: "!line 3: the file ends after 2 of the 3 vertices"},
	{name: "many-rows.graph", content: "2 1\n2\n1\n\n%\n1\n", want: "!line 6: more rows than the 2 vertices"},
	{name: "from-zero.graph", content: "2 1\n1\n0\n", want: "!line 3: neighbour 0 is out of range"},
	{name: "too-high.graph", content: "2 1\n2\n3\n4\n", want: "!line 3: neighbour 3 is out of range"},
	{name: "overflow.graph", content: "2 1\n18446744073709551618\n1\n", want: "!line 2: neighbour 18446744073709551618 is out"},
	{name: "text.graph", content: "2 1\n2x\n1\n", want: `!line 2: neighbour "2x" is not`},
	{name: "nan.graph", content: "2 1 1\n2 1\n1 nan\n", want: `!line 3: the weight "nan" is not a number`},
	{name: "negative.graph", content: "2 1 1\n2 -1\n1 -1\n", want: `!line 2: the weight "-1" is negative`},
	{name: "odd.graph", content: "2 1 1\n2 1\n1\n", want: "!line 3: the last neighbour has no weight"},
	{name: "blank.graph", content: "3 0 10\n1\n\n1\n", want: "!line 3: the header's fmt and ncon promise 1 number"},
	{name: "short.graph", content: "1 0 10 3\n1 1\n", want: "!line 2: the header's fmt and ncon promise 3 numbers"},
	{name: "fmt.graph", content: "2 1 2\n", want: "!line 1: fmt must be"},
	{name: "ncon.graph", content: "2 1 1 2\n", want: "!line 1: ncon is 2, but"},
	{name: "huge-ncon.graph", content: "2 1 10 1000000000\n", want: "!line 1: ncon is 1000000000, above the limit"},
	{name: "header.graph", content: "a b\n", want: "!line 1: a METIS header is", says: "--format edgelist"},
	{name: "absurd-n.graph", content: "1000000000000 1\n2\n1\n", want: "!line 3: the file ends after 2 of the 1000000000000"},
	{name: "absurd-n.txt", content: "1000000000000 1\n2\n1\n", want: "!line 3: the file ends after 2 of the 1000000000000"},
	{name: "guessed.txt", content: "3 3\n1 2\n2 3\n1 3\n", want: "!line 2: edge 1-2 has no reverse", says: "--format edgelist"},
	{name: "large-n.graph", content: "2000000000 1\n2\n1\n", want: "!line 3: the file ends after 2 of the 2000000000"},
	{name: "absurd-m.graph", content: "2 1000000000000\n2\n1\n", want: "!line 1: the header says 1000000000000 edges"},
	{name: "columns.graph", content: "2 1\n2\n1\n", options: Options{Columns: "1,2"}, want: "!--columns and --header are for edge lists"},
}

func TestMETIS(t *testing.T) { checkCases(t, metisCases) }

func TestMETISWithEveryFmt(t *testing.T) {
	for _, flags := range []string{"000", "001", "010", "011", "100", "101", "110", "111"} {
		for _, ncon := range []int{1, 3} {
			text, want := "3 2 "+flags, []partition.Weight(nil)
			if flags[1] == '1' {
				text += fmt.Sprint(" ", ncon)
				want = []partition.Weight{0, 1, 2, 10, 11, 12, 20, 21, 22}[:3*ncon]
			}
			for v, neighbors := range [][]int{{2}, {3, 1}, {2}} {
				text += "\n" + strings.Repeat("99 ", int(flags[0]-'0'))
				for k := range len(want) / 3 {
					text += fmt.Sprint(10*k+v, " ")
				}
				for _, to := range neighbors {
					text += fmt.Sprint(to, " ") + strings.Repeat(fmt.Sprint(to+v+1, " "), int(flags[2]-'0'))
				}
			}
			got := inSmallSteps().readAt(t, fewRankCounts, save(t, "g.graph", text), Options{})
			edges := map[byte]string{'0': "1-2 2-3", '1': "1-2:3 2-3:5"}[flags[2]]
			if got.String() != edges || !slices.Equal(got.vertexWeights, want) {
				t.Errorf("%q: got %v and the vertex weights %v", text, got, got.vertexWeights)
			}
		}
	}
}

// star has one row of about seven bytes a leaf.
func star(leaves int) string {
	text := fmt.Appendf(nil, "%d %d\n", leaves+1, leaves)
	for v := range leaves {
		text = fmt.Appendf(text, "%d ", v+2)
	}
	return string(text) + "\n" + strings.Repeat("1\n", leaves)
}

func TestMETISHubOfManyMegabytes(t *testing.T) {
	const leaves = 800_000
	text := star(leaves)
	for _, path := range []string{save(t, "star", text), save(t, "star.gz", gzipped(text))} {
		withGraph(t, 3, path, func(c comm.Comm, g *Graph) error {
			if arcs := comm.Sum(c, int64(len(g.Slice.Narrow)))[0]; arcs != 2*leaves {
				return fmt.Errorf("%s has %d arcs", path, arcs)
			}
			return nil
		})
	}
}

func TestPublishedSamples(t *testing.T) {
	for name, want := range map[string][2]int{
		"tiny_01.graph": {7, 11}, "tiny_02.graph": {7, 11}, "tiny_03.graph": {7, 11}, "tiny_04.graph": {7, 11},
		"graph_no_newline_windows.graph": {7, 11}, "graph_with_node_and_edge_weights.graph": {8, 11},
		"graph_empty_lines.graph": {15, 3}, "4elt.graph": {15606, 45878}, "test.mgraph": {766, 1314},
		"lesmis.graph": {77, 254}, "polblogs.graph": {1490, 16715},
		"chesapeake.mtx": {39, 170}, "ca-netscience.mtx": {379, 914}, "GD01_b.mtx": {18, 26}, "LFAT5.mtx": {14, 16},
		"foodweb-baydry.konect": {128, 2106}, "alphabet.edgelist": {5, 4}, "comments.edgelist": {10, 10},
		"polbooks.gml": {105, 441}, "../small/email-eu.edges": {1005, 16064},
	} {
		path := testkit.Shared(t, "data/formats/"+name)
		// Without its name, a file must be known by its content.
		for _, source := range []string{path, save(t, "data", load(t, path))} {
			if got := inSmallSteps().readAt(t, []int{3}, source, Options{}); [2]int{len(got.ids), len(got.edges)} != want {
				t.Errorf("%s as %s: %d vertices and %d edges, want %v. %s", name, source, len(got.ids), len(got.edges), want, got.err)
			}
		}
	}
	for name, want := range map[string]string{
		"graph_too_few_edges.graph":  "line 2: the header says 6 edges, but the rows hold 5",
		"graph_too_many_edges.graph": "line 2: the header says 4 edges, but the rows hold 5",
		"graph_too_few_lines.graph":  "line 9: the file ends after 3 of the 17 vertices",
		"graph_id_overflow.graph":    "line 4: neighbour 4294967296 is out of range",
		"jazz2double.graph":          "line 4: edge 3-5 disagrees with its reverse",
	} {
		wantParts(t, inSmallSteps().readAt(t, fewRankCounts, testkit.Shared(t, "data/formats/"+name), Options{}).err, name+": "+want)
	}
}
