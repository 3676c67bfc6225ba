package graphio

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
)

// readsSoFar returns the kernel's count of this process's system calls that read, and of their bytes.
func readsSoFar(t *testing.T) (calls, bytes int64) {
	t.Helper()
	counts, _ := os.ReadFile("/proc/self/io")
	if _, err := fmt.Sscanf(string(counts), "rchar: %d\nwchar: %d\nsyscr: %d", &bytes, new(int64), &calls); err != nil {
		t.Skip("this kernel does not count a process's reads")
	}
	return calls, bytes
}

// wantFewReads allows some calls for each MiB of a file, and a few more for each rank.
func wantFewReads(t *testing.T, path string, perMiB int64, read func(comm.Comm) error) {
	t.Helper()
	const ranks, perRank, head = 3, 4, 1 << 20
	info, err := os.Stat(path)
	must(t, err)
	callsBefore, bytesBefore := readsSoFar(t)
	testkit.Run(t, ranks, read)
	calls, bytes := readsSoFar(t)
	calls, bytes = calls-callsBefore, bytes-bytesBefore
	if calls > perMiB*info.Size()>>20+ranks*perRank || bytes < info.Size() || bytes > info.Size()*3/2+head {
		t.Errorf("%s has %d bytes, and took %d reads of %d bytes in all", filepath.Base(path), info.Size(), calls, bytes)
	}
}

func TestFilesAreReadInLargeBlocks(t *testing.T) {
	if testing.Short() {
		t.Skip("-short leaves out large graphs")
	}
	const spec, vertices = "gen:social,n=40000,m=400000", 400_000
	folder := t.TempDir()
	// A chunk of ParHIP is one read of offsets and one of neighbours, or two if its last row is long.
	perMiB := map[string]int64{"g.parhip": 3, "g.graph": 1, "g.txt": 1, "g.mtx": 1, "g.graph.gz": 1, "g.txt.zst": 1}
	withGraph(t, 2, spec, func(c comm.Comm, g *Graph) error {
		for _, name := range slices.Sorted(maps.Keys(perMiB)) {
			if _, err := g.Write(c, filepath.Join(folder, name)); err != nil {
				return err
			}
		}
		return nil
	})
	edges := load(t, filepath.Join(folder, "g.txt"))
	for name, content := range map[string]string{
		"cr.txt": strings.ReplaceAll(edges, "\n", "\r"),
		"g.gml":  "graph [\nnode [ id 1 ]\n" + strings.Repeat("edge [ source 1 target 1 label \"a loop, which is dropped\" ]\n", 50_000) + "]\n",
	} {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
		perMiB[name] = 1
	}
	for name, most := range perMiB {
		path := filepath.Join(folder, name)
		wantFewReads(t, path, most, func(c comm.Comm) error {
			_, err := Read(c, path, Options{})
			return err
		})
	}
	column := save(t, "column", strings.Repeat("1.0000000\n", vertices))
	wantFewReads(t, column, 1, func(c comm.Comm) error {
		_, err := ReadPoints(c, column, PointOptions{})
		return err
	})
	wantFewReads(t, column, 1, func(c comm.Comm) error {
		g, err := FromEdges(c, vertices, false, slices.Values([]Edge{}))
		if err == nil {
			_, _, err = g.ReadLabels(c, column)
		}
		return err
	})
}
