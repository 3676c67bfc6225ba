package memory

import (
	"fmt"
	"math"

	"pgem/comm"
)

const (
	// processBytes is ample for a process's code, its runtime and MPI.
	processBytes = 128 << 20
	// mpiMappings is ample for the address space of MPI's libraries, threads and shared segments.
	mpiMappings = 256 << 20
	// mappedPerResident allows for the address space that Go keeps after it has freed the pages.
	mappedPerResident = 2
)

// Budget is the memory of a whole job. The zero Budget knows no limit.
type Budget struct {
	processes int
	// total is the most that the ranks can hold together.
	total float64
	// scarce is one process's share of the limit that leaves the least.
	scarce Limit
	// own is this process's share, without swap.
	own int64
}

// NewBudget divides each limit among the processes under it. Collective.
func NewBudget(c comm.Comm, limits []Limit) Budget {
	if c.Transport() != comm.MPI {
		return divide([][]Limit{limits}, 0)
	}
	return divide(comm.Gather(c, limits), c.Rank())
}

// divide takes the limits of each process, the tightest first.
func divide(byProcess [][]Limit, self int) Budget {
	sharers := map[uint64]int64{}
	for _, limits := range byProcess {
		if len(limits) == 0 {
			return Budget{}
		}
		for _, l := range limits {
			sharers[l.Pool]++
		}
	}
	b := Budget{processes: len(byProcess), own: math.MaxInt64}
	for process, limits := range byProcess {
		var least Limit
		for i, l := range limits {
			share := l
			share.Bytes, share.Swap = l.Bytes/sharers[l.Pool], l.Swap/sharers[l.Pool]
			if i == 0 || share.room() < least.room() {
				least = share
			}
			if process == self {
				b.own = min(b.own, share.Bytes-l.Taken)
			}
		}
		if b.total += float64(least.room()); process == 0 || least.room() < b.scarce.room() {
			b.scarce = least
		}
	}
	// Roomy nodes cannot take over the vertices of a small one. Where hubs have nearly all the
	// edges, a rank without one still holds half of the mean.
	b.total = min(b.total, 2*float64(b.scarce.room())*float64(b.processes))
	return b
}

// Heap returns the size that this process's collector should keep to, if there is a limit.
func (b Budget) Heap() (bytes int64, limited bool) {
	return max(b.own/2, b.own-b.own/16-processBytes/4), b.own > 0
}

// Need is the memory for some work, in bytes.
type Need struct {
	// Least is a lower bound over all ranks, and Ample is enough for usual graphs.
	Least, Ample float64
}

// Check returns an error if the work cannot fit. The error completes a sentence about the work.
func (b Budget) Check(n Need) error {
	if b.processes == 0 || n.Least <= b.total {
		return nil
	}
	over := ""
	if b.processes > 1 {
		over = fmt.Sprintf(" for each of %d ranks", b.processes)
	}
	return fmt.Errorf("needs at least %s, but %v leaves %s%s; %s",
		Format(n.Least), b.scarce.Source, Format(float64(b.scarce.room())), over, b.Advice(n))
}

// Advice names the limit, and the ranks, with which the work would fit.
func (b Budget) Advice(n Need) string {
	l := b.scarce
	if l.Source.Virtual() {
		n.Ample *= mappedPerResident
	}
	// The work has outgrown the limit, whatever is usual.
	enough := func(data float64) string {
		return Format(max(data, 2*float64(l.room())) + float64(processBytes+l.Taken))
	}
	advice := enough(n.Ample) + " should do"
	if b.processes > 1 {
		advice = enough(n.Ample/float64(b.processes)) + " for each rank should do"
	}
	room := float64(l.room() - processBytes)
	if l.Source == AddressSpace && b.processes == 1 {
		room -= mpiMappings
	}
	if room > 0 {
		ranks := max(math.Ceil(n.Ample/room), 2*float64(b.processes))
		advice += fmt.Sprintf(", or %.0f MPI ranks with %s each", ranks, Format(float64(l.Bytes+l.Swap)))
	}
	return advice
}

// Format writes a number of bytes for people.
func Format(bytes float64) string {
	switch {
	case bytes < 1<<30:
		return fmt.Sprintf("%.0f MiB", bytes/(1<<20))
	case bytes < 1<<40:
		return fmt.Sprintf("%.1f GiB", bytes/(1<<30))
	}
	return fmt.Sprintf("%.1f TiB", bytes/(1<<40))
}
