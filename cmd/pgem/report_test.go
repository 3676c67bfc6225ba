package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgem/internal/present/report"
	"pgem/internal/testkit"
)

// buildJudge compiles a scorer that shares no code with pgem.
func buildJudge(t *testing.T) string {
	t.Helper()
	return testkit.Build(t, testkit.Shared(t, "judge"))
}

func wantJudgesScores(t *testing.T, r report.Report, judge, graph, labels string) {
	t.Helper()
	var want map[string]float64
	if err := json.Unmarshal([]byte(testkit.Succeed(t, judge, "score", graph, labels)), &want); err != nil {
		t.Fatal(err)
	}
	if !(math.Abs(1+r.EdgeImbalance-want["max_volume"]) < 1e-9) {
		t.Errorf("the edges' imbalance is %v, but the judge finds a volume of %v", r.EdgeImbalance, want["max_volume"])
	}
	k := float64(r.Clusters)
	averageSize, averageVolume := float64(r.Vertices)/k, 2*float64(r.Edges)/k
	for key, got := range map[string]float64{
		"edges": float64(r.Edges), "clusters": k, "ncut": r.NCut, "edge_cut": r.EdgeCut, "within": r.Within,
		"modularity": r.Modularity, "mean_conductance": r.MeanConductance,
		"median_size": float64(r.Size.Median), "max_size": float64(r.Size.Max) / averageSize,
		"min_volume": r.Volume.Min / averageVolume, "max_volume": r.Volume.Max / averageVolume,
		"imbalance": 1 + r.Imbalance, "min_size": r.Balance[0].LeastShare, "pieces": float64(r.Pieces), "comm_volume": r.CommunicationVolume,
	} {
		if !(math.Abs(got-want[key]) < 1e-9) {
			t.Errorf("%s is %v, but the judge finds %v", key, got, want[key])
		}
	}
}

func TestReportAgreesWithTheJudge(t *testing.T) {
	for _, name := range []string{"gowalla", "dblp", "facebook-wosn", "slashdot", "deezer-hr"} {
		t.Run(name, func(t *testing.T) {
			edges, judge := socialGraph(t, name), buildJudge(t)
			metis, labels := filepath.Join(t.TempDir(), "g.graph"), filepath.Join(t.TempDir(), "labels")
			testkit.Succeed(t, judge, "metis", edges, metis)
			r := reportOf(t, inProcess(3, "gem", edges, "100", "-o", labels))
			if r.Clusters != 100 {
				t.Errorf("%d clusters", r.Clusters)
			}
			wantJudgesScores(t, r, judge, metis, labels)
		})
	}
}

func TestEvalScoresAPartitionFromGpmetis(t *testing.T) {
	gpmetis, judge := testkit.Tool(t, "gpmetis"), buildJudge(t)
	graph := filepath.Join(t.TempDir(), "g.graph")
	testkit.Succeed(t, judge, "social", "3000", "20000", "1", graph)
	printed := testkit.Succeed(t, gpmetis, graph, "9")
	theirs := reportOf(t, inProcess(3, "eval", graph, graph+".part.9"))
	wantJudgesScores(t, theirs, judge, graph, graph+".part.9")
	for _, figure := range []string{fmt.Sprintf("communication volume: %.0f.", theirs.CommunicationVolume), fmt.Sprintf("connectivity: max: %d,", theirs.MostNeighbors)} {
		if !strings.Contains(printed, figure) {
			t.Errorf("gpmetis does not say %q:\n%s", figure, printed)
		}
	}

	if _, refined := cluster(t, inProcess, 2, graph, "9", "--initial", graph+".part.9"); refined.NCut > theirs.NCut {
		t.Errorf("refining took the normalized cut from %v to %v", theirs.NCut, refined.NCut)
	}
}

func keysOf(t *testing.T, object json.RawMessage) (keys string, values map[string]json.RawMessage) {
	t.Helper()
	if err := json.Unmarshal(object, &values); err != nil {
		t.Fatal(err)
	}
	return strings.Join(slices.Sorted(maps.Keys(values)), " "), values
}

func TestReportHasExactlyItsDocumentedKeys(t *testing.T) {
	keys, values := keysOf(t, []byte(testkit.Succeed(t, inProcess(2, "gem", "gen:social,n=500", "3", "--json")...)))
	if want := "balance clusters comm_volume edge_cut edge_imbalance edges imbalance largest largest_halo layout mean_conductance modularity " +
		"most_neighbors ncut peak_rss_bytes phases pieces ranks seconds seed size transport vertices volume within"; keys != want {
		t.Errorf("got %s, want %s", keys, want)
	}
	var phases, loads, largest []json.RawMessage
	if err := cmp.Or(json.Unmarshal(values["phases"], &phases), json.Unmarshal(values["balance"], &loads), json.Unmarshal(values["largest"], &largest)); err != nil {
		t.Fatal(err)
	}
	values["phases"], values["balance"], values["largest"] = phases[0], loads[0], largest[0]
	for key, want := range map[string]string{
		"size": "max median min", "volume": "max median min", "balance": "heaviest imbalance least_share lightest of",
		"seconds": "compute read total write", "phases": "bytes_sent collectives name seconds",
		"largest": "cluster conductance cut members pieces size volume weight",
	} {
		if got, _ := keysOf(t, values[key]); got != want {
			t.Errorf("%s has %s, want %s", key, got, want)
		}
	}
}

// The checks on seconds hold by construction, however fast or slow the machine is.
func TestPhasesAccountForTheRun(t *testing.T) {
	_, r := cluster(t, inProcess, 3, smallRun("")...)
	last := len(r.Phases) - 1
	if last < 4 || r.Phases[0].Name != "read" || r.Phases[1].Name != "ghosts" || r.Phases[last-1].Name != "score" || r.Phases[last].Name != "write" {
		t.Fatalf("phases: %+v", r.Phases)
	}
	computing := 0.0
	for _, phase := range r.Phases[1 : last-1] {
		computing += phase.Seconds
	}
	if s := r.Seconds; computing > s.Compute || s.Read+s.Compute+r.Phases[last-1].Seconds+s.Write > s.Total {
		t.Errorf("seconds %+v do not cover phases %+v", s, r.Phases)
	}
	// Each rank sends at least a byte of label to another for most of its vertices.
	if score := r.Phases[last-1]; score.Collectives == 0 || score.BytesSent < r.Vertices {
		t.Errorf("traffic: %+v", score)
	}
}

func TestPeakMemoryIsSummedOverProcesses(t *testing.T) {
	const mebibyte = 1 << 20
	launch := underMpirun(t)
	peak := func(launch launcher, ranks int) int64 {
		return reportOf(t, launch(ranks, "gem", "gen:social,n=100", "2")).PeakRSSBytes
	}
	if one, four := peak(launch, 1), peak(launch, 4); one < mebibyte || one > 1000*mebibyte || four < 3*one {
		t.Errorf("one process peaks at %d bytes, and four at %d", one, four)
	}
	if one, eight := peak(inProcess, 1), peak(inProcess, 8); eight > 4*one {
		t.Errorf("one process peaks at %d bytes, but at %d with eight ranks in it", one, eight)
	}
}
