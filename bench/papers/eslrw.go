package main

import (
	"fmt"
	"path/filepath"

	"pgem/algorithms/eslrw"
	"pgem/algorithms/knn"
	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
)

// The published figures are those of Lucińska and Wierzchoń, "Graph Clustering Using
// Early-Stopped Random Walks".
func init() {
	tables["eslrw-real"] = eslrwReal
	tables["eslrw-points"] = eslrwPoints
	tables["knn-speed"] = knnSpeed
}

var cutRules = []eslrw.Options{{}, {Cut: eslrw.Gap}}

func eslrwReal(s *study) error {
	s.table("Modularity (clusters) of ESLRW.", "Graph", "Default", "`--cut gap`")
	for _, name := range []string{"karate", "dolphins", "football", "polblogs"} {
		cells, err := onGraph(s, filepath.Join(s.data, "small", name+".edges"), func(_ *graphio.Graph, g *ghost.Graph) ([]string, error) {
			cells := []string{name}
			for _, o := range cutRules {
				found, err := eslrw.Cluster(g, o)
				if err != nil {
					return nil, err
				}
				scores, err := quality.Score(g, found.Labels)
				if err != nil {
					return nil, err
				}
				cells = append(cells, fmt.Sprintf("%.3f (%d)", scores.Modularity, scores.Clusters))
			}
			return cells, nil
		})
		if err != nil {
			return err
		}
		s.row(cells...)
	}
	return nil
}

// pointSet is a table of points with classes.
type pointSet struct{ name, file, labelColumn, paper string }

var pointSets = []pointSet{
	{"pendigits-test", "pendigits-test.csv", "17", "0.865 / 0.821"}, {"pendigits-train", "pendigits-train.csv", "17", "0.862 / 0.819"},
	{"USPS", "usps.txt.gz", "1", "0.881 / 0.942"}, {"letter", "letter.csv", "1", "0.446 / 0.324"},
}

func eslrwPoints(s *study) error {
	s.table("NMI / accuracy (clusters) of `knn` and then `eslrw`, beside the paper's Tables 3 and 2. Accuracy matches clusters and classes one to one.",
		"Points", "Paper", "`knn`", "Default", "`--cut gap`")
	for _, set := range pointSets {
		for _, graph := range []knn.Options{{Neighbors: 10}, {Neighbors: 15, Mutual: true}, {Neighbors: 15, Mutual: true, MinNeighbors: 2}} {
			flags := fmt.Sprint("--neighbors ", graph.Neighbors)
			if graph.Mutual {
				flags += " --mutual"
			}
			if graph.MinNeighbors > 0 {
				flags += fmt.Sprint(" --min-neighbors ", graph.MinNeighbors)
			}
			err := comm.Run(s.ranks, func(c comm.Comm) error {
				cells, err := s.clusterPoints(c, set, graph)
				if err == nil && c.Rank() == 0 {
					s.row(append([]string{set.name, set.paper, "`" + flags + "`"}, cells...)...)
				}
				return err
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// clusterPoints returns a cell for each cut rule. Collective.
func (s *study) clusterPoints(c comm.Comm, set pointSet, graph knn.Options) (cells []string, err error) {
	p, err := graphio.ReadPoints(c, filepath.Join(s.data, "points", set.file), graphio.PointOptions{LabelColumn: set.labelColumn})
	if err != nil {
		return nil, err
	}
	slice, err := knn.Graph(c, knn.Points{Layout: p.Layout, Dimension: p.Dimension, Coordinates: p.Coordinates}, graph)
	if err != nil {
		return nil, err
	}
	g, err := ghost.Attach(c, slice)
	if err != nil {
		return nil, err
	}
	for _, o := range cutRules {
		found, err := eslrw.Cluster(g, o)
		if err != nil {
			return nil, err
		}
		agreement, err := quality.Compare(c, found.Labels, p.Classes)
		if err != nil {
			return nil, err
		}
		cells = append(cells, fmt.Sprintf("%.3f / %.3f (%d)", agreement.NMI, agreement.Accuracy, (len(found.Tree)+1)/2))
	}
	return cells, nil
}
