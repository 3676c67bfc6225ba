package graphio

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/input"
	"pgem/internal/testkit"
	"pgem/partition"
)

// The tests of this file pass 2^32 for real, with no limit lowered.

func TestIDsPast32Bits(t *testing.T) {
	const vertices = 40_000 // enough for several blocks of edges
	for name, id := range map[string]func(v uint64) uint64{
		"dense":         func(v uint64) uint64 { return 1<<32 - vertices/2 + v },
		"with gaps":     func(v uint64) uint64 { return 1<<32 - vertices + 3*v },
		"equal in 32":   func(v uint64) uint64 { return v << 32 },
		"up to 2^64":    func(v uint64) uint64 { return v * (1 << 64 / vertices) },
		"small and big": func(v uint64) uint64 { return v + v/35_000<<60 },
	} {
		var text []byte
		var want outcome
		for v := range uint64(vertices) {
			want.ids = append(want.ids, fmt.Sprint(id(v)))
			if v > 0 {
				want.edges = append(want.edges, edge{u: partition.Vertex(v / 2), v: partition.Vertex(v)})
				text = fmt.Appendln(text, id(v), id(v/2))
			}
		}
		got := readAt(t, []int{1, 3}, save(t, "g.edges", string(text)))
		if !slices.Equal(got.ids, want.ids) || !slices.Equal(got.edges, want.edges) {
			t.Errorf("%s: got %.200s, want %.200s", name, got, want)
		}
	}
}

func TestLargeIDsInSeveralSpellings(t *testing.T) {
	checkCases(t, []readCase{
		{name: "numbers.edges", content: "1000000000000000 7\n1e15 8\n7.0 8\n", want: "7-8 7-1000000000000000 8-1000000000000000"},
		{name: "names.edges", content: "1000000000000000 7\nx 7\n", want: "1000000000000000-7 7-x"},
	})
}

func TestVerticesPast32BitsKeepTheirIDs(t *testing.T) {
	vertices := []partition.Vertex{1<<32 - 1, 1 << 32, 1<<33 + 4}
	names := []string{"4294967296", "4294967297", "8589934597"}
	testkit.Run(t, 5, func(c comm.Comm) error {
		layout, err := partition.NewLayout(c, 1<<33+5)
		if err != nil {
			return err
		}
		g := &Graph{ids: ids.Consecutive(layout, 1)}
		found, err := g.FindVertices(c, names)
		if got := g.IDs(c, vertices); !slices.Equal(found, vertices) || !slices.Equal(got, names) {
			t.Errorf("found %v, and named %v", found, got)
		}
		return err
	})
}

func TestMETISNeighborsPast32Bits(t *testing.T) {
	const rows = "4294967296 4294967297\n1 1e10\n"
	p := &metisParser[uint64]{header: metisHeader{vertices: 1e10}}
	_, err := p.Parse([]byte(rows + strings.Repeat(" ", input.Padding))[:len(rows)])
	if want := []uint64{1<<32 - 1, 1 << 32, 0, 1e10 - 1}; err != nil || !slices.Equal(p.batch.Neighbors, want) {
		t.Errorf("got %v, %v, want %v", p.batch.Neighbors, err, want)
	}
}

func TestWeightsPast32BitsStayExact(t *testing.T) {
	source := save(t, "g.edges", "1 2 4294967295\n1 2 2\n2 3 9007199254740991\n")
	want := []edge{{0, 1, 1<<32 + 1}, {1, 2, 1<<53 - 1}}
	for _, name := range []string{"g.txt", "g.mtx", "g.parhip"} {
		path, _ := defaultTuning().convert(t, source, name, 3)
		if got := read(t, path); !slices.Equal(got.edges, want) || got.unit != 1 {
			t.Errorf("%s: got %v in units of %g", name, got.edges, got.unit)
		}
	}
}
