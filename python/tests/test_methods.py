"""Each function and option against the command's."""

import dataclasses

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pgem
from support import VERTICES, untidy_matrix

MATRIX = untidy_matrix()
START = np.arange(VERTICES) % 6


@pytest.mark.parametrize(
    ("function", "options", "line"),
    [
        (pgem.partition, {"k": 6}, "partition 6"),
        (
            pgem.partition,
            {"k": 6, "seed": 2**64 - 1, "preset": "strong"},
            f"partition 6 --seed {2**64 - 1} --preset strong",
        ),
        (pgem.partition, {"k": 7, "imbalance": 0.2, "min_weight": 0}, "partition 7 --imbalance 0.2 --min-weight 0"),
        (
            pgem.partition,
            {"k": 7, "imbalance": 0.2, "min_weight": 0.95},
            "partition 7 --imbalance 0.2 --min-weight 0.95",
        ),
        (pgem.partition, {"k": 6, "objective": "volume"}, "partition 6 --objective volume"),
        (pgem.partition, {"k": 70, "contiguous": True}, "partition 70 --contiguous"),
        (
            pgem.partition,
            {"k": 6, "balance": ["vertices", "edges"], "imbalance": [0.1, 0.01]},
            "partition 6 --balance vertices,edges --imbalance 0.1,0.01",
        ),
        (pgem.partition, {"k": 6, "initial": START, "migration_cost": 2.5}, "partition 6 --migration-cost 2.5"),
        (pgem.cluster, {"k": 9}, "gem 9"),
        (
            pgem.cluster,
            {"k": 9, "seed": 0, "preset": "strong", "spread": 1.5},
            "gem 9 --seed 0 --preset strong --spread 1.5",
        ),
        (pgem.cluster, {"k": 9, "preset": "paper", "threads": 1}, "gem 9 --preset paper"),
        (pgem.cluster, {"k": 6, "initial": START}, "gem 6"),
        (pgem.communities, {}, "leiden"),
        (pgem.communities, {"weight": None, "seed": 3}, "leiden --unweighted --seed 3"),
        (pgem.communities, {"objective": "cpm", "resolution": 0.9}, "leiden --objective cpm --resolution 0.9"),
        (pgem.communities, {"initial": START, "resolution": 0.4}, "leiden --resolution 0.4"),
        (pgem.communities, {"method": "lrw"}, "lrw"),
        (pgem.communities, {"method": "ppc", "seed": 5}, "ppc --seed 5"),
        (pgem.communities, {"method": "eslrw"}, "eslrw"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_labels_are_the_commands(command, function, options, line):
    method, *arguments = line.split()
    if "initial" in options:
        arguments += ["--initial", command.label_file(START)]
    labels = function(MATRIX, **options)
    assert labels.dtype == np.int32
    assert labels.tolist() == command.array(method, MATRIX, *arguments)
    assert (np.arange(VERTICES) % 6 == START).all(), "the initial labels were overwritten"


def test_threads_change_no_label(command):
    matrix = untidy_matrix(15000, 110000)
    want = command.array("gem", matrix, 20)
    for graph in matrix, matrix.tocsr():
        assert pgem.cluster(graph, 20, threads=3).tolist() == want


def test_vertex_weights_sizes_and_targets(command):
    matrix = (MATRIX + MATRIX.T).tolil()
    matrix.setdiag(0)
    rows = [np.flatnonzero(row) for row in matrix.toarray()]
    weights, sizes = np.random.default_rng(2).integers(1, 9, (VERTICES, 2)), 1 + np.arange(VERTICES) % 5
    lines = [" ".join(map(str, [sizes[v], *weights[v], *(row + 1)])) for v, row in enumerate(rows)]
    (path := command.folder / "g.graph").write_text(f"{VERTICES} {sum(map(len, rows)) // 2} 110 2\n" + "\n".join(lines))
    (targets := command.folder / "targets").write_text("0:0 = 0.5\n1:1 = 0.5\n")
    want = command.array("partition", path, 3, "--objective", "volume", "--target-weights", targets)

    options = {"objective": "volume", "targets": [[2, 1, 1], [1, 2, 1]], "weight": None}
    found = pgem.partition(matrix, 3, vertex_weights=np.asfortranarray(weights), vertex_sizes=sizes.tolist(), **options)
    assert found.tolist() == want

    graph = nx.Graph()
    graph.add_nodes_from((v, {"load": tuple(weights[v])}) for v in reversed(range(VERTICES)))
    graph.add_edges_from(zip(*matrix.nonzero(), strict=True))
    found = pgem.partition(graph, 3, vertex_weights="load", vertex_sizes=dict(enumerate(sizes)), **options)
    assert found == dict(enumerate(want))

    table = nx.to_pandas_edgelist(graph)
    found = pgem.partition(
        table, 3, vertex_weights=pd.DataFrame(weights)[::-1], vertex_sizes=pd.Series(sizes), **options
    )
    assert found.tolist() == want


def test_the_scores_are_the_commands(command):
    labels = pgem.cluster(MATRIX, 9)
    report = command.report(MATRIX, labels)
    report |= {"smallest": report["size"]["min"], "largest": report["size"]["max"]}
    scores = dataclasses.asdict(pgem.score(MATRIX, labels))
    assert scores == pytest.approx({key: report[key] for key in scores}, rel=1e-14)


def test_labels_are_scored_in_any_form():
    graph = nx.karate_club_graph()
    graph = nx.relabel_nodes(graph, {v: f"member {v}" for v in graph})
    clubs = dict(graph.nodes(data="club"))
    sets = [{v for v in graph if clubs[v] == club} for club in ("Mr. Hi", "Officer")]
    numbers = {v: -1 if v in sets[0] else 2**40 for v in graph}
    for labels in "club", clubs, sets, numbers, list(clubs.values()), pd.Series(clubs)[::-1]:
        scores = pgem.score(graph, labels)
        assert scores.modularity == pytest.approx(nx.community.modularity(graph, sets))
        assert scores.edge_cut == nx.cut_size(graph, *sets, weight="weight")
        assert scores.ncut == pytest.approx(nx.normalized_cut_size(graph, *sets, weight="weight"))


def test_the_librarys_warnings_point_at_the_caller():
    ring = scipy.sparse.eye(4, k=1)
    options = {"vertex_weights": [3, 3, 3, 1], "imbalance": 0}
    with pytest.raises(pgem.InputError):
        pgem.partition(ring, 2, **options)
    with pytest.warns(pgem.PgemWarning) as caught:
        assert len(pgem.partition(ring, 2, best_effort=True, **options)) == 4
    assert {warning.filename for warning in caught} == {__file__}
    with pytest.warns(pgem.PgemWarning, match="too light"):
        pgem.cluster([(0, 1, 1e30), (1, 2, 1e-30)], 2)


@pytest.mark.parametrize(
    ("function", "options", "error", "message"),
    [
        (pgem.cluster, {"k": VERTICES + 1}, pgem.InputError, str(VERTICES)),
        (pgem.cluster, {"k": 2**64 + 2}, pgem.InputError, "k must be from 1"),
        (pgem.cluster, {"k": 2.5}, TypeError, "k cannot be 2.5"),
        (pgem.cluster, {"k": None}, TypeError, "k cannot be None"),
        (pgem.cluster, {"k": 2, "seed": -1}, pgem.InputError, "seed must be from 0"),
        (pgem.cluster, {"k": 2, "threads": -1}, pgem.InputError, "threads must be from 1"),
        (pgem.cluster, {"k": 2, "preset": "best"}, pgem.InputError, '"best"'),
        (pgem.cluster, {"k": 2, "preset": 1}, TypeError, "preset cannot be 1"),
        (pgem.cluster, {"k": 2, "weight": False}, TypeError, "or None, not bool"),
        (pgem.cluster, {"k": 2, "initial": START}, pgem.InputError, "initial"),
        (pgem.cluster, {"k": 2, "comm": "world"}, TypeError, "communicator of mpi4py"),
        (pgem.partition, {"k": 2, "imbalance": "3%"}, TypeError, "imbalance cannot be '3%'"),
        (pgem.partition, {"k": 2, "imbalance": np.nan}, pgem.InputError, "imbalance must be"),
        (pgem.partition, {"k": 2, "min_weight": -1}, pgem.InputError, "min_weight must be"),
        (pgem.partition, {"k": 2, "targets": [1, 2, 3]}, pgem.InputError, "targets"),
        (pgem.partition, {"k": 3, "targets": [[1, 2], [1, 2], [2, 1]]}, pgem.InputError, "targets has the shape"),
        (pgem.partition, {"k": 2, "vertex_weights": [1, 2]}, pgem.InputError, "has 600 vertices"),
        (pgem.partition, {"k": 2, "vertex_weights": 2 - START}, pgem.InputError, "vertex 3 has -1"),
        (pgem.partition, {"k": 2, "vertex_weights": "load"}, pgem.InputError, "only NetworkX and igraph"),
        (pgem.partition, {"k": 2, "vertex_sizes": np.ones((VERTICES, 2))}, pgem.InputError, "shape"),
        (pgem.communities, {"method": "louvain"}, pgem.InputError, "choose leiden"),
        (pgem.communities, {"method": "lrw", "resolution": 2}, pgem.InputError, "only leiden"),
        (pgem.communities, {"resolution": 0}, pgem.InputError, "above 0"),
        (pgem.score, {"labels": START[1:]}, pgem.InputError, "has 600 vertices"),
        (pgem.score, {"labels": None}, pgem.InputError, "has 600 vertices"),
        (pgem.score, {"labels": {0: 0}}, pgem.InputError, "no value for vertex 1"),
        (pgem.score, {"labels": np.where(START == 4, np.nan, 1)}, pgem.InputError, "no value for vertex 4"),
        (pgem.score, {"labels": ["a", None] * 300}, pgem.InputError, "no value for vertex 1"),
        (pgem.score, {"labels": ["a", np.nan] * 300}, pgem.InputError, "no value for vertex 1"),
        (pgem.score, {"labels": [set(range(VERTICES)), {1}]}, pgem.InputError, "overlap"),
    ],
)
def test_bad_options(function, options, error, message):
    with pytest.raises(error, match=message):
        function(MATRIX, **options)
