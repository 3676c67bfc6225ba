// Package launcher tells from the environment what started this process, and as which rank.
package launcher

import (
	"os"
	"strconv"
	"strings"
)

// Kind names the launchers whose behaviour matters.
type Kind int

// The kinds of launcher.
const (
	None Kind = iota
	Srun
	Other
)

// Launch is this process's place in a launcher's job.
type Launch struct {
	Kind Kind
	// Size is 0 under a launcher that does not tell it.
	Rank, Size int
	// Several is set if the job is known to have more than one rank.
	Several bool
}

// hydraRanksOnNode is set by MPICH's launcher, and tells its PMI variables from Slurm's.
const hydraRanksOnNode = "MPI_LOCALNRANKS"

// Detect reads the environment. A launcher inside a Slurm job passes Slurm's variables on, so
// those of the innermost count.
func Detect() Launch {
	l := innermost()
	onNode, _ := number(hydraRanksOnNode)
	l.Several = l.Size > 1 || l.Rank > 0 || l.Size == 0 && onNode > 1
	return l
}

func innermost() Launch {
	if l, ok := ranked(Other, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"); ok {
		return l
	}
	if l, ok := ranked(Other, "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"); ok {
		return l
	}
	if rank, ok := number("PMI_ID"); ok && os.Getenv("PMI_PORT") != "" { // Hydra with -pmi-port
		return Launch{Kind: Other, Rank: rank}
	}
	l, found := ranked(Other, "PMI_RANK", "PMI_SIZE")
	if _, hydra := number(hydraRanksOnNode); found && hydra {
		return l
	}
	for _, name := range []string{"PMIX_RANK", "PALS_RANKID", "ALPS_APP_PE"} {
		if rank, ok := number(name); ok && !found {
			l, found = Launch{Kind: Other, Rank: rank}, true
		}
	}
	// Only a step has this size, so a plain batch script does not count.
	step, inStep := ranked(Srun, "SLURM_PROCID", "SLURM_STEP_NUM_TASKS")
	switch {
	case found && (!inStep || !couldBeSlurms(l, step)):
		return l
	case step.Size > 1:
		return step
	}
	// A step of one task is most often the shell of an interactive job, which gets the variables
	// of the site's default MPI plugin like any other.
	return Launch{Size: 1}
}

// couldBeSlurms reports whether one of Slurm's MPI plugins may have described the step as l.
func couldBeSlurms(l, step Launch) bool {
	namespace := os.Getenv("PMIX_NAMESPACE")
	return l.Rank == step.Rank && (l.Size == 0 || l.Size == step.Size) && (namespace == "" || strings.HasPrefix(namespace, "slurm."))
}

func ranked(kind Kind, rankName, sizeName string) (Launch, bool) {
	rank, hasRank := number(rankName)
	size, hasSize := number(sizeName)
	if !hasRank || !hasSize {
		return Launch{}, false
	}
	return Launch{Kind: kind, Rank: rank, Size: size}, true
}

func number(variable string) (int, bool) {
	value, err := strconv.Atoi(os.Getenv(variable))
	return value, err == nil
}
