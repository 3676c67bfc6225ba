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

// Launcher starts a program as some number of ranks.
type Launcher struct {
	// Version is the first line of the launcher's own account of itself.
	Version string

	line []string // empty for in-process ranks
	allocation
	openMPI, srun, root bool
}

// InProcess returns the Launcher that has pgem run its ranks as goroutines.
func InProcess() *Launcher { return &Launcher{allocation: allocation{cores: machine.Cores()}} }

// Find returns the Launcher for a program and its options, such as mpirun --bind-to core.
func Find(ctx context.Context, line []string) (*Launcher, error) {
	if _, err := exec.LookPath(line[0]); err != nil {
		return nil, fmt.Errorf("cannot find the launcher %s", line[0])
	}
	// Not every launcher knows --version, and only Open MPI's needs to be recognised.
	about, err := Job{Line: []string{line[0], "--version"}, Limit: time.Minute}.Run(ctx)
	l := &Launcher{
		line: line, srun: filepath.Base(line[0]) == "srun", root: os.Getuid() == 0,
		openMPI: regexp.MustCompile(`Open MPI|OpenRTE`).MatchString(about.Stdout + about.Stderr),
	}
	if err == nil {
		l.Version = strings.Join(strings.Fields(regexp.MustCompile(`.*\d.*`).FindString(about.Stdout+about.Stderr)), " ")
	}
	options := line[1:]
	if l.srun {
		options = nil // its -H and -f mean other things
	}
	l.allocation, err = findAllocation(options)
	return l, err
}

// String is the launcher's command line.
func (l *Launcher) String() string { return cmp.Or(strings.Join(l.line, " "), "none") }

// Cores is the number of cores that a job of so many ranks can use.
func (l *Launcher) Cores(ranks int) int {
	if l.srun && l.local { // outside an allocation, srun obtains one that fits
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
	return Job{Line: slices.Concat(l.line, options, []string{"-n", count}, line), Env: env}
}

// additions are what a launcher needs to start the job at all.
func (l *Launcher) additions(ranks int) (options, env []string) {
	if l.srun && ranks > l.Cores(ranks) {
		options = append(options, "--overcommit")
	}
	if l.srun && ranks == 1 { // pgem may not see a launcher in a step of one task, and take a rank for each core
		env = append(env, "GOMAXPROCS=1")
	}
	if !l.openMPI {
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
