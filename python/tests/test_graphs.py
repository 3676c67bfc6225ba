"""Each kind of graph against the command's reading of the same data."""

import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pgem
from support import VERTICES, run_python, untidy_edges, untidy_matrix

SOURCES, TARGETS, WEIGHTS = untidy_edges()
EDGES = list(zip(SOURCES.tolist(), TARGETS.tolist(), WEIGHTS.tolist(), strict=True))
NAMINGS = {
    "text": lambda v: f"{'aZé😀'[v % 4]}{v}",
    "sparse integers": lambda v: (v - 300) * (2**53 + 1),
    "integers as text": lambda v: str(v - 5),
    "mixed": lambda v: v if v % 2 else f"n{v}",
}


def renamed(naming):
    return [(NAMINGS[naming](u), NAMINGS[naming](v), weight) for u, v, weight in EDGES]


def as_text(labels):
    return {str(name): label for name, label in labels.items()}


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("weight", ["weight", None])
def test_sparse_formats(command, weight):
    flags = [] if weight else ["--unweighted"]
    repeated = untidy_matrix()
    assert pgem.cluster(repeated, 9, weight=weight).tolist() == command.array("gem", repeated, 9, *flags)
    for matrix in repeated.tocsr(), (repeated + repeated.T).tocsr():
        want = command.array("gem", matrix, 9, *flags)
        forms = [
            matrix.toarray(),
            matrix.todense(),
            matrix.tobsr((3, 3)),
            pgem.Rows(matrix.indptr, matrix.indices, matrix.data),
        ]
        for name in "csr", "csc", "coo", "bsr", "dia", "dok", "lil":
            forms += [matrix.asformat(name), scipy.sparse.csr_array(matrix).asformat(name)]
        for form in forms:
            assert pgem.cluster(form, 9, weight=weight).tolist() == want, type(form)


@pytest.mark.parametrize("dtype", ["?", "i1", "u2", "i4", "u8", "f4", "g"])
def test_types_of_values(command, dtype):
    matrix = untidy_matrix().tocsr().astype(dtype)
    want = command.array("gem", matrix.astype(float) if dtype == "g" else matrix, 9)
    assert pgem.cluster(matrix, 9).tolist() == want
    swapped = matrix.data.astype(matrix.dtype.newbyteorder())
    strided = np.repeat(matrix.indices, 2)[::2]
    assert pgem.cluster(pgem.Rows(matrix.indptr.astype(">u4"), strided, swapped), 9).tolist() == want


@pytest.mark.parametrize("form", ["csr", "csc", "coo"])
def test_awkward_values_in_a_matrix(command, form):
    matrix = untidy_matrix()
    for value in -1, np.nan, np.inf:
        odd = matrix.copy()
        odd.data[odd.row == odd.col] = value
        odd = odd.asformat(form)
        before = odd.data.copy()
        assert pgem.cluster(odd, 9).tolist() == command.array("gem", odd, 9)
        assert np.array_equal(odd.data, before, equal_nan=True)
    for factor, flaw in (-1, "negative"), (1j, "complex"):
        odd = (matrix * factor).asformat(form)
        with pytest.warns(pgem.PgemWarning, match=flaw):
            assert pgem.cluster(odd, 9).tolist() == command.array("gem", odd, 9)


@pytest.mark.parametrize(("index", "value"), [("i4", "f8"), ("i8", "f4"), ("i4", "i8"), ("i8", "i4")])
@pytest.mark.parametrize("form", ["csr", "csc"])
def test_compressed_arrays_are_not_copied(monkeypatch, form, index, value):
    matrix = untidy_matrix(3000, 200000).asformat(form)
    matrix.indptr, matrix.indices = matrix.indptr.astype(index), matrix.indices.astype(index)
    matrix.data = np.ceil(matrix.data).astype(value)
    arrays = matrix.indptr, matrix.indices, matrix.data
    for array in arrays:
        array.flags.writeable = False
    library, seen = pgem._library.serial(), []
    cluster = library.pgem_cluster

    def spy(graph, *rest):
        seen.extend(getattr(graph._obj, name).data for name in ("offsets", "neighbors", "edge_weights"))
        return cluster(graph, *rest)

    monkeypatch.setattr(library, "pgem_cluster", spy)
    tracemalloc.start()
    pgem.cluster(matrix, 4)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert seen == [array.ctypes.data for array in arrays]
    assert peak < matrix.nnz / 2, "something took memory for each entry"


def test_edge_arrays(command):
    pairs, triples = np.column_stack([SOURCES, TARGETS]), np.array(EDGES)
    want = command.array("gem", pairs, 9)
    for form in pairs, pairs.T.copy(), pairs.astype("u2"), pairs.astype("f4"), pgem.Edges(SOURCES.tolist(), TARGETS):
        assert pgem.cluster(form, 9).tolist() == want
    assert pgem.cluster(triples, 9, weight=None).tolist() == want
    want = command.array("gem", triples, 9)
    for form in triples, triples.T, pgem.Edges(SOURCES, TARGETS, WEIGHTS):
        assert pgem.cluster(form, 9).tolist() == want


