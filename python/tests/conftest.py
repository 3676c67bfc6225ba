"""The tests run on the installed package. They build the command, unless PGEM_BINARY names it."""

import csv
import json
import os

import numpy as np
import pytest
import scipy.sparse

from support import ROOT, run


class Command:
    """Runs pgem on files in a test's folder."""

    def __init__(self, binary, folder):
        self._binary, self.folder = binary, folder

    def save(self, graph):
        """Write a sparse matrix, an array, or rows of an edge list."""
        if scipy.sparse.issparse(graph):
            scipy.sparse.save_npz(path := self.folder / "graph.npz", graph)
        elif isinstance(graph, np.ndarray):
            np.save(path := self.folder / "graph.npy", graph)
        else:
            with (path := self.folder / "graph.csv").open("w", encoding="utf-8") as file:
                csv.writer(file).writerows([["source", "target", "weight"][: len(graph[0])], *graph])
        return path

    def labels(self, method, graph, *arguments):
        """Return the label of each id, in the command's order."""
        path = graph if isinstance(graph, os.PathLike) else self.save(graph)
        rows = self._run(method, path, *arguments, "-o", "-", "--output-format", "json")
        return {row["id"]: row["cluster"] for row in rows}

    def array(self, *arguments):
        return list(self.labels(*arguments).values())

    def report(self, graph, labels):
        return self._run("eval", self.save(graph), self.label_file(labels), "--json")

    def label_file(self, labels):
        np.savetxt(path := self.folder / "labels", labels, "%s")
        return path

    def _run(self, *arguments):
        return json.loads(run(self._binary, *arguments, "--ranks", 1, "--quiet"))


@pytest.fixture(scope="session")
def binary(tmp_path_factory):
    if path := os.environ.get("PGEM_BINARY"):
        return path
    path = tmp_path_factory.mktemp("bin") / "pgem"
    run("go", "build", "-trimpath", "-o", path, "./cmd/pgem", cwd=ROOT, variables={"CGO_ENABLED": 0})
    return path


@pytest.fixture
def command(binary, tmp_path):
    return Command(binary, tmp_path)
