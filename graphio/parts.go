package graphio

import (
	"errors"
	"math"
	"slices"

	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/split"
	"pgem/graphio/internal/table"
	"pgem/partition"
)

// CheckPartsOutput is CheckOutput for WriteParts. The folder must be new, empty, or hold only what
// WriteParts wrote.
func CheckPartsOutput(folder string) error { return split.Check(folder) }

// WriteParts writes a NumPy file for each part into a folder, as docs/split.md describes.
// g must have been read with FloatWeights, and the labels and names by ReadNamedLabels. It attaches
// g.Slice, and may add to g.Notes. Collective.
func (g *Graph) WriteParts(c comm.Comm, folder string, labels []partition.Label, names LabelNames) (err error) {
	if !g.floatWeights || g.Slice.Offsets == nil || names.Len() == 0 {
		return errors.New("WriteParts needs a graph that was read with FloatWeights and not attached, and its labels' names")
	}
	p := split.Partition{IDs: g.ids, Labels: labels, Parts: names.Len()}
	if numbers := partNumbers(c, names.names); numbers == nil {
		p.Names = names.names
		g.note("numbered the parts from 0 in the order of their labels; each file has its own as label")
	} else if p.Parts = int(numbers[len(numbers)-1]) + 1; p.Parts > len(numbers) {
		p.Labels = make([]partition.Label, len(labels))
		for v, label := range labels {
			p.Labels[v] = partition.Label(numbers[label])
		}
		empty := 0
		for numbers[empty] == int64(empty) {
			empty++
		}
		g.note("%s no vertices, and empty arrays; the first is part %d", plural(int64(p.Parts-len(numbers)), "part has", "parts have"), empty)
	}
	if p.Graph, err = ghost.Attach(c, g.Slice); err != nil {
		return err
	}
	return split.Write(folder, p, g.tuning.split)
}

// partNumbers returns the labels in their order, or nil unless they can number the files: they must
// be integers from 0 that leave few parts empty. Collective.
func partNumbers(c comm.Comm, labels *ids.Table) []int64 {
	const fewEmpty = 100
	limit := min(labels.Vertices()+max(labels.Vertices(), fewEmpty), math.MaxInt32)
	own := make([]int64, labels.Owned())
	var label []byte
	for i := range own {
		label, own[i] = labels.Append(label[:0], partition.Local(i)), -1
		if number, ok := table.Natural(label); ok && number < uint64(limit) {
			own[i] = int64(number)
		}
	}
	if all := partition.Everyone(c, labels.Layout, own); !slices.Contains(all, -1) {
		return all
	}
	return nil
}
