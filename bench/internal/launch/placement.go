package launch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Placement says which nodes a job's ranks go to.
type Placement string

// The placements. Under the first two, each rank is bound to a core.
const (
	Packed   Placement = "packed"   // on the fewest nodes that hold them
	Spread   Placement = "spread"   // over all nodes, in turn
	Unplaced Placement = "launcher" // where the launcher and its options put them
)

// Place fixes the placement of all jobs. The empty one is Packed, where that can be had.
func (l *Launcher) Place(p Placement) error {
	obstacle := l.placementObstacle()
	switch {
	case p == "" && obstacle == "":
		p = Packed
	case p == "":
		p = Unplaced
	case p != Unplaced && obstacle != "":
		return fmt.Errorf("the ranks cannot be %s: %s", p, obstacle)
	}
	l.Placement = p
	return nil
}

func (l *Launcher) placementObstacle() string {
	if option := l.given(l.kind.mappingOptions()...); option != "" {
		return "the launcher's option " + option + " places them"
	}
	switch {
	case l.line == nil:
		return "they run in one process"
	case l.kind == unknown:
		return "only Open MPI, MPICH, srun and Flux can be told so"
	case l.kind.schedules() && l.nodes == nil:
		return "the study must run inside an allocation"
	}
	return ""
}

// given returns the first of the user's options that has one of the names, which have one dash.
func (l *Launcher) given(names ...string) string {
	for _, option := range l.line {
		name, _, _ := strings.Cut(strings.Replace(option, "--", "-", 1), "=")
		isShort := func(known string) bool { // as in -N4
			return l.kind.schedules() && len(known) == 2 && strings.HasPrefix(option, known)
		}
		if slices.Contains(names, name) || slices.ContainsFunc(names, isShort) {
			return option
		}
	}
	return ""
}

func (k kind) mappingOptions() []string {
	return strings.Fields(map[kind]string{
		openMPI: "-map-by -N -npernode -pernode -npersocket -bynode -byslot -bycore -rankfile -rf -cpu-set -cpu-list -cpus-per-proc -cpus-per-rank",
		hydra:   "-map-by -ppn -perhost -grr -rr",
		srun:    "-N -nodes -m -distribution -w -nodelist -F -nodefile -ntasks-per-node -ntasks-per-socket -spread-job",
		flux:    "-N -nodes -taskmap",
	}[k])
}

// mapping returns the options that put so many ranks on their nodes.
func (l *Launcher) mapping(ranks int) []string {
	if l.Placement == Unplaced {
		return nil
	}
	choose := func(packed, spread string) []string {
		return strings.Fields(map[Placement]string{Packed: packed, Spread: spread}[l.Placement])
	}
	nodes := fmt.Sprint("--nodes=", l.nodesFor(ranks))
	switch l.kind {
	case openMPI:
		return choose("--map-by core", "--map-by node")
	case hydra:
		// By itself Hydra fills the hosts that have a count, but gives the others one rank in turn.
		fill := ""
		if len(l.nodes) > 1 && slices.Min(l.nodes) == slices.Max(l.nodes) {
			fill = "-ppn " + strconv.Itoa(l.nodes[0])
		}
		return choose(fill, "-ppn 1")
	case srun:
		return append([]string{nodes}, choose("--distribution=block:block,NoPack", "--distribution=cyclic:cyclic")...)
	case flux:
		return []string{nodes}
	}
	return nil
}

// nodesFor is the number of the allocation's nodes that so many ranks take.
func (l *Launcher) nodesFor(ranks int) int {
	if l.Placement == Spread {
		return min(ranks, len(l.nodes))
	}
	for i, room := range l.nodes {
		if ranks -= room; ranks <= 0 {
			return i + 1
		}
	}
	return len(l.nodes)
}

// binding returns the options that bind each rank to a core. The launchers' defaults change with
// the number of ranks.
func (l *Launcher) binding() []string {
	if l.Placement == Unplaced || l.given("-bind-to", "-bind-to-core", "-bind-to-socket", "-binding", "-cpu-bind", "-cpu_bind", "-hint",
		"cpu-affinity", "-ocpu-affinity") != "" {
		return nil
	}
	return strings.Fields(map[kind]string{
		openMPI: "--bind-to core:overload-allowed", hydra: "-bind-to core", srun: "--cpu-bind=cores", flux: "-o cpu-affinity=per-task",
	}[l.kind])
}
