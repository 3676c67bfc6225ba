package pgem_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgem/algorithms/hierarchy"
	"pgem/comm"
	"pgem/graphio"
	"pgem/internal/testkit"
	"pgem/partition"
)

// The files in this folder were written by commit 4e832bb, and must never be written again.
const format1 = "testdata/format1/"

// sample is a small graph, by the ids that its user gave.
type sample struct {
	ids           []string
	edges         map[[2]string]float64
	vertexWeights []partition.Weight
}

func namedSample(scale float64) sample {
	return sample{
		ids: []string{"Ada", "Bo", "Cy, Jr", "Eve", "Solo", "Zoë", "de la Rue"},
		edges: map[[2]string]float64{
			{"Ada", "Bo"}: 2.5 * scale, {"Ada", "Cy, Jr"}: scale, {"Bo", "Cy, Jr"}: 3 * scale, {"Cy, Jr", "Zoë"}: 0.25 * scale,
			{"Zoë", "de la Rue"}: 4 * scale, {"Eve", "Zoë"}: 2 * scale, {"Eve", "de la Rue"}: 1.5 * scale,
		},
	}
}

// twoTriangles joins two triangles by an edge, beside an isolated vertex.
func twoTriangles(ids string, weights [7]float64, vertexWeights ...partition.Weight) sample {
	s := sample{strings.Fields(ids), map[[2]string]float64{}, vertexWeights}
	for i, ends := range [][2]int{{0, 1}, {0, 2}, {1, 2}, {2, 3}, {3, 4}, {3, 5}, {4, 5}} {
		s.edges[[2]string{s.ids[ends[0]], s.ids[ends[1]]}] = weights[i]
	}
	return s
}

// readSample reads a graph, and takes its ids back through a file of ids unless that is "".
func readSample(t *testing.T, name, idsName string) (s sample) {
	t.Helper()
	testkit.Run(t, 1, func(c comm.Comm) error {
		g, err := graphio.Read(c, format1+name, graphio.Options{})
		if err != nil {
			return err
		}
		var all []partition.Vertex
		for v := range partition.Vertex(g.Slice.Vertices()) {
			all = append(all, v)
		}
		s = sample{g.IDs(c, all), map[[2]string]float64{}, g.Slice.VertexWeights}
		if idsName != "" {
			original := map[string]string{}
			for line := range strings.Lines(readFile(t, format1+idsName)) {
				id, old, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
				original[id] = old
			}
			for v, id := range s.ids {
				s.ids[v] = original[id]
			}
		}
		for _, v := range all {
			for arc := g.Slice.Offsets[v]; arc < g.Slice.Offsets[v+1]; arc++ {
				weight := 1.0
				if g.Slice.Weighted {
					weight = float64(g.Slice.Weights[arc]) * g.WeightUnit
				}
				if u := g.Slice.Neighbor(arc); v < u {
					s.edges[[2]string{s.ids[v], s.ids[u]}] = weight
				}
			}
		}
		return nil
	})
	return s
}

func TestReleasedGraphsOpenWhole(t *testing.T) {
	sparse := twoTriangles("10 20 30 400 500 6000 70000", [7]float64{1, 1, 1, 1, 1, 1, 1})
	weighted := func(ids string) sample {
		return twoTriangles(ids, [7]float64{3, 1, 2, 1, 4, 2, 5}, 1, 2, 3, 1, 2, 3, 1)
	}
	for _, file := range []struct {
		name, ids string
		want      sample
	}{
		{"named.csv", "", namedSample(1)},
		{"named.tsv", "", namedSample(1)},
		{"named.txt", "", namedSample(1)},
		{"named.edges.zst", "", namedSample(1)},
		{"named.mtx", "named.mtx.ids", namedSample(1)},
		{"named.graph", "named.graph.ids", namedSample(100)}, // these formats need integers
		{"named.graph.gz", "named.graph.ids", namedSample(100)},
		{"named.parhip", "named.parhip.ids", namedSample(100)},
		{"sparse.txt", "", sparse},
		{"sparse.graph", "sparse.graph.ids", sparse},
		{"weighted.graph", "", weighted("1 2 3 4 5 6 7")},
		{"weighted.parhip", "", weighted("0 1 2 3 4 5 6")},
	} {
		got, want := readSample(t, file.name, file.ids), file.want
		if !slices.Equal(got.ids, want.ids) || !maps.Equal(got.edges, want.edges) || !slices.Equal(got.vertexWeights, want.vertexWeights) {
			t.Errorf("%s: got %v, want %v", file.name, got, want)
		}
	}
}

// Other programs read labels and ids, so they must also be written as they were.
func TestReleasedLabelsOpenWholeAndAreWrittenAlike(t *testing.T) {
	for _, file := range []struct {
		graph, name string
		want        []partition.Label
	}{
		{"named.csv", "named.part", []partition.Label{1, 1, 1, 0, 0, 0, 0}},
		{"named.csv", "named.ppc", []partition.Label{1, 1, 1, 0, 2, 0, 0}},
		{"sparse.txt", "sparse.part", []partition.Label{1, 1, 1, 0, 0, 0, 0}},
		{"weighted.graph", "weighted.part", []partition.Label{0, 0, 0, 1, 1, 1, 0}},
	} {
		again := filepath.Join(t.TempDir(), file.name)
		testkit.Run(t, 3, func(c comm.Comm) error {
			g, err := graphio.Read(c, format1+file.graph, graphio.Options{})
			if err != nil {
				return err
			}
			labels, _, err := g.ReadLabels(c, format1+file.name)
			if err != nil {
				return err
			}
			if got := partition.Everyone(c, g.Slice.Layout, labels); !slices.Equal(got, file.want) {
				return fmt.Errorf("%s: got %v, want %v", file.name, got, file.want)
			}
			return g.WriteLabels(c, again, labels)
		})
		wantReleased(t, file.name, readFile(t, again))
	}
}

func TestIDsAreWrittenAsReleased(t *testing.T) {
	for _, name := range []string{"named.graph", "named.mtx", "named.parhip"} {
		path := filepath.Join(t.TempDir(), name)
		testkit.Run(t, 3, func(c comm.Comm) error {
			g, err := graphio.Read(c, format1+"named.csv", graphio.Options{})
			if err == nil {
				_, err = g.Write(c, path)
			}
			return err
		})
		wantReleased(t, name+".ids", readFile(t, path+".ids"))
	}
}

func TestReleasedTreeOpensWholeAndIsWrittenAlike(t *testing.T) {
	var file struct{ Nodes hierarchy.Tree }
	if err := json.Unmarshal([]byte(readFile(t, format1+"named.tree.json")), &file); err != nil {
		t.Fatal(err)
	}
	var again strings.Builder
	if err := file.Nodes.WriteJSON(&again); err != nil {
		t.Fatal(err)
	}
	wantReleased(t, "named.tree.json", again.String())
}

func wantReleased(t *testing.T, name, got string) {
	t.Helper()
	if want := readFile(t, format1+name); got != want {
		t.Errorf("%s is now written as\n%s\nand was\n%s", name, got, want)
	}
}
