package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Modes lists the names of the ways in which a comparison can run pgem: gem's presets, those of partition
// as balanced, and the methods that find their own number of clusters.
func Modes() []string { return append(presetModes(), communityMethods()...) }

func presetModes() []string {
	return []string{"fast", "strong", "balanced", "balanced-strong", "paper"}
}

func methodsWithK() []string     { return []string{"gem", "partition"} }
func communityMethods() []string { return []string{"leiden", "lrw", "ppc", "eslrw"} }

// methodOf returns the command of pgem that a mode runs, and its flags.
func methodOf(mode string) (method string, flags []string) {
	if !slices.Contains(presetModes(), mode) {
		method, rest, _ := strings.Cut(mode, " ")
		return method, strings.Fields(rest)
	}
	if preset, balanced := strings.CutPrefix(mode, "balanced"); balanced {
		return "partition", []string{"--preset", cmp.Or(strings.TrimPrefix(preset, "-"), "fast")}
	}
	return "gem", []string{"--preset", mode}
}

func modeTakesK(mode string) bool {
	method, _ := methodOf(mode)
	return slices.Contains(methodsWithK(), method)
}

// Command is what pgem is asked to do in a mode. It leaves out K if the mode takes none.
func (c Compare) Command(mode, graph string, k int, output string) []string {
	method, flags := methodOf(mode)
	line := []string{method, argument(graph), "-o", output}
	if modeTakesK(mode) {
		line = append(line, strconv.Itoa(k))
	}
	if method == "partition" {
		line = append(line, "--imbalance", fmt.Sprint(c.imbalance()))
	}
	return append(line, flags...)
}

func (c Compare) checkModes() error {
	methods := append(methodsWithK(), communityMethods()...)
	for i, mode := range c.Modes {
		if method, _ := methodOf(mode); !slices.Contains(methods, method) {
			return fmt.Errorf("--method takes one of %s, and then its flags, not %q; repeat it for several", strings.Join(methods, ", "), mode)
		}
		if slices.ContainsFunc(c.Modes[:i], func(other string) bool { return sameName(mode, other) }) {
			return fmt.Errorf("the method %q is given twice", mode)
		}
	}
	return nil
}

func (c *comparison) planModes() {
	for _, mode := range c.Modes {
		for _, t := range c.trials(pgemTool, mode, modeTakesK(mode), c.Ranks...) {
			c.plan(t, func(seed uint64, kept string) experiment { return c.timeMode(t, seed, kept) })
		}
	}
}

// timeMode compares the labels with the truth in a job of its own, whose memory does not count.
func (c *comparison) timeMode(t trial, seed uint64, kept string) experiment {
	g := c.graph(t)
	if g.truth == "" {
		return c.session.timePgem(t, seed, c.Command(t.Variant, g.source, t.K, cmp.Or(kept, os.DevNull))...)
	}
	labels := cmp.Or(kept, filepath.Join(c.scratch, "labels"))
	e := c.session.timePgem(t, seed, c.Command(t.Variant, g.source, t.K, labels)...)
	cluster := e.measure
	e.measure = func(ctx context.Context, r *run) error {
		if err := cluster(ctx, r); err != nil {
			return err
		}
		scores, err := c.evaluate(ctx, g, labels)
		r.Report.Truth, r.Report.Agreement = scores.Truth, scores.Agreement
		return err
	}
	return e
}
