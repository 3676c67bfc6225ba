package launch

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"pgem/internal/present/machine"
)

// allocation is where a launcher may put ranks.
type allocation struct {
	cores int
	// slots is how many ranks Open MPI starts without being told to oversubscribe.
	slots int
	// local says that neither hosts nor a scheduler are involved.
	local bool
}

// findAllocation looks at a launcher's options, then at the scheduler, then at this node.
func findAllocation(options []string) (allocation, error) {
	hosts, err := listedHosts(options)
	if err != nil {
		return allocation{}, err
	}
	if cores := slurmCount(os.Getenv("SLURM_JOB_CPUS_PER_NODE")); hosts == nil && cores > 0 {
		return allocation{cores: cores, slots: cmp.Or(slurmCount(os.Getenv("SLURM_TASKS_PER_NODE")), cores)}, nil
	}
	if file := os.Getenv("PBS_NODEFILE"); hosts == nil && file != "" {
		if hosts, err = readHosts(file); err != nil {
			return allocation{}, err
		}
	}
	granted, _ := strconv.Atoi(cmp.Or(os.Getenv("LSB_DJOB_NUMPROC"), os.Getenv("NSLOTS")))
	cores := cmp.Or(hostCores(hosts, machine.Cores()), granted, machine.Cores())
	scheduler := cmp.Or(os.Getenv("SLURM_JOB_ID"), os.Getenv("PBS_JOBID"), os.Getenv("LSB_JOBID"), os.Getenv("PE_HOSTFILE"))
	return allocation{cores, cores, hosts == nil && scheduler == ""}, nil
}

// slurmCount sums a list such as 72(x2),36.
func slurmCount(list string) (total int) {
	for _, item := range regexp.MustCompile(`(\d+)(?:\(x(\d+)\))?`).FindAllStringSubmatch(list, -1) {
		each, _ := strconv.Atoi(item[1])
		nodes, _ := strconv.Atoi(item[2])
		total += each * max(nodes, 1)
	}
	return total
}

// listedHosts returns the entries of the host list or host file in the options of Open MPI's
// or MPICH's launcher.
func listedHosts(options []string) ([]string, error) {
	for i, option := range options {
		name, value, joined := strings.Cut(option, "=")
		if !joined && i+1 < len(options) {
			value = options[i+1]
		}
		switch strings.Replace(name, "--", "-", 1) {
		case "-H", "-host", "-hosts":
			return strings.Split(value, ","), nil
		case "-hostfile", "-machinefile", "-f":
			return readHosts(value)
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

// hostCores sums entries such as "a:4" and "a slots=4". A bare name stands for one core if it
// recurs, and otherwise for a whole node.
func hostCores(entries []string, coresOfNode int) (total int) {
	counted := regexp.MustCompile(`(?:^[^\s:]+:|\s(?:slots|cpu|count)\s*=\s*)(\d+)`)
	bare := map[string]int{}
	for _, entry := range entries {
		if count := counted.FindStringSubmatch(entry); count != nil {
			cores, _ := strconv.Atoi(count[1])
			total += cores
		} else {
			bare[entry]++
		}
	}
	for _, mentions := range bare {
		if mentions == 1 {
			mentions = coresOfNode
		}
		total += mentions
	}
	return total
}
