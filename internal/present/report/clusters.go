package report

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"unicode"
)

// Cluster describes one cluster, with the names and units of the input.
type Cluster struct {
	Label  string  `json:"cluster"`
	Size   int64   `json:"size"`
	Weight float64 `json:"weight"`
	Volume float64 `json:"volume"`
	Cut    float64 `json:"cut"`
	// Conductance is nil in a cluster without edges.
	Conductance *float64 `json:"conductance"`
	Pieces      int64    `json:"pieces"`
	// Members are the three best-connected, or all if there are fewer.
	Members []string `json:"members"`
}

// ClusterColumns is the header of a table of clusters.
func ClusterColumns() []string {
	return []string{"cluster", "size", "weight", "volume", "cut", "conductance", "pieces", "member_1", "member_2", "member_3"}
}

// ClusterRows yields the rows of that table, each valid until the next.
func ClusterRows(clusters iter.Seq[Cluster]) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		row := ClusterColumns()
		for c := range clusters {
			clear(row)
			conductance := ""
			if c.Conductance != nil {
				conductance = decimal(*c.Conductance)
			}
			measures := copy(row, []string{
				c.Label, strconv.FormatInt(c.Size, 10), decimal(c.Weight), decimal(c.Volume), decimal(c.Cut), conductance, strconv.FormatInt(c.Pieces, 10),
			})
			if copy(row[measures:], c.Members); !yield(row) {
				return
			}
		}
	}
}

// decimal leaves out the last digits, where a weight times its unit has only an error of rounding.
func decimal(x float64) string {
	if whole := int64(x); float64(whole) == x && x < 1<<53 {
		return strconv.FormatInt(whole, 10)
	}
	return strconv.FormatFloat(x, 'g', 15, 64)
}

func (c Cluster) summary() string {
	measures := fmt.Sprintf("%s: size %d", brief(c.Label), c.Size)
	if c.Conductance != nil {
		measures += fmt.Sprintf(", conductance %.4f", *c.Conductance)
	}
	if c.Pieces > 1 {
		measures += fmt.Sprintf(", pieces %d", c.Pieces)
	}
	members := make([]string, len(c.Members))
	for i, member := range c.Members {
		members[i] = brief(member)
	}
	return measures + "; members " + strings.Join(members, ", ")
}

// brief shortens a long name, and quotes one that could be misread in a list or would act on a terminal.
func brief(name string) string {
	const longest = 32
	if runes := []rune(name); len(runes) > longest {
		name = string(runes[:longest-3]) + "..."
	}
	if strings.ContainsFunc(name, func(r rune) bool { return r == ',' || r == '"' || !unicode.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(name)
	}
	return name
}
