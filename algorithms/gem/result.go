package gem

import (
	"fmt"

	"pgem/internal/base/mem"
	"pgem/partition"
)

// Result is one rank's share of a clustering.
type Result struct {
	// Labels holds the cluster of each owned vertex, indexed by partition.Local.
	Labels []partition.Label
	// Warnings, the same on every rank, name the bounds that could not be met.
	Warnings []string
}

// result checks the bounds a last time. A broken spread is a warning, since the clusters are
// still of use; a broken imbalance is an error, since the user's program may rely on it.
func (c *clustering[L]) result() (Result, error) {
	var result Result
	switch over, _ := c.outOfBounds(); {
	case c.edgeCut && over > 0:
		total, heaviest := c.weigh()
		return result, fmt.Errorf("found no way to pack the vertex weights into %d parts of at most %d: the heaviest vertex weighs %d; an imbalance of %.3g always leaves room",
			c.k, c.ceiling, heaviest, 1.005*float64(heaviest)*float64(c.k)/float64(total))
	case !c.edgeCut && c.Preset != Paper:
		result.Warnings = c.spreadWarnings()
	}
	result.Labels = make([]label, c.Owned())
	for v := range c.Owned() {
		result.Labels[v] = label(c.labelOf(v))
	}
	return result, nil
}

func (c *clustering[L]) spreadWarnings() (warnings []string) {
	var total, largest weight
	for _, s := range c.sums {
		total, largest = total+s.volume, max(largest, s.volume)
	}
	if total == 0 {
		return nil
	}
	smallest, above, below := total, 0, 0
	for _, s := range c.sums[:c.k] {
		smallest = min(smallest, s.volume)
		above, below = above+mem.Bit(s.volume > c.ceiling), below+mem.Bit(s.volume < c.floor)
	}
	average := float64(total) / float64(c.k)
	if above > 0 {
		warnings = append(warnings, fmt.Sprintf("volume above %g times the average in %d of %d clusters (up to %.3g times): the degrees are too uneven for that spread",
			c.spread(), above, c.k, float64(largest)/average))
	}
	if below > 0 {
		warnings = append(warnings, fmt.Sprintf("volume below 1/%g of the average in %d of %d clusters (down to %.3g times): too few vertices have edges to spare",
			c.spread(), below, c.k, float64(smallest)/average))
	}
	return warnings
}
