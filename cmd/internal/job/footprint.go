package job

import (
	"cmp"
	"fmt"

	"pgem/algorithms/gem"
	"pgem/cmd/internal/guard"
	"pgem/cmd/internal/memory"
	"pgem/graphio"
)

// bytesPer is memory for each vertex and for each edge without a weight.
type bytesPer struct{ vertex, edge float64 }

// footprint is a command's peak memory, summed over the ranks.
type footprint struct {
	// least must hold for every graph, since jobs are refused by it. It counts only arrays that
	// are resident together.
	least bytesPer
	// ample is what a refusal recommends. It covers the graphs that have been measured.
	ample bytesPer
	// patient marks a command whose steps are so many that frequent collections do not show.
	patient bool
}

// The footprints. A slice takes 8 bytes for each vertex's offset, and 8 for each edge's two arcs.
var (
	sliceFootprint    = footprint{least: bytesPer{8, 8}, ample: bytesPer{64, 24}}
	evalFootprint     = footprint{least: bytesPer{12, 8}, ample: bytesPer{160, 24}}
	splitFootprint    = footprint{least: bytesPer{24, 8}, ample: bytesPer{256, 32}}
	lrwFootprint      = footprint{least: bytesPer{40, 8}, ample: bytesPer{320, 128}}
	gemFootprint      = footprint{least: bytesPer{24, 8}, ample: bytesPer{160, 32}}
	thoroughFootprint = footprint{least: bytesPer{24, 8}, ample: bytesPer{256, 56}}
	leidenFootprint   = footprint{least: bytesPer{48, 8}, ample: bytesPer{320, 128}}
	knnFootprint      = footprint{least: bytesPer{8, 8}, ample: bytesPer{128, 128}}
	// The first part is a copy of the graph.
	topDownFootprint = footprint{least: bytesPer{28, 16}, ample: bytesPer{384, 96}, patient: true}
)

func (Partition) footprint() footprint { return thoroughFootprint }

func (t Gem) footprint() footprint {
	if t.Options.Preset == gem.Strong {
		return thoroughFootprint
	}
	return gemFootprint
}

func (Eval) footprint() footprint    { return evalFootprint }
func (Split) footprint() footprint   { return splitFootprint }
func (Info) footprint() footprint    { return evalFootprint }
func (Convert) footprint() footprint { return sliceFootprint }
func (Leiden) footprint() footprint  { return leidenFootprint }
func (LRW) footprint() footprint     { return lrwFootprint }
func (Local) footprint() footprint   { return sliceFootprint }
func (TopDown) footprint() footprint { return topDownFootprint }
func (KNN) footprint() footprint     { return knnFootprint }

const (
	// leastWeighted is the factor by which weights of 8 bytes enlarge arcs of 4, and ampleWeighted
	// that of a whole run, whose coarse graphs have weights anyway.
	leastWeighted, ampleWeighted = 3, 2
	// ampleRows is the factor by which names and buffers enlarge the rows that a reader holds.
	ampleRows = 3
	// usualDegree stands in for the mean degree until the vertices of an edge list are counted.
	usualDegree = 16
)

// need applies the footprint to what is known of an input.
func (f footprint) need(size graphio.Size) memory.Need {
	vertices, edges, rows := float64(size.Vertices), float64(size.Edges), float64(size.Rows)
	least, ample := 1.0, 1.0
	if size.Weighted {
		least, ample = leastWeighted, ampleWeighted
	}
	need := memory.Need{
		// The rows may all be repeats, so they say nothing of the graph.
		Least: max(f.least.vertex*vertices+f.least.edge*least*edges, rows*float64(size.RowBytes)),
	}
	if size.Share > 0 {
		rows /= size.Share
	}
	if size.Vertices == 0 {
		vertices = 2 * rows / usualDegree
	}
	need.Ample = max(f.ample.vertex*vertices+f.ample.edge*ample*max(edges, rows), ampleRows*rows*float64(size.RowBytes))
	return need
}

// sizeChecker refuses an input that cannot fit the job's memory.
type sizeChecker struct {
	source    string
	footprint footprint
	budget    memory.Budget
	// leadsProcess is set on one rank of each process.
	leadsProcess bool
}

// CheckSize implements graphio.SizeChecker.
func (c sizeChecker) CheckSize(size graphio.Size) error {
	need, what := c.footprint.need(size), describe(size)
	if c.leadsProcess {
		guard.SetAdvice(fmt.Sprintf("for %s %s", what, c.budget.Advice(need)))
	}
	// Rows grow longer as their ids do. Once they fill an eighth of the memory, the rest of the
	// file is counted too, at half their density.
	if size.Share > 0 && c.budget.Check(memory.Need{Least: 8 * need.Least}) != nil {
		need.Least *= 1 + (1/size.Share-1)/2
	}
	if err := c.budget.Check(need); err != nil {
		return fmt.Errorf("%s: not enough memory: with %s the job %w", c.source, what, err)
	}
	return nil
}

func describe(size graphio.Size) string {
	switch {
	case size.Vertices > 0:
		return fmt.Sprintf("%d vertices and %d edges", size.Vertices, cmp.Or(size.Edges, size.Rows))
	case size.Share == 0:
		return fmt.Sprintf("the first %d rows alone", size.Rows)
	case size.Share < 1:
		return fmt.Sprintf("about %.0f rows", float64(size.Rows)/size.Share)
	}
	return fmt.Sprintf("%d rows", size.Rows)
}

// budgetMemory keeps the collector within the job's limits, and has the readers check sizes
// against them. Collective.
func (s *session) budgetMemory(task Task, limits []memory.Limit) {
	checker := sizeChecker{task.files().inputs[0], task.footprint(), memory.NewBudget(s.comm, limits), leadsProcess(s.comm)}
	if checker.source == StandardStream {
		checker.source = "standard input"
	}
	if heap, limited := checker.budget.Heap(); limited && checker.leadsProcess {
		limitCollector(heap)
	}
	s.Input.SizeChecker = checker
}
