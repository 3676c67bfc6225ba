package memory

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const gib = 1 << 30

func TestLimits(t *testing.T) {
	const (
		v1      = "40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
		v2      = "46 36 0:42 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n"
		swap    = "MemTotal: 67108864 kB\nSwapTotal: 4194304 kB\n"
		v1None  = "9223372036854771712\n"
		group   = "proc/self/cgroup"
		mounts  = "proc/self/mountinfo"
		v1Root  = "sys/fs/cgroup/memory/"
		theNode = "the node's memory 64"
	)
	for name, c := range map[string]struct {
		files map[string]string
		want  string // sources and their GiB of room
	}{
		"no limit": {nil, theNode},
		"version 2, with ancestors": {map[string]string{
			group: "0::/job/step/task\n", mounts: v2,
			"sys/fs/cgroup/job/memory.max": "2147483648\n", "sys/fs/cgroup/job/step/memory.max": "4294967296\n",
			"sys/fs/cgroup/job/step/task/memory.max": "max\n", "sys/fs/cgroup/other/memory.max": "1\n",
		}, "the cgroup's limit 2, the cgroup's limit 4, " + theNode},
		"version 2, in a namespace": {map[string]string{
			group: "0::/\n", mounts: v2, "sys/fs/cgroup/memory.max": "1073741824\n",
		}, "the cgroup's limit 1, " + theNode},
		"version 2, outside the namespace": {map[string]string{
			group: "0::/../other\n", mounts: v2, "sys/fs/cgroup/memory.max": "1073741824\n",
		}, theNode},
		"version 2, with swap": {map[string]string{
			"proc/meminfo": swap, group: "0::/a/b\n", mounts: v2, "sys/fs/cgroup/a/memory.max": "2147483648\n",
			"sys/fs/cgroup/a/b/memory.max": "1073741824\n", "sys/fs/cgroup/a/b/memory.swap.max": "0\n",
		}, "the cgroup's limit 1, the cgroup's limit 6, the node's memory 68"},
		"version 1, beside 2": {map[string]string{
			"proc/meminfo": swap, group: "5:cpu:/other\n4:memory:/job/step\n0::/\n",
			mounts:                               "37 36 0:33 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n" + v1 + v2,
			v1Root + "job/memory.limit_in_bytes": "2147483648\n", v1Root + "job/memory.memsw.limit_in_bytes": "3221225472\n",
			v1Root + "job/step/memory.limit_in_bytes": v1None, v1Root + "memory.limit_in_bytes": v1None,
		}, "the cgroup's limit 3, the node's memory 68"},
		"version 1, not inherited": {map[string]string{
			group: "4:memory:/job/step\n", mounts: v1,
			v1Root + "job/memory.limit_in_bytes": "2147483648\n", v1Root + "job/memory.use_hierarchy": "0\n",
		}, theNode},
		"version 1, in a container": {map[string]string{
			group: "4:memory:/docker/c1\n", mounts: strings.Replace(v1, " / ", " /docker/c1 ", 1),
			v1Root + "memory.limit_in_bytes": "1073741824\n",
		}, "the cgroup's limit 1, " + theNode},
		"ulimit": {map[string]string{
			"proc/self/limits": "Max data size   5368709120   unlimited   bytes\nMax address space   4294967296   8589934592   bytes\n",
			"proc/self/status": "VmSize:\t 1114112 kB\nVmData:\t 40000 kB\n",
		}, "ulimit -v 3, ulimit -d 5, " + theNode},
		"no overcommit": {map[string]string{
			"proc/sys/vm/overcommit_memory": "2\n", "proc/meminfo": "MemTotal: 67108864 kB\nCommitLimit: 33554432 kB\n",
		}, "the node's commit limit 32, " + theNode},
		"not Linux": {map[string]string{"proc/meminfo": ""}, ""},
	} {
		files := map[string]string{
			"proc/meminfo":     "MemTotal: 67108864 kB\nSwapTotal: 0 kB\nCommitLimit: 1 kB\n",
			"proc/self/limits": "Max data size   unlimited   unlimited   bytes\nMax stack size   8388608   unlimited   bytes\n",
		}
		maps.Copy(files, c.files)
		root := fstest.MapFS{}
		for file, content := range files {
			root[file] = &fstest.MapFile{Data: []byte(content)}
		}
		var got []string
		for _, l := range limitsIn(system{root}) {
			got = append(got, fmt.Sprintf("%v %g", l.Source, float64(l.room())/gib))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %q, want %s", name, got, c.want)
		}
	}
}

// onNode returns the limits of ranks that share a node.
func onNode(node uint64, bytes int64, ranks int) [][]Limit {
	return slices.Repeat([][]Limit{{{Source: Node, Pool: node, Bytes: bytes}}}, ranks)
}

func TestBudget(t *testing.T) {
	task := func(pool uint64) []Limit {
		return []Limit{{Source: Cgroup, Pool: pool, Bytes: 3 * gib}, {Pool: 9, Bytes: 4 * gib}}
	}
	for name, c := range map[string]struct {
		byProcess [][]Limit
		most      float64
	}{
		"one process":                  {onNode(1, 8*gib, 1), 8},
		"ranks share a node":           {onNode(1, 8*gib, 4), 8},
		"nodes add up":                 {slices.Concat(onNode(1, 8*gib, 4), onNode(2, 8*gib, 2)), 16},
		"a small node":                 {slices.Concat(onNode(1, 64*gib, 1), onNode(2, gib, 1)), 4},
		"cgroups that exceed the node": {[][]Limit{task(1), task(2)}, 4},
	} {
		b := divide(c.byProcess, 0)
		most := c.most * gib
		if err := b.Check(Need{Least: most}); err != nil {
			t.Errorf("%s: refused what fits: %v", name, err)
		}
		if b.Check(Need{Least: most + 1}) == nil {
			t.Errorf("%s: accepted too much: %+v", name, b)
		}
	}
	if err := divide(append(onNode(1, gib, 1), nil), 0).Check(Need{Least: 1e18}); err != nil {
		t.Errorf("refused with a rank of unknown memory: %v", err)
	}
}

func TestRefusalAndHeap(t *testing.T) {
	b := divide(onNode(1, 8*gib, 4), 3)
	const want = "needs at least 10.0 GiB, but the node's memory leaves 2.0 GiB for each of 4 ranks; " +
		"7.6 GiB for each rank should do, or 16 MPI ranks with 2.0 GiB each"
	if got := fmt.Sprint(b.Check(Need{Least: 10 * gib, Ample: 30 * gib})); got != want {
		t.Errorf("got %s", got)
	}
	const room = 2 * gib
	if heap, limited := b.Heap(); !limited || heap >= room || heap < room*9/10 {
		t.Errorf("a heap of %d in %d bytes", heap, int64(room))
	}
}
