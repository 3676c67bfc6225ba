package job

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"pgem/algorithms/eslrw"
	"pgem/algorithms/hierarchy"
	"pgem/algorithms/ppc"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/partition"
)

// TopDown holds the files of a method that returns a hierarchy. Output is for the labels and
// Tree for the hierarchy; either may be empty.
type TopDown struct{ Graph, Output, Tree string }

func (t TopDown) files() files { return files{[]string{t.Graph}, t.Output, graphio.CheckOutput} }

// PPC clusters a graph by personalized PageRank.
type PPC struct {
	TopDown
	Options ppc.Options
}

func (t PPC) run(s *session) error {
	t.Options.OnPhase = s.nextPhase
	return t.cluster(s, method{}, func(g *ghost.Graph, seed uint64) ([]partition.Label, hierarchy.Tree, error) {
		t.Options.Seed = seed
		result, err := ppc.Cluster(g, t.Options)
		return result.Labels, result.Tree, err
	})
}

// ESLRW clusters a graph by early-stopped lazy random walks.
type ESLRW struct {
	TopDown
	Options eslrw.Options
}

func (t ESLRW) run(s *session) error {
	t.Options.OnPhase = s.nextPhase
	return t.cluster(s, method{seedless: true}, func(g *ghost.Graph, _ uint64) ([]partition.Label, hierarchy.Tree, error) {
		result, err := eslrw.Cluster(g, t.Options)
		return result.Labels, result.Tree, err
	})
}

// cluster completes m with a function that splits the graph, and runs it. Collective.
func (t TopDown) cluster(s *session, m method, split func(*ghost.Graph, uint64) ([]partition.Label, hierarchy.Tree, error)) error {
	if err := s.checkBeside(t.Tree, t.Output, t.Graph); err != nil {
		return err
	}
	input, _, err := s.read(t.Graph, "")
	if err != nil {
		return err
	}
	m.objective, m.run = modularity(), func(g *ghost.Graph, seed uint64) (o outcome, err error) {
		var tree hierarchy.Tree
		if o.labels, tree, err = split(g, seed); t.Tree != "" {
			o.writeTree = func() error {
				checksum := input.Checksum(s.comm, o.labels)
				return input.WriteText(s.comm, t.Tree, func(w io.Writer) error { return tree.WriteJSONWith(w, checksum) })
			}
		}
		return o, err
	}
	return s.cluster(input, t.Output, m)
}

// checkBeside checks a task's second output, if it has one. Collective.
func (s *session) checkBeside(second, output string, inputs ...string) error {
	return s.checkApart(second, given(output, s.ClustersOut), inputs)
}

// checkApart checks an output, unless it is empty, against the others and the inputs. Collective.
func (s *session) checkApart(path string, outputs, inputs []string) error {
	if path == "" {
		return nil
	}
	for _, output := range outputs {
		if resolved(path) == resolved(output) || (path == StandardStream || output == StandardStream) && isStream(path, os.Stdout) && isStream(output, os.Stdout) {
			return usageError{fmt.Errorf("two outputs cannot both go to %s", path)}
		}
	}
	return s.check(files{inputs, path, graphio.CheckOutput})
}

// resolved spells a path in one way, even if its file does not exist yet.
func resolved(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		return filepath.Join(folder, filepath.Base(path))
	}
	return path
}
