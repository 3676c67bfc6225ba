package bench

import (
	"context"
	"fmt"
	"os"
	"slices"

	"pgem/bench/internal/peer"
	"pgem/graphio"
	"pgem/internal/present/report"
)

// noTruth in place of a file turns off the search for one.
const noTruth = "none"

// truthOf returns the source of a graph's true clusters, or nothing. A comparison of partitions alone
// seeks none.
func (c Compare) truthOf(source string) string {
	findsK := slices.ContainsFunc(c.Modes, func(mode string) bool { return !modeTakesK(mode) }) ||
		slices.ContainsFunc(c.Peers, func(p Peer) bool { return !peer.Command(p.Command).TakesK() })
	switch {
	case c.Truth == noTruth:
		return ""
	case c.Truth != "" || len(c.K) > 0 && !findsK:
		return c.Truth
	case graphio.CheckTruth(source) == nil:
		return source
	}
	for _, kind := range []string{".truth", ".cmty", ".cmty.txt"} {
		for _, stem := range []string{source, withoutExtensions(source)} {
			for _, compression := range []string{"", ".gz", ".zst", ".bz2", ".xz"} {
				if _, err := os.Stat(stem + kind + compression); err == nil {
					return stem + kind + compression
				}
			}
		}
	}
	return ""
}

// needingK names a contender that must be told the number of clusters, if there is one.
func (c Compare) needingK() string {
	if i := slices.IndexFunc(c.Modes, modeTakesK); i >= 0 {
		return pgemTool + " " + c.Modes[i]
	}
	if i := slices.IndexFunc(c.Peers, func(p Peer) bool { return peer.Command(p.Command).TakesK() }); i >= 0 {
		return c.Peers[i].Name
	}
	for _, p := range [][2]string{{c.Gpmetis, gpmetisTool}, {c.Driver, parmetisTool}, {c.ParHIP, parhipTool}} {
		if p[0] != "" {
			return p[1]
		}
	}
	return ""
}

// readTruths finds a truth that does not fit its graph before any run does. Without a given K, it also
// makes the number of true clusters the graph's K.
func (c *comparison) readTruths(ctx context.Context) error {
	for i, g := range c.graphs {
		if g.truth == "" {
			continue
		}
		info, err := c.assist(ctx, "info", argument(g.source), "--truth", argument(g.truth))
		if err != nil {
			return fmt.Errorf("cannot read %s with the true clusters in %s; --truth %s does without them\n%s", g.source, g.truth, noTruth, firstLine(err.Error()))
		}
		if len(c.K) == 0 {
			c.graphs[i].k = []int{info.TrueClusters}
		}
	}
	return nil
}

// evaluate scores labels on the user's own graph, and against its truth if it has one.
func (c *comparison) evaluate(ctx context.Context, g graph, labels string) (report.Report, error) {
	line := []string{"eval", argument(g.source), labels, "--critical-path"}
	if g.truth != "" {
		line = append(line, "--truth", argument(g.truth))
	}
	return c.assist(ctx, line...)
}
