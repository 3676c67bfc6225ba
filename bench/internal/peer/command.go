package peer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pgem/bench/internal/launch"
)

// Command is a shell command that partitions a METIS file or an edge list, with placeholders such as {graph}.
type Command string

// placeholder also matches the shell's ${NAME}, so that this can be left alone.
var placeholder = regexp.MustCompile(`\$?\{[a-z]+\}`)

func placeholders(ranks int, t Task) map[string]string {
	percent, _ := t.imbalanceIn(100)
	return map[string]string{
		"{graph}": t.Graph, "{edges}": t.Graph, "{k}": strconv.Itoa(t.K), "{labels}": t.Labels(), "{seed}": t.seed(), "{ranks}": strconv.Itoa(ranks),
		"{imbalance}": strconv.FormatFloat(t.Imbalance, 'f', -1, 64), "{percent}": percent,
	}
}

// Check returns an error if the command could not do a task.
func (c Command) Check() error {
	known := placeholders(0, Task{})
	for _, name := range placeholder.FindAllString(string(c), -1) {
		if _, found := known[name]; !found && name[0] != '$' {
			return fmt.Errorf("%s is none of %s", name, strings.Join(slices.Sorted(maps.Keys(known)), ", "))
		}
	}
	if c.has("{graph}") == c.ReadsEdges() {
		return errors.New("the command needs either {graph} for a METIS file, or {edges} for an edge list")
	}
	if !c.TakesK() && !c.has("{labels}") {
		return errors.New("the command needs {labels}, the file that it writes, and {k} unless it finds its own number of clusters")
	}
	return nil
}

func (c Command) has(name string) bool {
	return slices.Contains(placeholder.FindAllString(string(c), -1), name)
}

// Parallel reports whether the command takes a number of ranks or threads.
func (c Command) Parallel() bool { return c.has("{ranks}") }

// TakesK reports whether the command is told the number of clusters.
func (c Command) TakesK() bool { return c.has("{k}") }

// ReadsEdges reports whether the command's Task needs an edge list in place of a METIS file.
func (c Command) ReadsEdges() bool { return c.has("{edges}") }

// Run runs the command in the working folder. Unless it prints its own compute time, that is the whole process's.
func (c Command) Run(ctx context.Context, ranks int, t Task) (Cost, error) {
	values := placeholders(ranks, t)
	script := placeholder.ReplaceAllStringFunc(string(c), func(name string) string {
		if name[0] == '$' {
			return name
		}
		return shellWord(values[name])
	})
	outcome, err := launch.Job{Line: []string{"sh", "-c", script}, Limit: t.Limit}.Run(ctx)
	if err != nil {
		return Cost{}, err
	}
	if _, err := os.Stat(t.Labels()); err != nil {
		return Cost{}, fmt.Errorf("the command wrote no labels to {labels}: %s\n%s%s", outcome.Complaint(), outcome.Stdout, outcome.Stderr)
	}
	cost := Cost{ComputeSeconds: outcome.Seconds, ProcessSeconds: outcome.Seconds, PeakRSSBytes: outcome.PeakRSSBytes, Caveat: "compute is the whole process"}
	if own := regexp.MustCompile(`(?m)^compute_seconds=(\S+)`).FindStringSubmatch(outcome.Stdout); own != nil {
		cost.Caveat = ""
		if cost.ComputeSeconds, err = strconv.ParseFloat(own[1], 64); err != nil || !(cost.ComputeSeconds >= 0 && cost.ComputeSeconds < 1e12) {
			return Cost{}, fmt.Errorf("the command printed %q, which is no time", own[0])
		}
	}
	return cost, nil
}

// shellWord quotes only what needs it, so that a number may stand inside the command's own quotes.
func shellWord(text string) string {
	if regexp.MustCompile(`^[\w./-]+$`).MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
