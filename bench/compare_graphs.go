package bench

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"pgem/bench/internal/journal"
	"pgem/graphio"
)

// severalGraphs stands for the graph among the particulars of a study whose runs each name their own.
const severalGraphs = "several"

// graph is one input of a comparison.
type graph struct {
	source, fingerprint string
	name                string // as in a trial
	// truth is the source of its true clusters, if it has any.
	truth, truthFingerprint string
	k                       []int
}

func (c *comparison) several() bool { return c.graphs[0].name != "" }

// graph returns the zero value for a trial on a graph that only an earlier command gave.
func (c *comparison) graph(t trial) graph {
	if i := slices.IndexFunc(c.graphs, func(g graph) bool { return g.name == t.Graph }); i >= 0 {
		return c.graphs[i]
	}
	return graph{}
}

func (t trial) family() string {
	family, _, _ := strings.Cut(t.Graph, "/")
	return family
}

func (c Compare) findGraphs(ctx context.Context) (graphs []graph, err error) {
	var sources []string
	for _, given := range append([]string{c.Graph}, c.MoreGraphs...) {
		found, err := graphsIn(given)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("the folder %s holds no graph", given)
		}
		sources = append(sources, found...)
	}
	several := len(sources) > 1 || sources[0] != c.Graph || journal.Peek(c.Folder)["graph"] == severalGraphs
	for _, source := range sources {
		g, err := c.newGraph(ctx, source)
		if err != nil {
			return nil, err
		}
		if several {
			g.name = nameOf(source)
		}
		if i := slices.IndexFunc(graphs, func(other graph) bool { return sameName(other.name, g.name) }); i >= 0 {
			return nil, fmt.Errorf("%s and %s would both be called %s; leave one out, or rename it", graphs[i].source, source, g.name)
		}
		graphs = append(graphs, g)
	}
	return graphs, nil
}

func (c Compare) newGraph(ctx context.Context, source string) (g graph, err error) {
	g = graph{source: source, truth: c.truthOf(source), k: c.K}
	if g.fingerprint, err = identify(ctx, source); err != nil {
		return g, err
	}
	if g.truth != "" {
		g.truthFingerprint, err = identify(ctx, g.truth)
	} else if tool := c.needingK(); len(c.K) == 0 && tool != "" {
		err = fmt.Errorf("%s needs a number of clusters: give K after the graphs, or true clusters for %s", tool, source)
	}
	return g, err
}

// notAGraph matches hidden files, documents, and the labels and ids that lie beside graphs.
var notAGraph = regexp.MustCompile(`(?i)^\.|^(readme|licen[cs]e)|\.(md|json|py|sh|pdf|png|svg|ids|xyz|part|truth|labels|cmty|lrw|ppc|eslrw|leiden)(\.|$)`)

// graphsIn returns the graphs in a folder and its subfolders, except for studies. Any other source is one graph.
func graphsIn(source string) (sources []string, err error) {
	if info, err := os.Stat(source); err != nil || !info.IsDir() {
		return []string{source}, nil //nolint:nilerr // identify reports it
	}
	if journal.Peek(source) != nil {
		return nil, nil
	}
	entries, err := os.ReadDir(source)
	for _, entry := range entries {
		if err == nil && !notAGraph.MatchString(entry.Name()) {
			var inside []string
			inside, err = graphsIn(filepath.Join(source, entry.Name()))
			sources = append(sources, inside...)
		}
	}
	return sources, err
}

// nameOf makes a file's folder its family.
func nameOf(source string) string {
	if spec, generated := strings.CutPrefix(source, graphio.SpecPrefix); generated {
		return "generated/" + spec
	}
	if absolute, err := filepath.Abs(source); err == nil {
		source = absolute
	}
	return strings.Trim(filepath.Base(filepath.Dir(source)), "/") + "/" + withoutExtensions(filepath.Base(source))
}

// withoutExtensions drops those of a file's format and compression.
func withoutExtensions(path string) string {
	return regexp.MustCompile(`\.[a-z]\w*(\.(gz|zst|bz2|xz))?$`).ReplaceAllString(path, "")
}
