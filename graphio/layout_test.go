package graphio

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/base/hash"
	"pgem/internal/testkit"
	"pgem/partition"
)

// listOf is g as an edge list, with an id for each vertex and a weight where it has one.
func listOf(g testkit.Graph, id func(partition.Vertex) string) string {
	var text strings.Builder
	for _, e := range g.Edges {
		if fmt.Fprint(&text, id(e.U), " ", id(e.V)); e.Weight != 0 {
			fmt.Fprint(&text, " ", e.Weight)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func plainID(v partition.Vertex) string { return fmt.Sprint(v) }

func layoutSources(t *testing.T) []string {
	t.Helper()
	weighted := testkit.Grid(9, 7).WithWeights(func(i int) partition.Weight { return partition.Weight(1 + i%5) })
	named := save(t, "named.txt", listOf(weighted, func(v partition.Vertex) string { return fmt.Sprint("v", v*v) }))
	sources := []string{
		"gen:social,n=300", named,
		save(t, "gaps.txt", listOf(testkit.Star(40), func(v partition.Vertex) string { return fmt.Sprint(3 * v) })),
		save(t, "weights.graph", "5 3 011 2\n1 2 2 7\n3 4 1 7 3 1\n5 6 2 1 5 2\n7 8\n9 0 3 2\n"),
		save(t, "one.graph", "1 0\n\n"),
		save(t, "g.gml", "graph [ node [ id 5 ] node [ id 9 ] node [ id 2 ] edge [ source 9 target 2 ] ]"),
	}
	for _, name := range []string{"g.mtx", "g.parhip", "g.graph.gz"} {
		path, _ := defaultTuning().convert(t, named, name, 1)
		sources = append(sources, path)
	}
	return sources
}

func TestRangesHoldTheSameGraph(t *testing.T) {
	for _, source := range layoutSources(t) {
		want := readAt(t, []int{1}, source)
		for _, tuned := range []tuning{defaultTuning(), inSmallSteps().wideAbove(1)} {
			if got := tuned.readAt(t, fewRankCounts, source, Options{Layout: Ranges}); want.err != "" || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got %.300v, want %.300v", source, got, want)
			}
		}
	}
}

// outputsOf writes a graph in each format, and labels, which it reads back.
func outputsOf(t *testing.T, source string, ranks int, layout Layout) map[string]string {
	t.Helper()
	folder := t.TempDir()
	testkit.Run(t, ranks, func(c comm.Comm) error {
		g, err := inSmallSteps().readGraph(c, source, Options{Layout: layout})
		if err != nil {
			return err
		}
		for _, name := range []string{"g.graph", "g.txt", "g.mtx", "g.parhip"} {
			if _, err := g.Write(c, filepath.Join(folder, name)); err != nil {
				return err
			}
		}
		labels := make([]partition.Label, g.Slice.Owned())
		for v := range labels {
			labels[v] = partition.Label(g.Slice.Vertex(partition.Local(v)) / 3)
		}
		if err := g.WriteLabels(c, filepath.Join(folder, "labels"), labels); err != nil {
			return err
		}
		again, _, err := g.ReadLabels(c, filepath.Join(folder, "labels"))
		if err == nil && !slices.Equal(again, labels) {
			err = fmt.Errorf("%s: the labels %v came back as %v", source, labels, again)
		}
		return err
	})
	entries, err := os.ReadDir(folder)
	must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		files[entry.Name()] = load(t, filepath.Join(folder, entry.Name()))
	}
	return files
}

func TestRangesWriteTheSameFiles(t *testing.T) {
	for _, source := range layoutSources(t)[:5] {
		want := outputsOf(t, source, 1, Scattered)
		for _, ranks := range []int{2, 7} {
			if !maps.Equal(outputsOf(t, source, ranks, Ranges), want) {
				t.Errorf("%s: the files differ at %d ranks", source, ranks)
			}
		}
	}
}

func TestRangesShareTheArcsEqually(t *testing.T) {
	// The degree falls from the first vertex to the last, and the last third is isolated.
	var text strings.Builder
	const vertices, highest = 3000, 40
	for v := range vertices {
		fmt.Fprintln(&text, v, v)
		for step := 1; step <= highest/2*(2000-v)/2000; step++ {
			fmt.Fprintln(&text, v, v+step)
		}
	}
	source := save(t, "g.txt", text.String())
	for _, ranks := range []int{2, 5, 33} {
		loads := make([]int64, ranks)
		testkit.Run(t, ranks, func(c comm.Comm) error {
			g, err := Read(c, source, Options{Layout: Ranges})
			if err == nil {
				loads[c.Rank()] = g.Slice.Offsets[g.Slice.Owned()] + int64(g.Slice.Owned())
			}
			return err
		})
		if slices.Max(loads)-slices.Min(loads) > 2*(highest+1) {
			t.Errorf("the ranks have %v arcs and vertices", loads)
		}
	}
}

func TestAutoFindsLocality(t *testing.T) {
	mesh := testkit.Grid(120, 120)
	ordered := save(t, "mesh.txt", listOf(mesh, plainID))
	shuffled := save(t, "shuffled.txt", listOf(mesh, func(v partition.Vertex) string { return fmt.Sprint(hash.Mix(uint64(v)) >> 8) }))
	// On 16 ranks a quarter of this band's arcs leave their range, but they lead to few ghosts.
	var band testkit.Graph
	for v := range partition.Vertex(640) {
		for u := max(0, v-20); u < v; u++ {
			band.Edges = append(band.Edges, testkit.Edge{U: u, V: v})
		}
	}
	for _, tc := range []struct {
		source string
		layout Layout
		ranges bool
	}{
		{ordered, Auto, true}, {ordered, "", false}, {ordered, Scattered, false}, {shuffled, Auto, false}, {shuffled, Ranges, true},
		{save(t, "band.txt", listOf(band, plainID)), Auto, true},
		{"gen:social,n=10000", Auto, false}, {save(t, "star.txt", listOf(testkit.Star(5000), plainID)), Auto, false},
		{save(t, "empty.graph", "3 0\n\n\n\n"), Auto, false},
	} {
		got := agreed(t, []int{2, 3, 16}, func(c comm.Comm) (bool, error) {
			g, err := Read(c, tc.source, Options{Layout: tc.layout})
			return err == nil && g.Slice.Contiguous(), err
		})
		if got != tc.ranges {
			t.Errorf("%s with the layout %q: in ranges is %v", tc.source, tc.layout, got)
		}
	}
}
