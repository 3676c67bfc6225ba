package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"pgem/bench/internal/tabulate"
)

// record is a row of compare.csv, by its keys.
type record map[string]string

func (r record) number(key string) float64 {
	value, err := strconv.ParseFloat(r[key], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// tool joins a peer's rows over its settings, but keeps pgem's modes apart.
func (r record) tool() string {
	if r["tool"] == "pgem" {
		return "`" + r["variant"] + "`"
	}
	return r["tool"]
}

// comparison holds the finished rows of one graph's study.
type comparison struct {
	graph   string
	records []record
}

// least is a tool's lowest figure over its rank counts and settings, or NaN.
func (c comparison) least(tool, key string) float64 {
	least := math.NaN()
	for _, r := range c.records {
		if value := r.number(key); r.tool() == tool && (value < least || math.IsNaN(least)) {
			least = value
		}
	}
	return least
}

// peers runs pgem bench compare on each graph, and prints each tool at its best.
func peers(args []string, out, log io.Writer) error {
	flags := flag.NewFlagSet("targets peers", flag.ContinueOnError)
	flags.SetOutput(log)
	k, folder := flags.Int("k", 100, "parts"), flags.String("out", "peers-studies", "the folder of the studies, which resume")
	script := flags.String("script", "./mpirun.sh", "the launcher script")
	if err := flags.Parse(args); err != nil {
		return err
	}
	graphs, extra := flags.Args(), []string(nil)
	if dash := slices.Index(graphs, "--"); dash >= 0 {
		graphs, extra = graphs[:dash], graphs[dash+1:]
	}
	if len(graphs) == 0 {
		return errUsage
	}
	var all []comparison
	for _, graph := range graphs {
		name, _, _ := strings.Cut(filepath.Base(graph), ".")
		study := filepath.Join(*folder, name)
		line := []string{"bench", "compare", graph, strconv.Itoa(*k), "--np", "1,2", "--modes", "balanced,fast", "--out", study}
		cmd := exec.Command(*script, append(line, extra...)...)
		cmd.Stdout, cmd.Stderr = log, log
		if err := cmd.Run(); err != nil {
			return fmt.Errorf("the study of %s: %w", graph, err)
		}
		records, err := readRecords(filepath.Join(study, "compare.csv"))
		if err != nil {
			return err
		}
		all = append(all, comparison{name, slices.DeleteFunc(records, func(r record) bool {
			return r["status"] != "ok" || r["oversubscribed"] == "true" || r["k"] != strconv.Itoa(*k)
		})})
	}
	table(out, fmt.Sprintf("K=%d. Each figure is the tool's best over its rank counts and settings. Under each graph are edge cut in thousands / "+
		"compute seconds / MiB; the other columns are ratios to `balanced`, as geometric means.", *k), peerRows(all))
	return nil
}

func readRecords(path string) ([]record, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	lines, err := csv.NewReader(file).ReadAll()
	if err != nil || len(lines) == 0 {
		return nil, cmp.Or(err, errors.New(path+" is empty"))
	}
	return tabulate.Map(lines[1:], func(cells []string) record {
		r := record{}
		for i, key := range lines[0] {
			r[key] = cells[i]
		}
		return r
	}), nil
}

func peerRows(all []comparison) [][]string {
	const base = "`balanced`"
	tools := []string{base}
	for _, c := range all {
		for _, r := range c.records {
			if !slices.Contains(tools, r.tool()) {
				tools = append(tools, r.tool())
			}
		}
	}
	// The other modes solve another problem, so they come last.
	isMode := func(tool string) bool { return tool != base && tool[0] == '`' }
	modes := slices.DeleteFunc(slices.Clone(tools), func(tool string) bool { return !isMode(tool) })
	tools = append(slices.DeleteFunc(tools, isMode), modes...)

	rows := [][]string{append([]string{"Tool", "Edge cut", "Compute", "Memory", "Normalized cut", "Largest part"},
		tabulate.Map(all, func(c comparison) string { return c.graph })...)}
	for _, tool := range tools {
		row := []string{tool}
		for _, key := range []string{"edge_cut", "compute_seconds", "peak_rss_bytes", "ncut", "largest"} {
			row = append(row, fmt.Sprintf("%.2f", geometricMean(all, func(c comparison) float64 { return c.least(tool, key) / c.least(base, key) })))
		}
		for _, c := range all {
			row = append(row, fmt.Sprintf("%.0f / %.2f / %.0f",
				c.least(tool, "edge_cut")/1000, c.least(tool, "compute_seconds"), c.least(tool, "peak_rss_bytes")/(1<<20)))
		}
		rows = append(rows, tabulate.Map(row, func(cell string) string { return strings.ReplaceAll(cell, "NaN", "-") }))
	}
	return rows
}
