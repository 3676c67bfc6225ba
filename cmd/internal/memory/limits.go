// Package memory learns how much memory a job may use, and judges whether a graph can fit.
package memory

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Source is what sets a limit.
type Source int64

// The sources of limits.
const (
	Node Source = iota
	Cgroup
	Commit
	AddressSpace
	Data
)

func (s Source) String() string {
	return [...]string{"the node's memory", "the cgroup's limit", "the node's commit limit", "ulimit -v", "ulimit -d"}[s]
}

// Virtual reports whether the limit counts memory that is mapped but not resident. Such a limit
// makes an allocation fail, where the others make the kernel kill the process.
func (s Source) Virtual() bool { return s >= Commit }

// Limit bounds the memory of a pool of processes.
type Limit struct {
	Source Source
	// Pool is the same in all processes that share the limit.
	Pool  uint64
	Bytes int64
	// Swap comes on top of Bytes. Taken is the part that the runtime and MPI have mapped already.
	Swap, Taken int64
}

// room is the most that the pool's data can take.
func (l Limit) room() int64 { return max(0, l.Bytes+l.Swap-l.Taken) }

// arena is the address space that Go reserves ahead for its heap.
const arena = 64 << 20

// Limits returns those on this process, the tightest first. It knows only Linux's.
func Limits() []Limit { return limitsIn(system{os.DirFS("/")}) }

func limitsIn(s system) []Limit {
	total, known := s.number("proc/meminfo", "MemTotal:")
	if !known {
		return nil
	}
	swap, _ := s.number("proc/meminfo", "SwapTotal:")
	node := s.read("proc/sys/kernel/hostname") + s.read("proc/sys/kernel/random/boot_id")
	limits := []Limit{{Source: Node, Pool: poolOf(node), Bytes: total << 10, Swap: swap << 10}}
	for _, folder := range s.cgroups() {
		if l, ok := s.cgroupLimit(folder, swap<<10); ok && l.Bytes < total<<10 {
			l.Pool = poolOf(node, folder, s.inode(folder)) // containers call different cgroups by one name
			limits = append(limits, l)
		}
	}
	if mode, _ := s.number("proc/sys/vm/overcommit_memory", ""); mode == 2 {
		commit, _ := s.number("proc/meminfo", "CommitLimit:")
		limits = append(limits, Limit{Source: Commit, Pool: poolOf(node, Commit), Bytes: commit << 10})
	}
	addRlimit := func(source Source, limit, use string) {
		if bytes, ok := s.number("proc/self/limits", limit); ok {
			used, _ := s.number("proc/self/status", use)
			pool := poolOf(node, source, os.Getpid(), s.inode("proc/self/ns/pid"))
			limits = append(limits, Limit{Source: source, Pool: pool, Bytes: bytes, Taken: max(0, used<<10-arena)})
		}
	}
	addRlimit(AddressSpace, "Max address space", "VmSize:")
	addRlimit(Data, "Max data size", "VmData:")
	slices.SortStableFunc(limits, func(a, b Limit) int { return cmp.Compare(a.room(), b.room()) })
	return limits
}

func poolOf(names ...any) uint64 {
	h := fnv.New64a()
	fmt.Fprintln(h, names...)
	return h.Sum64()
}

// cgroups returns the folders of this process's memory cgroup and of its visible ancestors.
func (s system) cgroups() (folders []string) {
	hasMemory := func(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }
	groups := map[string]string{} // by the type of their file system
	for line := range strings.SplitSeq(s.read("proc/self/cgroup"), "\n") {
		switch fields := strings.SplitN(line, ":", 3); {
		case len(fields) < 3:
		case fields[1] == "":
			groups["cgroup2"] = fields[2]
		case hasMemory(fields[1]):
			groups["cgroup"] = fields[2]
		}
	}
	for line := range strings.SplitSeq(s.read("proc/self/mountinfo"), "\n") {
		before, after, _ := strings.Cut(line, " - ")
		mount, kind := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(kind) < 3 || kind[0] == "cgroup" && !hasMemory(kind[2]) {
			continue
		}
		// A container mounts only its own part of the hierarchy.
		below, visible := strings.CutPrefix(strings.TrimSuffix(groups[kind[0]], "/")+"/", strings.TrimSuffix(mount[3], "/")+"/")
		if groups[kind[0]] == "" || !visible || strings.HasPrefix(below, "../") {
			continue
		}
		folder := strings.TrimPrefix(mount[4], "/")
		for name := range strings.SplitSeq(below, "/") {
			// Old kernels let a version 1 limit leave the children free.
			if inherited, ok := s.number(path.Join(folder, "memory.use_hierarchy"), ""); name == "" || !ok || inherited == 1 {
				folders = append(folders, folder)
			}
			folder = path.Join(folder, name)
		}
		delete(groups, kind[0])
	}
	return folders
}

// cgroupLimit reads the files of version 2, or else of version 1.
func (s system) cgroupLimit(folder string, nodeSwap int64) (Limit, bool) {
	value := func(file string) int64 {
		if bytes, ok := s.number(path.Join(folder, file), ""); ok {
			return bytes
		}
		return math.MaxInt64
	}
	bytes := min(value("memory.max"), value("memory.limit_in_bytes"))
	swap := min(nodeSwap, value("memory.swap.max"), value("memory.memsw.limit_in_bytes")-bytes)
	return Limit{Source: Cgroup, Bytes: bytes, Swap: swap}, bytes < math.MaxInt64
}

// Kills counts the processes that the kernel has killed for memory, in any cgroup.
func Kills() int64 {
	kills, _ := system{os.DirFS("/")}.number("proc/vmstat", "oom_kill ")
	return kills
}

// system is the root of the file system.
type system struct{ fs.FS }

// read takes a missing file for an empty one.
func (s system) read(file string) string {
	content, _ := fs.ReadFile(s, file)
	return string(content)
}

// number returns the one that follows a label at the start of a line, unless a word such as
// "max" or "unlimited" does.
func (s system) number(file, label string) (int64, bool) {
	_, rest, _ := strings.Cut("\n"+s.read(file), "\n"+label)
	for word := range strings.FieldsSeq(rest) {
		value, err := strconv.ParseInt(word, 10, 64)
		return value, err == nil
	}
	return 0, false
}
