package job

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"pgem/algorithms/hierarchy"
	"pgem/cmd/internal/treefile"
	"pgem/comm"
	"pgem/graphio"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Cut gives the labels at K clusters, from a saved tree and the labels of its run.
type Cut struct {
	Tree, Labels, Output string
	K                    int
}

func (t Cut) files() files {
	return files{inputs: []string{t.Tree, t.Labels}, output: t.Output, checkOutput: graphio.CheckOutput}
}

func (Cut) footprint() footprint { return evalFootprint }

// labelling is a file of labels, read without its graph.
type labelling struct {
	*graphio.Graph
	labels   []partition.Label
	clusters int
}

func (t Cut) run(s *session) (err error) {
	var result labelling
	s.report.Seconds.Read, err = s.stage("read", func() error {
		tree, err := readTree(s.comm, t.Tree)
		switch {
		case err != nil:
		case len(tree.Levels) > 0:
			result, err = t.atLevel(s, tree.Levels)
		default:
			result, err = t.atSplit(s, tree)
		}
		return err
	})
	if err != nil {
		return err
	}
	s.report.Clusters, s.report.WithoutGraph, result.OutputFormat = t.K, true, s.OutputFormat
	return s.writeTogether(result.Graph, func() error { return result.WriteLabels(s.comm, t.Output, result.labels) })
}

// readTree gives every rank the whole tree, as the methods do. Collective.
func readTree(c comm.Comm, path string) (treefile.File, error) {
	var text []byte
	err := graphio.ReadText(c, path, func(r io.Reader) (err error) {
		text, err = treefile.Read(r)
		return err
	})
	if err != nil {
		return treefile.File{}, err
	}
	tree, err := treefile.Parse(comm.Broadcast(c, 0, text))
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return tree, err
}

// readLabels is collective.
func (t Cut) readLabels(s *session) (l labelling, err error) {
	if l.Graph, l.labels, l.clusters, err = graphio.ReadLabelsAlone(s.comm, t.Labels); err == nil {
		s.report.Vertices = comm.Sum(s.comm, int64(len(l.labels)))[0]
		s.relay(l.Graph)
	}
	return l, err
}

func (t Cut) mismatch(format string, args ...any) error {
	return fmt.Errorf("%s and %s are not from the same run: %w", t.Tree, t.Labels, fmt.Errorf(format, args...))
}

// atSplit merges the clusters that the later splits made. Collective.
func (t Cut) atSplit(s *session, tree treefile.File) (labelling, error) {
	merged, err := hierarchy.Cut(tree.Nodes, t.K)
	if err != nil {
		return labelling{}, fmt.Errorf("%s: %w", t.Tree, err)
	}
	l, err := t.readLabels(s)
	switch {
	case err != nil:
		return l, err
	case s.report.Vertices != tree.Nodes[0].Size:
		return l, t.mismatch("the tree has %d vertices, and the labels have %d", tree.Nodes[0].Size, s.report.Vertices)
	case l.clusters != len(merged):
		return l, t.mismatch("the tree has %d clusters, and the labels have %d", len(merged), l.clusters)
	case tree.Checksum != "" && tree.Checksum != l.Checksum(s.comm, l.labels):
		return l, t.mismatch("by the tree's checksum, an id or a label differs")
	}
	sizes := make([]int64, len(merged))
	for v, label := range l.labels {
		sizes[label]++
		l.labels[v] = merged[label]
	}
	if leaves, _ := hierarchy.Sizes(tree.Nodes); tree.Checksum == "" && !slices.Equal(comm.Sum(s.comm, sizes...), leaves) {
		s.tell("warning", []string{fmt.Sprintf("the clusters of %s differ in size from the leaves of %s, which has no checksum: "+
			"unless they come from ppc --refine, they are not from the same run", t.Labels, t.Tree)})
	}
	return l, nil
}

// atLevel reads the level that has K clusters. Collective.
func (t Cut) atLevel(s *session, levels []treefile.Level) (labelling, error) {
	var paths, counts []string
	for _, level := range levels {
		paths, counts = append(paths, filepath.Join(filepath.Dir(t.Tree), level.Labels)), append(counts, strconv.FormatInt(level.Clusters, 10))
	}
	wanted, last := slices.Index(counts, strconv.Itoa(t.K)), len(levels)-1
	if wanted < 0 {
		slices.Reverse(counts)
		return labelling{}, fmt.Errorf("%s: no level has %d clusters: K can be %s", t.Tree, t.K, strings.Join(counts, ", "))
	}
	var err error
	if s.comm.Rank() == 0 {
		err = graphio.CheckOutput(t.Output, paths...)
		if missing := cmp.Or(graphio.CheckSource(paths[wanted]), graphio.CheckSource(paths[last])); missing != nil {
			err = fmt.Errorf("%s needs its levels beside it: %w", t.Tree, missing)
		}
	}
	if err := comm.Agree(s.comm, err); err != nil {
		return labelling{}, err
	}
	l, err := t.readLabels(s)
	if err != nil {
		return l, err
	}
	read := func(level int) ([]partition.Label, error) {
		labels, clusters, err := l.ReadLabels(s.comm, paths[level])
		if l.Notes = nil; err != nil { // they would repeat those on the labels
			return nil, t.mismatch("%w", err)
		}
		if int64(clusters) != levels[level].Clusters {
			return nil, fmt.Errorf("%s has %d clusters, but %s lists it with %d", paths[level], clusters, t.Tree, levels[level].Clusters)
		}
		return labels, nil
	}
	communities, err := read(last)
	if err == nil && comm.Max(s.comm, int64(mem.Bit(!slices.Equal(communities, l.labels))))[0] == 1 {
		err = t.mismatch("the labels differ from the last level, %s", paths[last])
	}
	if err == nil && wanted != last {
		l.labels, err = read(wanted)
	}
	return l, err
}
