package launch

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"pgem/internal/present/machine"
)

// kind is a family of launchers that share their options.
type kind int

const (
	unknown kind = iota
	openMPI
	hydra // MPICH's, and Intel MPI's
	srun
	flux
)

// schedules reports whether the launcher is a scheduler's own.
func (k kind) schedules() bool { return k == srun || k == flux }

// killOnBadExit has srun end a job when one task fails. By default the others would wait for it.
const killOnBadExit = "--kill-on-bad-exit=1"

// Launcher starts a program as some number of ranks.
type Launcher struct {
	// Version is the first line of the launcher's own account of itself.
	Version string
	// Placement is set by Place.
	Placement Placement

	line []string // empty for in-process ranks
	kind kind
	allocation
	root bool
}

// InProcess returns the Launcher that has pgem run its ranks as goroutines.
func InProcess() *Launcher {
	return &Launcher{Placement: Unplaced, allocation: allocation{cores: machine.Cores()}}
}

// Find returns the Launcher for a program and its options, such as mpirun --bind-to core.
func Find(ctx context.Context, line []string) (*Launcher, error) {
	if _, err := exec.LookPath(line[0]); err != nil {
		return nil, fmt.Errorf("cannot find the launcher %s", line[0])
	}
	// Not every launcher knows --version.
	outcome, err := Job{Line: []string{line[0], "--version"}, Limit: time.Minute}.Run(ctx)
	about := outcome.Stdout + outcome.Stderr
	l := &Launcher{Placement: Unplaced, line: line, kind: recognize(line[0], about), root: os.Getuid() == 0}
	if err == nil {
		l.Version = strings.Join(strings.Fields(regexp.MustCompile(`.*\d.*`).FindString(about)), " ")
	}
	if l.kind == flux {
		l.allocation, err = fluxAllocation(ctx, line[0])
	} else {
		l.allocation, err = findAllocation(l.kind, line[1:])
	}
	return l, err
}

func recognize(program, about string) kind {
	switch {
	case filepath.Base(program) == "srun":
		return srun
	case filepath.Base(program) == "flux":
		return flux
	case regexp.MustCompile(`Open MPI|OpenRTE`).MatchString(about):
		return openMPI
	case regexp.MustCompile(`HYDRA|Intel\(R\) MPI`).MatchString(about):
		return hydra
	}
	return unknown
}

// Substitute returns the launcher of another MPI for the same nodes. It takes over this one's
// options if it knows them.
func (l *Launcher) Substitute(ctx context.Context, program string) (*Launcher, error) {
	other, err := Find(ctx, []string{program})
	switch {
	case err != nil || l.line == nil:
		return other, err
	case other.kind == l.kind:
		return Find(ctx, append([]string{program}, l.line[1:]...))
	case !slices.Equal(other.nodes, l.nodes) && l.nodes != nil:
		return nil, fmt.Errorf("%s would not use the nodes of %v", program, l)
	}
	return other, nil
}

// String is the launcher's command line, as far as it bears on a measurement.
func (l *Launcher) String() string {
	return cmp.Or(strings.Replace(strings.Join(l.line, " "), " "+killOnBadExit, "", 1), "none")
}

// Cores is the number of cores that a job of so many ranks can use.
func (l *Launcher) Cores(ranks int) int {
	if l.kind.schedules() && l.local { // outside an allocation, it obtains one that fits
		return ranks
	}
	return l.cores
}

// Job returns the job that runs a command line as so many ranks.
func (l *Launcher) Job(ranks int, line ...string) Job {
	count := strconv.Itoa(ranks)
	if l.line == nil {
		// Spare cores would collect the garbage of the small runs, and flatter them.
		threads := fmt.Sprint("GOMAXPROCS=", min(ranks, runtime.NumCPU()))
		return Job{Line: slices.Concat(line, []string{"--ranks", count}), Env: []string{threads}}
	}
	options, env := l.additions(ranks)
	return Job{Line: slices.Concat(l.line, options, l.mapping(ranks), l.binding(), []string{"-n", count}, line), Env: env}
}

// Command is what starts so many ranks, up to their program.
func (l *Launcher) Command(ranks int) string {
	if l.line == nil {
		return ""
	}
	return strings.Join(l.Job(ranks).Line, " ")
}

// additions are what a launcher needs to start the job at all, and to end it after a failure.
func (l *Launcher) additions(ranks int) (options, env []string) {
	if l.kind == srun && l.given("-K", "-kill-on-bad-exit") == "" {
		options = append(options, killOnBadExit)
	}
	if l.kind == flux {
		options = append(options, "-o", "exit-on-error")
	}
	if l.kind == srun && ranks > l.Cores(ranks) {
		options = append(options, "--overcommit")
	}
	if l.kind == srun && ranks == 1 { // pgem may not see a launcher in a step of one task, and take a rank for each core
		env = append(env, "GOMAXPROCS=1")
	}
	if l.kind != openMPI {
		return options, env
	}
	if l.root {
		options = append(options, "--allow-run-as-root")
	}
	if l.root && l.local { // most likely a container, whose network interfaces lead nowhere
		env = append(env, "OMPI_MCA_btl="+cmp.Or(os.Getenv("OMPI_MCA_btl"), "self,vader"),
			"OMPI_MCA_oob_tcp_if_include="+cmp.Or(os.Getenv("OMPI_MCA_oob_tcp_if_include"), "lo"))
	}
	if ranks > min(l.slots, l.cores) {
		options = append(options, "--oversubscribe")
	}
	return options, env
}