def test_ids_that_no_edge_names(command):
    pairs = 2 * np.column_stack([SOURCES, TARGETS]) + 1
    with pytest.warns(pgem.PgemWarning, match="600 of the ids from 0 to 1199"):
        labels = pgem.partition(pairs, 4)
    assert set(labels[::2]) == {-1}
    assert {v: label for v, label in enumerate(labels) if v % 2} == command.labels("partition", pairs, 4)
    with pytest.warns(pgem.PgemWarning):
        assert pgem.score(pairs, labels).clusters == 4

    matrix = scipy.sparse.coo_matrix((np.ones(len(pairs), bool), pairs.T), shape=(1300, 1300))
    assert pgem.partition(pgem.Edges(*pairs.T, vertices=1300), 4).tolist() == command.array("partition", matrix, 4)


@pytest.mark.parametrize("naming", NAMINGS)
def test_names(command, naming):
    edges = renamed(naming)
    want = as_text(command.labels("gem", edges, 9))
    names = {end for edge in edges for end in edge[:2]}
    directed = nx.MultiDiGraph()
    directed.add_weighted_edges_from(edges)
    table = pd.DataFrame(edges, columns=["source", "target", "weight"])
    for form in edges, np.array(edges, object), directed, table:
        labels = pgem.cluster(form, 9)
        assert isinstance(labels, pd.Series if form is table else dict)
        assert set(labels.keys()) == names
        assert as_text(labels) == want
        assert pgem.score(form, labels) == pgem.score(edges, dict(labels.items()))
    assert list(as_text(pgem.cluster(table, 9))) == list(want)


def test_names_that_no_file_can_hold():
    grid = nx.grid_2d_graph(8, 16)
    for form in grid, list(grid.edges), nx.to_pandas_edgelist(grid):
        labels = pgem.partition(form, 2, imbalance=0)
        assert nx.cut_size(grid, [v for v in grid if labels[v]]) == pgem.score(form, labels).edge_cut == 8
    with pytest.warns(pgem.PgemWarning, match="both as integers and as text"):
        assert pgem.cluster([(7, "7"), ("7", "a")], 1) == {7: 0, "7": 0, "a": 0}


