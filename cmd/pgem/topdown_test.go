package main

import (
	"path/filepath"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// labelsAndTree runs a top-down method, and returns both its files, and its table of clusters.
func labelsAndTree(t *testing.T, launch launcher, ranks int, line string) string {
	t.Helper()
	labels, tree := filepath.Join(t.TempDir(), "labels"), filepath.Join(t.TempDir(), "tree")
	testkit.Succeed(t, launch(ranks, append(strings.Fields(line), "-o", labels, "--tree", tree, "--clusters-out", tree+".csv")...)...)
	return readFile(t, labels) + readFile(t, tree) + readFile(t, tree+".csv")
}

func TestTopDownMethodsGiveTheSameBytesUnderMpirun(t *testing.T) {
	launch := underMpirun(t)
	for _, line := range []string{
		"ppc --clusters 2 gen:social,n=400000,m=1600000", "eslrw --steps 12 gen:social,n=40000,m=250000", // just large enough for tiers
		"ppc --refine --starts 2 gen:social,n=10000,m=100000", "ppc --runs 3 --starts 1 gen:social,n=500",
	} {
		if labelsAndTree(t, launch, 3, line) != labelsAndTree(t, inProcess, 1, line) {
			t.Errorf("%s differs", line)
		}
	}
}

func TestKNNGivesTheSameBytesUnderMpirun(t *testing.T) {
	points := testkit.Shared(t, "data/points/pendigits-train.csv")
	graphAndTruth := func(launch launcher, ranks int) string {
		graph, truth := filepath.Join(t.TempDir(), "g.graph"), filepath.Join(t.TempDir(), "truth")
		testkit.Succeed(t, launch(ranks, "knn", points, graph, "--label-column", "17", "--truth-out", truth)...)
		return readFile(t, graph) + readFile(t, truth)
	}
	if graphAndTruth(underMpirun(t), 3) != graphAndTruth(inProcess, 1) {
		t.Error("the files differ")
	}
}

func TestEveryFlagOfTheTopDownMethodsMatters(t *testing.T) {
	for base, flags := range map[string][]string{
		"ppc gen:social,n=500 --starts 1": {
			"--seed 2", "--clusters 3", "--refine", "--partitioning forward", "--partitioning backward",
			"--jump 0.3", "--walks-per-edge 20", "--min-walks 500", "--starts 9",
		},
		"ppc gen:social,n=500 --starts 1 --clusters 20": {"--balanced"},
		"eslrw gen:social,n=500":                        {"--cut gap", "--min-gain 0.3", "--laziness 0.95", "--tolerance 0.2", "--steps 3", "--single-walk"},
	} {
		plain := labelsAndTree(t, inProcess, 1, base)
		for _, flag := range flags {
			if labelsAndTree(t, inProcess, 1, base+" "+flag) == plain {
				t.Errorf("%s changes nothing beside %s", flag, base)
			}
		}
	}
}
