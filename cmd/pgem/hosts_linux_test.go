package main

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgem/internal/present/report"
	"pgem/internal/testkit"
)

const (
	hostCount    = 3
	ranksPerHost = 2
)

// TestOnHosts builds pgem once for all the jobs that span several hosts.
func TestOnHosts(t *testing.T) {
	testkit.NeedHosts(t)
	program := testkit.BuildMPI(t, ".")
	t.Run("same bytes", func(t *testing.T) { testSameBytesOnHosts(t, program) })
	t.Run("files of the first host", func(t *testing.T) { testFilesOfFirstHost(t, program) })
	t.Run("shared output", func(t *testing.T) { testSharedOutput(t, program) })
	t.Run("stale copies", func(t *testing.T) { testStaleCopies(t, program) })
	t.Run("delays", func(t *testing.T) { testDelaysEndNoJob(t, program) })
	t.Run("faults", func(t *testing.T) { testFaultsOnHosts(t, program) })
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// filesIn returns the content of each file in a folder.
func filesIn(t *testing.T, folder string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(folder)
	check(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		files[entry.Name()] = readFile(t, filepath.Join(folder, entry.Name()))
	}
	return files
}

// asOneRank runs a command on the hosts, and on one rank with the first host's files. Both must
// write the same files and scores. IN stands for the scratch folder, and OUT for a folder in it
// that only the first host has. It returns the hosts' notes and warnings.
func asOneRank(t *testing.T, hosts *testkit.Hosts, program string, args ...string) (said string) {
	t.Helper()
	output := filepath.Join(hosts.Disk(0), "out")
	run := func(scratch string, line ...string) (files map[string]string, said string) {
		check(t, os.Mkdir(output, 0o700))
		defer func() { check(t, os.RemoveAll(output)) }()
		line = append(line, "--json")
		for _, arg := range args {
			if folder, name, _ := strings.Cut(arg, "/"); folder == "IN" || folder == "OUT" {
				arg = filepath.Join(scratch, map[string]string{"OUT": "out"}[folder], name)
			}
			line = append(line, arg)
		}
		got := testkit.Execute(t, nil, line...)
		var r report.Report
		if err := json.Unmarshal([]byte(got.Stdout), &r); got.Status != 0 || err != nil {
			t.Fatalf("%q: %+v", line, got)
		}
		scores, err := json.Marshal(report.Report{Vertices: r.Vertices, Edges: r.Edges, Quality: r.Quality, Agreement: r.Agreement})
		check(t, err)
		files = filesIn(t, output)
		files["the scores"] = string(scores)
		return files, got.Stderr
	}
	want, _ := run(hosts.Disk(0), program, "--ranks", "1")
	got, said := run(hosts.Scratch, hosts.Mpirun(ranksPerHost, program)...)
	if !maps.Equal(got, want) {
		t.Errorf("%q: the hosts wrote %.200q, but one rank %.200q", args, got, want)
	}
	return said
}

func testSameBytesOnHosts(t *testing.T, program string) {
	hosts := testkit.NewHosts(t, hostCount)
	plain := filepath.Join(t.TempDir(), "dblp.graph")
	testkit.Succeed(t, program, "convert", socialGraph(t, "dblp"), plain)
	for _, args := range [][]string{
		{"gem", plain, "64", "-o", "OUT/labels"},
		{"lrw", testkit.Shared(t, "data/small/reactome.edges"), "-o", "OUT/labels"},
		{"convert", socialGraph(t, "slashdot"), "OUT/graph.parhip"},
	} {
		var before [hostCount]int64
		for host := range before {
			before[host] = hosts.BytesSent(host)
		}
		if said := asOneRank(t, hosts, program, args...); strings.Contains(said, "rank 0 read") {
			t.Errorf("%q: a file that all hosts share was not read by all:\n%s", args, said)
		}
		for host := range before {
			// Starting a job takes a few dozen kilobytes.
			if sent := hosts.BytesSent(host) - before[host]; sent < 500_000 {
				t.Errorf("%q: host %d sent only %d bytes", args, host, sent)
			}
		}
	}
}

// Unlike OUT, this folder is on every host. The outputs have a block for each rank.
func testSharedOutput(t *testing.T, program string) {
	hosts, together, alone := testkit.NewHosts(t, hostCount), t.TempDir(), t.TempDir()
	for name, layout := range map[string]string{"g.parhip": "ranges", "g.txt.gz": "scattered"} {
		generate := []string{program, "generate", "gen:social,n=70000", "--layout", layout}
		testkit.Succeed(t, append(hosts.Mpirun(ranksPerHost, generate...), filepath.Join(together, name))...)
		testkit.Succeed(t, append(generate, "--ranks", "1", filepath.Join(alone, name))...)
	}
	if !maps.Equal(filesIn(t, together), filesIn(t, alone)) {
		t.Error("the hosts wrote other files than one rank")
	}
}

func testFilesOfFirstHost(t *testing.T, program string) {
	hosts := testkit.NewHosts(t, hostCount)
	disk := hosts.Disk(0)
	for name, source := range map[string]string{
		"g.edges": "small/football.edges", "truth": "small/football.truth", "g.gml": "formats/polbooks.gml", "points.csv": "points/pendigits-test.csv",
	} {
		check(t, os.WriteFile(filepath.Join(disk, name), []byte(readFile(t, testkit.Shared(t, "data/"+source))), 0o600))
	}
	check(t, os.WriteFile(filepath.Join(disk, "seeds"), []byte("3\n17\n"), 0o600))
	check(t, os.WriteFile(filepath.Join(disk, "names.csv"), []byte("from,to\nann,bo\nbo,cy\n"), 0o600))
	testkit.Succeed(t, program, "gem", filepath.Join(disk, "g.edges"), "12", "-o", filepath.Join(disk, "labels"))
	for _, name := range []string{"g.graph", "g.mtx", "g.parhip", "g.parhip.zst"} {
		testkit.Succeed(t, program, "generate", "gen:social,n=30000", filepath.Join(disk, name))
	}
	// Each command with the number of plain files that it reads.
	for line, plain := range map[string]int{
		"gem IN/g.graph 8 -o OUT/labels":                       1,
		"gem IN/g.edges 12 --initial IN/labels -o OUT/labels":  2,
		"eval IN/g.edges IN/labels --truth IN/truth":           3,
		"split IN/g.edges IN/labels OUT/":                      2,
		"local IN/g.edges --vertices IN/seeds -o OUT/members":  2,
		"knn IN/points.csv OUT/g.graph":                        1,
		"ppc IN/g.gml -o OUT/labels --tree OUT/tree.json":      1,
		"convert IN/g.mtx OUT/g.txt":                           1,
		"convert IN/g.parhip OUT/g.txt":                        1,
		"convert IN/g.parhip.zst OUT/g.txt":                    0,
		"convert IN/names.csv OUT/has-its-ids-beside-it.graph": 1,
	} {
		if said := asOneRank(t, hosts, program, strings.Fields(line)...); strings.Count(said, "since 4 cannot open it") != plain {
			t.Errorf("%s: want %d notes, got\n%s", line, plain, said)
		}
	}

	// A file that only the other hosts have is missing.
	check(t, os.Rename(filepath.Join(disk, "g.graph"), filepath.Join(hosts.Disk(1), "g.graph")))
	got := testkit.Execute(t, nil, hosts.Mpirun(ranksPerHost, program, "gem", filepath.Join(hosts.Scratch, "g.graph"), "8")...)
	if got.Status != 1 || strings.Count(got.Stderr, "g.graph: no such file") != 1 {
		t.Errorf("want status 1 and one message, got %+v", got)
	}
}

// Every rank has a chunk of these files to read. The copies have the length, the head and the
// time of modification of the first host's file, and differ from it in a byte of each chunk.
func testStaleCopies(t *testing.T, program string) {
	hosts := testkit.NewHosts(t, hostCount)
	for _, name := range []string{"g.txt", "g.parhip"} {
		path := filepath.Join(hosts.Disk(0), name)
		testkit.Succeed(t, program, "generate", "gen:social,n=70000", path)
		info, err := os.Stat(path)
		check(t, err)
		stale := []byte(readFile(t, path))
		for at := 3 << 19; at < len(stale)-1000; at += 1 << 20 {
			stale[at+bytes.IndexByte(stale[at:], '2')] = '3'
		}
		for host := 1; host < hostCount; host++ {
			path = filepath.Join(hosts.Disk(host), name)
			check(t, os.WriteFile(path, stale, 0o600))
			check(t, os.Chtimes(path, info.ModTime(), info.ModTime()))
		}
		said := asOneRank(t, hosts, program, "convert", "IN/"+name, "OUT/g.graph")
		if strings.Count(said, name+" is another file on h1, h2") != 1 {
			t.Errorf("%s: want one warning that names the hosts, got\n%s", name, said)
		}
	}
}