def test_columns_of_tables(command):
    edges = renamed("text")
    weighted, unweighted = command.labels("gem", edges, 9), command.labels("gem", [edge[:2] for edge in edges], 9)
    assert weighted != unweighted
    table = pd.DataFrame(edges, columns=["a", "b", "c"], index=np.arange(len(edges)) // 2)
    named = table.set_axis(["From", "To", "Count"], axis=1).assign(year=2020).iloc[:, ::-1]
    for form, options, want in [
        (table, {"weight": "c"}, weighted),
        (table[["c", "a", "b"]].astype({"a": "category", "b": "category", "c": "Float64"}), {"weight": "c"}, weighted),
        (table[["a", "b"]].astype("string"), {}, unweighted),
        (pd.DataFrame(edges), {}, weighted),
        (pd.DataFrame(edges), {"weight": None}, unweighted),
        (named, {}, weighted),
        (named, {"weight": None}, unweighted),
        (named.drop(columns="Count"), {}, unweighted),
    ]:
        assert pgem.cluster(form, 9, **options).to_dict() == want, form.columns


def test_integer_columns_of_two_types():
    for types in ["u8", "i8"], ["i8", "f8"], ["Int64", "i4"], ["Int64", "Float64"]:
        table = pd.DataFrame({"u": [2**60, 2**60 + 1, 3], "v": [1, 2, 1]}).astype(dict(zip("uv", types, strict=True)))
        assert pgem.communities(table).to_dict() == {1: 0, 2: 1, 3: 0, 2**60: 0, 2**60 + 1: 1}


@pytest.mark.parametrize("nonedge", [0, np.nan])
def test_a_table_that_is_a_matrix(command, nonedge):
    table = nx.to_pandas_adjacency(nx.les_miserables_graph(), nonedge=nonedge)
    table.to_csv(path := command.folder / "matrix.csv")
    assert pgem.cluster(table, 5).to_dict() == command.labels("gem", path, 5)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("weighted", [True, False])
def test_networkx_and_igraph(command, kind, weighted):
    graph = kind()
    # Some edges have no weight.
    graph.add_edges_from((u, v, {"weight": weight} if weighted and u % 7 else {}) for u, v, weight in EDGES)
    graph.add_node(VERTICES)
    nx.write_graphml(graph, path := command.folder / "graph.graphml")
    want = command.labels("gem", path, 9)
    labels = pgem.cluster(graph, 9)
    assert labels == want
    assert list(labels) == list(graph)

    edges = list(graph.edges(data="weight"))
    other = igraph.Graph(VERTICES + 1, [edge[:2] for edge in edges], directed=graph.is_directed())
    if weighted:
        other.es["strength"] = [edge[2] for edge in edges]
    other.vs["found"] = pgem.cluster(other, 9, weight="strength" if weighted else "weight").tolist()
    assert other.vs["found"] == list(want.values())
    assert pgem.score(other, "found") == pgem.score(graph, labels, weight=None)


def test_graphs_without_edges():
    assert pgem.communities(nx.empty_graph("ab")) == {"a": 0, "b": 1}
    for form in (
        scipy.sparse.csr_matrix((2, 2)),
        scipy.sparse.coo_matrix((2, 2)),
        igraph.Graph(2),
        pgem.Edges([], [], vertices=2),
    ):
        assert pgem.communities(form).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ([], "no vertices"),
        (nx.Graph(), "no vertices"),
        (igraph.Graph(), "no vertices"),
        (np.empty((0, 2), int), "no vertices"),
        (pd.DataFrame({"u": [], "v": []}), "no vertices"),
        (scipy.sparse.csr_matrix((0, 0)), "no vertices"),
        (scipy.sparse.eye(2, 3), r"square, and has the shape \(2, 3\)"),
        (scipy.sparse.csr_matrix([[0, 1], [np.nan, 0]]), "between 1 and 0 is nan"),
        (scipy.sparse.coo_matrix([[0, -np.inf], [1, 0]]), "between 0 and 1 is -inf"),
        (pgem.Rows([], []), "indptr must"),
        (pgem.Rows([0, 1, 3], [1, 0]), "at most 2"),
        (pgem.Rows([0, 9, 2], [1, 0]), "indptr must"),
        (pgem.Rows([0, 1, 2], [1, 0], [1]), "2 entries"),
        (pgem.Rows([0, 1, 2], [1, 2]), "vertex 1 lists 2"),
        (pgem.Edges([0, 1], [1]), "2 sources and 1 targets"),
        (pgem.Edges([0], [1], [1, 2]), "1 edges"),
        (pgem.Edges([0], [5], vertices=2), "joins 0 and 5"),
        (pgem.Edges([0], [5], [-1], vertices=2), "-1"),
        (pgem.Edges(["a"], ["b"]), "vector of integers"),
        (np.ones((9, 4)), r"shape \(9, 4\)"),
        (np.ones(9), r"shape \(9,\)"),
        (np.array([[0, 1], [1, 2.5]]), "position 1 is the float 2.5"),
        (np.array([[0, 2**24 + 2]], "f4"), "exact integers"),
        (np.array([[0, 2**63]], "u8"), "below 2"),
        (np.array([[0, -3]]), "the id -3 is no index"),
        (np.array([[0, 10**12]]), "as a pandas table or a list"),
        (np.array([[5, 7, np.nan]]), "from 5 to 7 weighs nan"),
        ([("b", "a", -2)], "from 'b' to 'a' weighs -2"),
        ([("a", "b", "heavy")], "must be real numbers"),
        ([("a", None)], "None or NaN"),
        (["ab", "cd"], "not 'ab'"),
        ((SOURCES, TARGETS), "pgem.Edges takes"),
        (nx.Graph([("x", "y", {"weight": np.inf})]), "from 'x' to 'y' weighs inf"),
        (pd.DataFrame({"u": ["a", None], "v": ["b", "a"]}), "column 'u' has no id in row 1"),
        (pd.DataFrame({"x": [0.5], "y": [1.5]}), "column 'x' must be exact integers"),
        (pd.DataFrame({"u": [1], "v": [2], "weight": pd.array([None], "Int64")}), "from 1 to 2 weighs nan"),
        (pd.DataFrame({"user": [1], "friend": [2], "since": [2020]}), "cannot tell the ends"),
        (pd.DataFrame([[1, 2]], columns=["u", "u"]), "must differ"),
    ],
)
def test_bad_graphs(graph, message):
    with pytest.raises(pgem.InputError, match=message):
        pgem.communities(graph)


def test_a_misspelt_weight_is_not_ignored():
    ring = nx.cycle_graph(5)
    for form in (
        ring,
        igraph.Graph.Ring(5),
        nx.to_pandas_edgelist(ring),
        nx.to_pandas_adjacency(ring),
        nx.to_numpy_array(ring),
    ):
        with pytest.raises(pgem.InputError, match="'wieght'"):
            pgem.communities(form, weight="wieght")


@pytest.mark.parametrize("graph", ["friends.txt", {0: [1]}, None])
def test_what_is_no_graph(graph):
    with pytest.raises(TypeError, match="a graph is a SciPy"):
        pgem.communities(graph)


def test_only_numpy_is_imported_and_no_mpi_is_loaded():
    run_python("""
import sys
sys.modules.update(dict.fromkeys(["scipy", "pandas", "networkx", "igraph", "mpi4py"]))
import pgem
assert pgem.communities([(1, 2), (3, 4)]) == {1: 0, 2: 0, 3: 1, 4: 1}
assert pgem.communities(pgem.Rows([0, 1, 1], [1])).tolist() == [0, 0]
assert "libmpi" not in open("/proc/self/maps").read()
""")
