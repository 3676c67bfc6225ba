"""Reads matrices, with the meaning that the command gives one in a file."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Integers, first_bad_weight, integers, numbers
from ._errors import InputError
from ._graph import Graph, Rows
from ._ranks import Ranks
from ._vertices import Vertices


def from_sparse(matrix: Any, *, weighted: bool, ranks: Ranks | None) -> Graph:
    """Read a SciPy matrix, or each rank's rows of one. Collective."""
    if len(matrix.shape) != 2 or (ranks is None and matrix.shape[0] != matrix.shape[1]):
        raise InputError(f"the matrix must be square, and has the shape {matrix.shape}")
    if ranks is None and matrix.format == "coo":
        sources, neighbors = integers(matrix.row, "row"), integers(matrix.col, "col")
        return _weigh(Graph(Vertices(matrix.shape[0]), neighbors, sources=sources), matrix.data, weighted=weighted)
    # The columns serve as rows, since the two directions of an edge count alike.
    if ranks is not None or matrix.format != "csc":
        matrix = matrix.tocsr()
    return from_rows(
        Rows(matrix.indptr, matrix.indices, matrix.data), weighted=weighted, ranks=ranks, shape=matrix.shape
    )


def from_rows(rows: Rows, *, weighted: bool, ranks: Ranks | None, shape: tuple[int, int] | None = None) -> Graph:
    """Read compressed rows. The library checks the neighbours. Collective."""
    offsets, neighbors = integers(rows.indptr, "indptr"), integers(rows.indices, "indices")
    if len(offsets) == 0 or offsets[0] != 0 or offsets[-1] > len(neighbors) or (offsets[1:] < offsets[:-1]).any():
        raise InputError(f"indptr must start at 0 and rise to at most {len(neighbors)}, the length of indices")
    values = None if rows.weights is None else _one_each(rows.weights, neighbors)[: offsets[-1]]
    graph, first_row = Graph(Vertices(len(offsets) - 1), neighbors[: offsets[-1]], offsets), 0
    if ranks is not None:
        counts = ranks.gather(graph.vertices.count)
        if shape is not None and shape[1] != sum(counts):
            raise InputError(f"the ranks have {sum(counts)} rows in all, but this one's matrix has {shape[1]} columns")
        first_row = sum(counts[: ranks.rank])
    return _weigh(graph, values, weighted=weighted, ranks=ranks, first_row=first_row)


def from_dense(matrix: NDArray[Any], vertices: Vertices, *, weighted: bool) -> Graph:
    """Read a square array whose rows are the library's vertices."""
    if matrix.dtype.kind not in "biufc":
        matrix = numbers(matrix, "the entries of the matrix")
    rows, columns = np.nonzero(matrix)
    graph = Graph(vertices, integers(columns, "columns"), sources=integers(rows, "rows"))
    return _weigh(graph, matrix[rows, columns], weighted=weighted)


def _one_each(values: ArrayLike, neighbors: Integers) -> NDArray[Any]:
    array = np.asarray(values)
    if array.shape != neighbors.shape:
        raise InputError(f"the matrix has {len(neighbors)} entries, but their values have the shape {array.shape}")
    return array


def _weigh(
    graph: Graph, values: ArrayLike | None, *, weighted: bool, ranks: Ranks | None = None, first_row: int = 0
) -> Graph:
    """Use the entries as weights, unless some are complex, or negative off the diagonal. Collective."""
    entries = None if values is None else _one_each(values, graph.neighbors)
    flaw = ""
    if entries is not None and weighted:
        if entries.dtype.kind == "c":
            flaw = "is complex"
        elif entries.dtype.kind != "b":
            entries = graph.weights = numbers(entries, "the entries of the matrix")
            if first_bad_weight(entries) is not None:
                flaw = _clear_diagonal(graph, entries, first_row)
    if ranks is not None:
        flaw = max(ranks.gather(flaw))
    if flaw:
        graph.weights = None
        graph.warnings.append(f"the matrix {flaw}, so only its pattern was read; weight=None asks for that")
    return graph if entries is None or graph.weights is not None else _without_zeros(graph, entries)


def _clear_diagonal(graph: Graph, entries: NDArray[Any], first_row: int) -> str:
    """Keep bad values on the diagonal from the library, and return the flaw of the others, if any."""
    rows = graph.sources
    if rows is None:
        assert graph.offsets is not None
        lengths = np.diff(graph.offsets)
        rows = np.repeat(np.arange(first_row, first_row + len(lengths)), lengths)
    off_diagonal = rows != graph.neighbors
    if (undefined := np.flatnonzero(off_diagonal & ~np.isfinite(entries))).size:
        at = undefined[0]
        ends = graph.vertices.name(rows[at]), graph.vertices.name(graph.neighbors[at])
        raise InputError(f"the entry between {ends[0]!r} and {ends[1]!r} is {entries[at]}; weight=None ignores weights")
    if (off_diagonal & (entries < 0)).any():
        return "has negative values"
    graph.weights = np.where(off_diagonal, entries, entries.dtype.type(0))
    return ""


def _without_zeros(graph: Graph, entries: NDArray[Any]) -> Graph:
    """Drop the zeros that are stored, which are no part of the pattern."""
    if np.count_nonzero(entries) == len(entries):
        return graph
    kept = entries != 0
    if graph.sources is not None:
        return dataclasses.replace(graph, neighbors=graph.neighbors[kept], sources=graph.sources[kept])
    offsets = np.concatenate(([0], np.cumsum(kept)))[graph.offsets]
    return dataclasses.replace(graph, neighbors=graph.neighbors[kept], offsets=offsets)
