package main

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// splitCase is a graph with ids from 1, and a partition of it.
type splitCase struct {
	rows   []map[int]float64
	labels []int
}

// newSplitCase has a hub, isolated vertices, and weights that no fixed point holds. Every third part is empty.
func newSplitCase(vertices, parts int) splitCase {
	random, c := rand.New(rand.NewPCG(1, 2)), splitCase{make([]map[int]float64, vertices), make([]int, vertices)}
	for v := range vertices {
		c.rows[v], c.labels[v] = map[int]float64{}, random.IntN(parts)*3/2
		for _, u := range []int{0, random.IntN(v + 1), random.IntN(v + 1), v - 1} {
			if u >= 0 && u != v && u%50 != 7 && v%50 != 7 {
				c.rows[v][u] = random.Float64() * math.Pow10(random.IntN(30)-20)
				c.rows[u][v] = c.rows[v][u]
			}
		}
	}
	return c
}

// save writes the graph as g.graph, g.mtx and g.txt, and its labels with and without ids.
func (c splitCase) save(t *testing.T) {
	t.Helper()
	var metis, entries, loops, labels, table []byte
	for v, row := range c.rows {
		for u, weight := range row {
			if metis = fmt.Appendf(metis, "%d %v ", u+1, weight); u < v {
				entries = fmt.Appendf(entries, "%d %d %v\n", v+1, u+1, weight)
			}
		}
		metis, loops = append(metis, '\n'), fmt.Appendf(loops, "%d %d 1\n", v+1, v+1)
		labels, table = fmt.Appendln(labels, c.labels[v]), fmt.Appendf(table, "%d,%d\n", len(c.rows)-v, c.labels[len(c.rows)-v-1])
	}
	n, m := len(c.rows), bytes.Count(entries, []byte("\n"))
	for name, content := range map[string]string{
		"g.graph": fmt.Sprintf("%d %d 1\n%s", n, m, metis), "g.txt": fmt.Sprintf("source target weight\n%s%s", entries, loops),
		"g.mtx":  fmt.Sprintf("%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n%s", n, n, m, entries),
		"labels": string(labels), "labels.csv": "id,cluster\n" + string(table),
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func arrayOf[T int32 | int64 | float64](t *testing.T, archive *zip.Reader, name string) []T {
	t.Helper()
	content, err := fs.ReadFile(archive, name+".npy")
	if err != nil {
		t.Fatal(err)
	}
	items := content[10+binary.LittleEndian.Uint16(content[8:]):]
	values := make([]T, len(items)/binary.Size(T(0)))
	if _, err := binary.Decode(items, binary.LittleEndian, values); err != nil {
		t.Fatal(err)
	}
	return values
}

// worker knows one file, and the vector's values for its own vertices.
type worker struct {
	owned                                     int64
	ids, indptr, sendIndptr, haloIndptr       []int64
	indices, haloPart, neighbors, sendIndices []int32
	weights, x                                []float64
}

func newWorker(t *testing.T, file string) *worker {
	t.Helper()
	z, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	w := &worker{
		owned: arrayOf[int64](t, z, "owned")[0], ids: arrayOf[int64](t, z, "ids"), indptr: arrayOf[int64](t, z, "indptr"),
		sendIndptr: arrayOf[int64](t, z, "send_indptr"), haloIndptr: arrayOf[int64](t, z, "halo_indptr"),
		indices: arrayOf[int32](t, z, "indices"), haloPart: arrayOf[int32](t, z, "halo_part"),
		neighbors: arrayOf[int32](t, z, "neighbors"), sendIndices: arrayOf[int32](t, z, "send_indices"), weights: arrayOf[float64](t, z, "weights"),
	}
	w.x = make([]float64, len(w.ids))
	for i, id := range w.ids[:w.owned] {
		w.x[i] = math.Sqrt(float64(id))
	}
	return w
}

// sortedSum does not depend on the order of the terms, so products can be compared exactly.
func sortedSum(terms []float64) (sum float64) {
	for _, term := range slices.Sorted(slices.Values(terms)) {
		sum += term
	}
	return sum
}

func (c splitCase) product() map[int64]float64 {
	y := map[int64]float64{}
	for v, row := range c.rows {
		var terms []float64
		for u, weight := range row {
			terms = append(terms, weight*math.Sqrt(float64(u+1)))
		}
		y[int64(v+1)] = sortedSum(terms)
	}
	return y
}

func (c splitCase) exchangeHalos(t *testing.T, workers []*worker) {
	t.Helper()
	for part, from := range workers {
		for j, neighbor := range from.neighbors {
			to := workers[neighbor]
			k := slices.Index(to.neighbors, int32(part))
			sent, start := from.sendIndices[from.sendIndptr[j]:from.sendIndptr[j+1]], to.haloIndptr[k]
			if int64(len(sent)) != to.haloIndptr[k+1]-start {
				t.Fatalf("part %d sends %d values to part %d, which expects %d", part, len(sent), neighbor, to.haloIndptr[k+1]-start)
			}
			for i, v := range sent {
				at := start + int64(i)
				if to.x[to.owned+at] = from.x[v]; to.ids[to.owned+at] != from.ids[v] || int(to.haloPart[at]) != part || c.labels[from.ids[v]-1] != part {
					t.Fatalf("part %d has the wrong id or owner at %d in its halo", neighbor, at)
				}
			}
		}
	}
}

func (c splitCase) productFrom(t *testing.T, files map[string]string) map[int64]float64 {
	t.Helper()
	workers, y := make([]*worker, len(files)), map[int64]float64{}
	for part := range workers {
		workers[part] = newWorker(t, files[fmt.Sprintf("part-%d.npz", part)])
	}
	c.exchangeHalos(t, workers)
	for part, w := range workers {
		unused := map[int32]bool{}
		for i := range w.haloPart {
			unused[int32(w.owned)+int32(i)] = true
		}
		for v, id := range w.ids[:w.owned] {
			var terms []float64
			for at := w.indptr[v]; at < w.indptr[v+1]; at++ {
				terms = append(terms, w.weights[at]*w.x[w.indices[at]])
				delete(unused, w.indices[at])
			}
			if y[id] = sortedSum(terms); c.labels[id-1] != part || !slices.IsSorted(w.indices[w.indptr[v]:w.indptr[v+1]]) {
				t.Fatalf("vertex %d is in part %d, or its row is not sorted", id, part)
			}
		}
		if len(unused) > 0 || len(w.ids) != int(w.owned)+len(w.haloPart) {
			t.Errorf("part %d has needless vertices in its halo", part)
		}
	}
	return y
}

func splitFiles(t *testing.T, launch launcher, ranks int, args string) map[string]string {
	t.Helper()
	testkit.Succeed(t, launch(ranks, strings.Fields("split "+args+" parts")...)...)
	paths, _ := os.ReadDir("parts")
	files := map[string]string{}
	for _, path := range paths {
		files[path.Name()] = readFile(t, filepath.Join("parts", path.Name()))
	}
	return files
}

func wantWholeProduct(t *testing.T, launch launcher, c splitCase, runs map[int]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	c.save(t)
	first := splitFiles(t, inProcess, 1, "g.graph labels")
	for ranks, args := range runs {
		files := splitFiles(t, launch, ranks, args)
		if !maps.Equal(c.productFrom(t, files), c.product()) {
			t.Errorf("%s at %d ranks: the product is wrong", args, ranks)
		}
		if !maps.Equal(files, first) {
			t.Errorf("%s at %d ranks: the files differ from those of one rank", args, ranks)
		}
	}
}

func TestSplitGivesTheWholeProductInProcess(t *testing.T) {
	wantWholeProduct(t, inProcess, newSplitCase(6000, 2), map[int]string{2: "g.mtx labels", 5: "g.txt labels.csv --layout ranges", 17: "g.graph labels"})
	wantWholeProduct(t, inProcess, newSplitCase(400, 100), map[int]string{3: "g.txt labels.csv"})
	wantWholeProduct(t, inProcess, newSplitCase(3, 1), map[int]string{8: "g.mtx labels"})
}

func TestSplitGivesTheWholeProductUnderMpirun(t *testing.T) {
	wantWholeProduct(t, underMpirun(t), newSplitCase(6000, 5), map[int]string{2: "g.mtx labels", 3: "g.txt labels.csv --layout ranges"})
}

func TestSplitExampleOfTheDocs(t *testing.T) {
	python := testkit.Python(t, "numpy", "scipy", "mpi4py")
	testkit.NeedMPI(t)
	example := regexp.MustCompile("(?s)```python\n(.*?)```").FindStringSubmatch(readFile(t, filepath.Join(testkit.Root(), "docs", "split.md")))[1]
	t.Chdir(t.TempDir())
	c, want := newSplitCase(500, 3), 0.0
	c.save(t)
	for id, y := range c.product() {
		want += math.Sqrt(float64(id)) * y
	}
	said := testkit.Succeed(t, testkit.Mpirun(t, len(splitFiles(t, inProcess, 2, "g.graph labels")), python, "-c", example, "parts")...)
	if got, err := strconv.ParseFloat(strings.TrimSpace(said), 64); err != nil || !(math.Abs(got/want-1) < 1e-12) {
		t.Errorf("got %q, want %v", said, want)
	}
}

func TestSplitAsNumPySeesIt(t *testing.T) {
	python, script := testkit.Python(t, "numpy", "scipy"), filepath.Join(testkit.Root(), "cmd", "pgem", "testdata", "split.py")
	t.Chdir(t.TempDir())
	testkit.Succeed(t, python, script)
}
