package graphio

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
)

func TestWrittenBytes(t *testing.T) {
	source := save(t, "in.txt", "b a 0.5\nb c 12\nd d 1\n")
	for name, want := range map[string][2]string{
		"g.graph":  {"4 2 001\n2 5\n1 5 3 120\n2 120\n\n", "multiplied by 1e1"},
		"g.mtx":    {banner + "real symmetric\n4 4 2\n2 1 0.5\n3 2 12\n", "g.mtx.ids maps"},
		"g.CSV":    {"source,target,weight\na,b,0.5\nb,c,12\nd,d,0.1\n", "1 isolated vertex"},
		"g.parhip": {words64(2, 4, 4, 64, 72, 88, 96, 96, 1, 0, 2, 1, 5, 5, 120, 120), "from 0"},
	} {
		path, warnings := defaultTuning().convert(t, source, name, 3)
		if got := load(t, path); got != want[0] {
			t.Errorf("%s holds %q, want %q", name, got, want[0])
		}
		wantParts(t, warnings, want[1])
	}
}

func TestNamesOfDashesAreNotWrittenAsARule(t *testing.T) {
	path, _ := defaultTuning().convert(t, save(t, "in.csv", `"===","+"`), "g.tsv", 2)
	if got := read(t, path).String(); got != "+-===" {
		t.Errorf("got %q from %q", got, load(t, path))
	}
}

func TestNamesLikeFormulasAreKeptWithAWarning(t *testing.T) {
	path, warnings := defaultTuning().convert(t, save(t, "in.tsv", "=SUM(1,2)\t@b\nc\t@b\n"), "g.csv", 2)
	wantParts(t, load(t, path), `"=SUM(1,2)",@b`)
	wantParts(t, warnings, "2 names start as a formula does")
}

func TestIDMapOnlyWhenRenumbered(t *testing.T) {
	path, _ := defaultTuning().convert(t, save(t, "in.txt", "0 1\n"), "g.graph.gz", 2)
	if got := load(t, filepath.Join(filepath.Dir(path), "g.graph.ids")); got != "1\t0\n2\t1\n" {
		t.Errorf("the map holds %q", got)
	}
	path, _ = defaultTuning().convert(t, save(t, "in.txt", "1 2\n"), "g.graph", 2)
	if _, err := os.Stat(path + ".ids"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a map was written: %v", err)
	}
}

func TestVertexWeightsAreKeptOrReported(t *testing.T) {
	for content, keptBy := range map[string][]string{
		"2 1 10\n0 2\n7 1\n":       {"g.graph", "g.parhip"},
		"2 1 10 2\n0 3 2\n7 4 1\n": {"g.graph"},
	} {
		source := save(t, "in.graph", content)
		for _, name := range []string{"g.graph", "g.parhip", "g.mtx", "g.txt"} {
			path, warnings := defaultTuning().convert(t, source, name, 2)
			if !slices.Contains(keptBy, name) {
				wantParts(t, warnings, "left out the vertex weights")
			} else if got := read(t, path); !slices.Equal(got.vertexWeights, read(t, source).vertexWeights) {
				t.Errorf("%s has the vertex weights %v", name, got.vertexWeights)
			}
		}
	}
}

func TestGraphchkAcceptsMETISOutput(t *testing.T) {
	if _, err := exec.LookPath("graphchk"); err != nil {
		testkit.Missing(t, "needs graphchk, from METIS")
	}
	for _, source := range []string{
		"gen:social,n=500",
		save(t, "wide-range.txt", "1 2 1e-12\n2 3 1e15\n3 4 0.3333333333333333\n5 5 1\n"),
		save(t, "large.txt", "1 2 5000000000\n2 3 1\n"),
		save(t, "constraints.graph", "3 1 11 2\n1 0 2 0.5\n2 2 1 0.5\n1 1\n"),
	} {
		path, _ := defaultTuning().convert(t, source, "g.graph", 3)
		report, _ := exec.CommandContext(t.Context(), "graphchk", path).CombinedOutput()
		wantParts(t, string(report), "The format of the graph is correct")
	}
}

func TestWriteRefusals(t *testing.T) {
	source := save(t, "g.graph.ids", "a b\n")
	folder := filepath.Dir(source)
	for name, want := range map[string]string{
		"g.gml": "the extension must be", "g": "the extension must be", "none/g.txt": "does not exist", "g.graph": "it is the input",
	} {
		got := agreed(t, fewRankCounts, func(c comm.Comm) (string, error) {
			g, err := Read(c, source, Options{})
			if err != nil {
				return "", err
			}
			if _, err = g.Write(c, filepath.Join(folder, name)); err == nil {
				return "", errors.New("wrote " + name)
			}
			return err.Error(), nil
		})
		wantParts(t, got, want)
	}
	if left, _ := os.ReadDir(folder); len(left) != 1 || load(t, source) != "a b\n" {
		t.Errorf("the folder holds %v", left)
	}
	if CheckGraphOutput(filepath.Join(folder, "g.xlsx")) == nil || CheckGraphOutput(filepath.Join(folder, "g.mtx.zst")) != nil {
		t.Error("CheckGraphOutput misjudges extensions")
	}
}

func TestCheckSource(t *testing.T) {
	must(t, errors.Join(CheckSource("-"), CheckSource("gen:social,n=1e6"), CheckSource(save(t, "g", ""))))
	for source, spec := range map[string]bool{
		t.TempDir(): false, filepath.Join(t.TempDir(), "none"): false,
		"gen:": true, "gen:other,n=5": true, "gen:social": true, "gen:social,n=0": true, "gen:social,n=5,n=5": true,
		"gen:social,n=5,k=1": true, "gen:social,n": true, "gen:social,n=10,m=46": true, "gen:social,n=1.5": true,
	} {
		if err := CheckSource(source); err == nil || errors.Is(err, ErrSpec) != spec {
			t.Errorf("%s: got %v", source, err)
		} else if got := read(t, source); got.err == "" {
			t.Errorf("%s was read", source)
		}
	}
}
