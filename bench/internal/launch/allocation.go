package launch

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"pgem/internal/present/machine"
)

// allocation is where a launcher may put ranks.
type allocation struct {
	cores int
	// slots is how many ranks Open MPI starts without being told to oversubscribe.
	slots int
	// nodes holds the ranks that each node has room for, if the nodes are known.
	nodes []int
	// local says that neither hosts nor a scheduler are involved.
	local bool
}

// findAllocation looks at a launcher's options, then at the scheduler, then at this node.
func findAllocation(k kind, options []string) (allocation, error) {
	nodes, err := listedNodes(k, options)
	if err != nil {
		return allocation{}, err
	}
	if cpus := slurmList("SLURM_JOB_CPUS_PER_NODE"); nodes == nil && cpus != nil {
		tasks := slurmList("SLURM_TASKS_PER_NODE")
		a := allocation{cores: sum(cpus), slots: cmp.Or(sum(tasks), sum(cpus)), nodes: cpus}
		// CPUs may be hardware threads, so the tasks that the user asked for are a better guide.
		if os.Getenv("SLURM_NTASKS") != "" && tasks != nil {
			a.nodes = tasks
		}
		return a, nil
	}
	if file := os.Getenv("PBS_NODEFILE"); nodes == nil && file != "" {
		hosts, err := readHosts(file)
		if err != nil {
			return allocation{}, err
		}
		nodes = hostCores(hosts, machine.Cores())
	}
	granted, _ := strconv.Atoi(cmp.Or(os.Getenv("LSB_DJOB_NUMPROC"), os.Getenv("NSLOTS")))
	cores := cmp.Or(sum(nodes), granted, machine.Cores())
	scheduler := cmp.Or(os.Getenv("SLURM_JOB_ID"), os.Getenv("PBS_JOBID"), os.Getenv("LSB_JOBID"), os.Getenv("PE_HOSTFILE"), os.Getenv("FLUX_URI"))
	return allocation{cores, cores, nodes, nodes == nil && scheduler == ""}, nil
}

// fluxAllocation asks the instance of flux alloc or flux batch, which leave no counts in the environment.
func fluxAllocation(ctx context.Context, program string) (allocation, error) {
	if os.Getenv("FLUX_URI") == "" {
		return allocation{local: true}, nil
	}
	outcome, err := Job{Line: []string{program, "resource", "list", "-n", "-s", "up", "-o", "{nnodes} {ncores}"}, Limit: time.Minute}.Run(ctx)
	if err != nil {
		return allocation{}, fmt.Errorf("cannot learn Flux's allocation: %w", err)
	}
	var nodes, cores int
	if _, err := fmt.Sscan(outcome.Stdout, &nodes, &cores); err != nil || nodes < 1 {
		return allocation{}, fmt.Errorf("cannot learn Flux's allocation: flux resource list printed %q", outcome.Stdout)
	}
	return allocation{cores: cores, slots: cores, nodes: slices.Repeat([]int{cores / nodes}, nodes)}, nil
}

func sum(counts []int) (total int) {
	for _, count := range counts {
		total += count
	}
	return total
}

// slurmList expands a variable such as 72(x2),36.
func slurmList(name string) (counts []int) {
	for _, item := range regexp.MustCompile(`(\d+)(?:\(x(\d+)\))?`).FindAllStringSubmatch(os.Getenv(name), -1) {
		each, _ := strconv.Atoi(item[1])
		nodes, _ := strconv.Atoi(item[2])
		counts = append(counts, slices.Repeat([]int{each}, max(nodes, 1))...)
	}
	return counts
}

// listedNodes returns the cores of each node that the options of Open MPI's or MPICH's launcher name.
func listedNodes(k kind, options []string) ([]int, error) {
	if k == srun { // its -H and -f mean other things
		return nil, nil
	}
	for i, option := range options {
		name, value, joined := strings.Cut(option, "=")
		if !joined && i+1 < len(options) {
			value = options[i+1]
		}
		switch strings.Replace(name, "--", "-", 1) {
		case "-H", "-host", "-hosts":
			if k == openMPI { // a bare name is one slot here, though a whole node in a host file
				return hostCores(strings.Split(value, ","), 1), nil
			}
			return hostCores(strings.Split(value, ","), machine.Cores()), nil
		case "-hostfile", "-default-hostfile", "-machinefile", "-f":
			hosts, err := readHosts(value)
			return hostCores(hosts, machine.Cores()), err
		case "-rankfile", "-rf":
			ranks, err := readHosts(value)
			for i, line := range ranks { // rank 0=host slot=1
				ranks[i] = regexp.MustCompile(`^[^=]*=\s*(\S+).*`).ReplaceAllString(line, "$1")
			}
			return hostCores(ranks, 1), err
		}
	}
	return nil, nil
}

func readHosts(file string) (entries []string, err error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("cannot read the host file: %w", err)
	}
	for line := range strings.Lines(string(text)) {
		line, _, _ = strings.Cut(line, "#")
		if line = strings.TrimSpace(line); line != "" {
			entries = append(entries, line)
		}
	}
	return entries, nil
}

// hostCores returns the cores of each host, from entries such as "a:4" and "a slots=4". An entry
// without a count stands for one core if its host recurs, and otherwise for the given number.
func hostCores(entries []string, bare int) (nodes []int) {
	counted := regexp.MustCompile(`(?:^[^\s:]+:|\s(?:slots|cpu|count)\s*=\s*)(\d+)`)
	name := regexp.MustCompile(`^[^\s:]*`).FindString
	mentions, place := map[string]int{}, map[string]int{}
	for _, entry := range entries {
		if mentions[name(entry)]++; mentions[name(entry)] == 1 {
			place[name(entry)], nodes = len(nodes), append(nodes, 0)
		}
	}
	for _, entry := range entries {
		cores := 1
		if count := counted.FindStringSubmatch(entry); count != nil {
			cores, _ = strconv.Atoi(count[1])
		} else if mentions[name(entry)] == 1 {
			cores = bare
		}
		nodes[place[name(entry)]] += cores
	}
	return nodes
}
