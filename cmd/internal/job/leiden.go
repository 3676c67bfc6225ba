package job

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"pgem/algorithms/leiden"
	"pgem/algorithms/quality"
	"pgem/cmd/internal/treefile"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
)

// Leiden finds communities. Initial, unless empty, names a partition to start from. The resolution
// of CPM is in the units of the file's weights.
type Leiden struct {
	Files   TopDown
	Initial string
	Options leiden.Options
}

func (t Leiden) files() files {
	return files{given(t.Files.Graph, t.Initial), t.Files.Output, graphio.CheckOutput}
}

func (t Leiden) run(s *session) error {
	if err := t.checkLevels(s); err != nil {
		return err
	}
	input, initial, err := s.read(t.Files.Graph, t.Initial)
	if err != nil {
		return err
	}
	o := t.Options
	o.OnPhase = s.nextPhase
	o.Refine, o.Initial, o.Levels = t.Initial != "", initial, t.Files.Tree != ""
	if o.Objective == leiden.CPM {
		o.Resolution /= input.WeightUnit
	}

	return s.cluster(input, t.Files.Output, method{objective: t.objective(input), run: func(g *ghost.Graph, seed uint64) (outcome, error) {
		o.Seed = seed
		result, err := leiden.Cluster(g, o)
		found := outcome{labels: result.Labels, value: result.Resolution}
		if err == nil && o.Objective == leiden.CPM && o.Resolution == 0 {
			found.notes = []string{fmt.Sprintf("the resolution is %.3g, the graph's density; a higher --resolution gives smaller communities",
				result.Resolution*input.WeightUnit)}
		}
		if o.Levels {
			found.writeTree = func() error { return t.writeLevels(s, input, g, result.Levels) }
		}
		return found, err
	}})
}

// objective takes an outcome's value for the resolution.
func (t Leiden) objective(input *graphio.Graph) objective {
	if t.Options.Objective != leiden.CPM {
		extra := cmp.Or(t.Options.Resolution, 1) - 1
		return scored("modularity", true, func(s quality.Scores) float64 { return s.Modularity - float64(extra*(s.Within-s.Modularity)) })
	}
	return objective{"cpm", true, func(g *ghost.Graph, o outcome) (float64, error) {
		scores, err := quality.Score(g, o.labels)
		if err != nil {
			return 0, err
		}
		clusters, err := quality.Clusters(g, o.labels)
		var pairs, volume int64
		for _, cluster := range clusters {
			pairs += cluster.Size * (cluster.Size - 1) / 2
		}
		for v := range g.Owned() {
			volume += int64(g.Degree(v))
		}
		sums := comm.Sum(g.Comm(), pairs, volume)
		return inUnits(float64(sums[1]/2-int64(scores.EdgeCut))-float64(o.value*float64(sums[0])), input.WeightUnit), err
	}}
}

// checkLevels checks the tree, its first level, and any later one that another of the run's files could be. Collective.
func (t Leiden) checkLevels(s *session) error {
	if t.Files.Tree == "" {
		return nil
	}
	paths := []string{t.Files.Tree, t.levelFile(0)}
	for _, other := range append(t.files().inputs, t.Files.Output, s.ClustersOut) {
		if level, err := strconv.Atoi(strings.TrimPrefix(filepath.Ext(other), ".")); err == nil && level > 1 {
			paths = append(paths, t.levelFile(level-1))
		}
	}
	for _, path := range paths {
		if err := t.checkExtra(s, path); err != nil {
			return err
		}
	}
	return nil
}

func (t Leiden) levelFile(level int) string { return fmt.Sprintf("%s.%d", t.Files.Tree, level+1) }

// checkExtra checks an output beside the labels. Collective.
func (t Leiden) checkExtra(s *session, path string) error {
	return s.checkBeside(path, t.Files.Output, t.files().inputs...)
}

// writeLevels writes a label file for each level, which no rank has to hold whole, and then their list. Collective.
func (t Leiden) writeLevels(s *session, input *graphio.Graph, g *ghost.Graph, levels []leiden.Level) error {
	list := treefile.File{Version: treefile.Version}
	for i, level := range levels {
		path := t.levelFile(i)
		if err := t.checkExtra(s, path); err != nil {
			return err
		}
		scores, err := quality.Score(g, level.Labels)
		if err == nil {
			err = input.WriteLabels(s.comm, path, level.Labels)
		}
		if err != nil {
			return err
		}
		list.Levels = append(list.Levels, treefile.Level{Labels: filepath.Base(path), Clusters: level.Clusters, Modularity: scores.Modularity})
	}
	return input.WriteText(s.comm, t.Files.Tree, func(w io.Writer) error { return json.NewEncoder(w).Encode(list) })
}
