package graphio

import (
	"flag"
	"fmt"
	"maps"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"pgem/comm"
	"pgem/partition"
)

// seeded runs a property on the same cases each time, unless -rapid.seed asks for others.
func seeded(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		must(t, seed.Set("1"))
		must(t, flag.Set("rapid.nofailfile", "true"))
	}
	rapid.Check(t, property)
}

var idKinds = []*rapid.Generator[string]{
	rapid.Map(rapid.IntRange(0, 12), func(id int) string { return fmt.Sprint(id) }),
	rapid.Map(rapid.IntRange(100, 400), func(id int) string { return fmt.Sprint(id) }),
	rapid.Map(rapid.Int64(), func(id int64) string { return fmt.Sprint(id) }),
	rapid.StringMatching(`[a-c#%"é{]([0-9a-c ,;|"'{}]{0,3}[a-c"}])?`),
	rapid.StringMatching(`long shared prefix [0-9]{1,2}`),
}

// drawEdgeList returns a CSV file and, worked out with maps, the graph in it.
func drawEdgeList(t *rapid.T) (text string, want outcome) {
	pool := rapid.SliceOfN(rapid.SampledFrom(idKinds).Draw(t, "kind"), 1, 30).Draw(t, "ids")
	weighted := rapid.Bool().Draw(t, "weighted")
	text = map[bool]string{false: "source,target\n", true: "source,target,weight\n"}[weighted]
	quarters, used := map[[2]string]int{}, map[string]bool{}
	for range rapid.IntRange(1, 120).Draw(t, "rows") {
		u, v := rapid.SampledFrom(pool).Draw(t, "u"), rapid.SampledFrom(pool).Draw(t, "v")
		text += csvField(u) + "," + csvField(v)
		weight := 1
		if weighted {
			weight = rapid.IntRange(0, 9).Draw(t, "quarters")
			text += fmt.Sprint(",", float64(weight)/4)
		}
		text += "\n"
		quarters[[2]string{u, v}] += weight
		used[u], used[v] = true, true
	}
	want = outcome{ids: slices.SortedFunc(maps.Keys(used), compareIDs), unit: 0.25}
	for i, u := range want.ids {
		for j, v := range want.ids {
			e := edge{partition.Vertex(i), partition.Vertex(j), partition.Weight(max(quarters[[2]string{u, v}], quarters[[2]string{v, u}]))}
			if i < j && e.weight > 0 {
				if !weighted {
					e.weight = 0
				}
				want.edges = append(want.edges, e)
			}
		}
	}
	return text, want
}

func csvField(id string) string {
	if strings.ContainsAny(id, `#%",{`) {
		return `"` + strings.ReplaceAll(id, `"`, `""`) + `"`
	}
	return id
}

func compareIDs(a, b string) int {
	if x, numeric := new(big.Int).SetString(a, 10); numeric {
		y, _ := new(big.Int).SetString(b, 10)
		return x.Cmp(y)
	}
	return strings.Compare(a, b)
}

func TestEdgeListsMatchAModel(t *testing.T) {
	seeded(t, func(rt *rapid.T) {
		text, want := drawEdgeList(rt)
		ranks := []int{1, rapid.IntRange(2, 9).Draw(rt, "ranks")}
		if got := inSmallSteps().readAt(t, ranks, save(t, "g.csv", text), Options{}); got.String() != want.String() || !slices.Equal(got.ids, want.ids) {
			rt.Fatalf("%s\ngot  %v\nwant %v", text, got, want)
		}
	})
}

var writtenNames = []string{"g.graph", "g.metis.gz", "g.txt", "g.csv", "g.tsv.zst", "g.mtx", "g.parhip", "g.bgf.gz"}

// convert writes the same bytes at two rank counts, and returns the file and the warnings.
func (t tuning) convert(tb testing.TB, source, name string, ranks int) (path string, warnings string) {
	tb.Helper()
	path = filepath.Join(tb.TempDir(), name)
	written := agreed(tb, []int{1, ranks}, func(c comm.Comm) ([2]string, error) {
		g, err := t.readGraph(c, source, Options{})
		if err != nil {
			return [2]string{}, err
		}
		warnings, err := g.Write(c, path)
		if err != nil {
			return [2]string{}, err
		}
		content, err := os.ReadFile(path)
		return [2]string{string(content), strings.Join(warnings, "\n")}, err
	})
	return path, written[1]
}

func TestWriteThenRead(t *testing.T) {
	tuned := inSmallSteps().wideAbove(10)
	seeded(t, func(rt *rapid.T) {
		text, want := drawEdgeList(rt)
		name, ranks := rapid.SampledFrom(writtenNames).Draw(rt, "name"), rapid.IntRange(2, 6).Draw(rt, "ranks")
		path, warnings := tuned.convert(t, save(t, "in.csv", text), name, ranks)
		got := tuned.readAt(t, []int{ranks}, path, Options{})
		if strings.Contains(warnings, "renumbered") {
			lines := strings.Split(load(t, strings.TrimSuffix(path, ".gz")+".ids"), "\n")
			for v, id := range got.ids {
				got.ids[v] = strings.TrimPrefix(lines[v], id+"\t")
				if quoted, found := strings.CutPrefix(got.ids[v], `"`); found {
					got.ids[v] = strings.ReplaceAll(quoted[:len(quoted)-1], `""`, `"`)
				}
			}
		}
		if _, factor, scaled := strings.Cut(warnings, "multiplied by "); scaled {
			var by float64
			_, _ = fmt.Sscan(factor, &by)
			got.unit /= by
		}
		if got.String() != want.String() {
			rt.Fatalf("%s\ngot  %v\nwant %v", load(t, path), got, want)
		}
	})
}

func TestWideSlices(t *testing.T) {
	for _, source := range []string{
		save(t, "g.graph", "2 1\n2\n1\n"), save(t, "g.txt", "1 2\n"), save(t, "g", parhipCases[0].content), "gen:social,n=3",
	} {
		defaultTuning().wideAbove(1).withGraph(t, 5, source, func(_ comm.Comm, g *Graph) error {
			if g.Slice.Wide == nil || g.Slice.Narrow != nil {
				return fmt.Errorf("%s is not wide", source)
			}
			return nil
		})
	}
}
