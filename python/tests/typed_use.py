"""What a user's type checker sees. mypy reads this file, and nothing runs it."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np
import pandas as pd
import scipy.sparse
from mpi4py import MPI
from numpy.typing import NDArray
from typing_extensions import assert_type

import pgem


def results(table: pd.DataFrame, matrix: scipy.sparse.csr_array, pairs: NDArray[np.int64]) -> None:
    assert_type(pgem.cluster(table, 2), "pd.Series[int]")
    assert_type(pgem.partition(matrix, 2, comm=MPI.COMM_WORLD), NDArray[np.int32])
    assert_type(pgem.partition(pairs, k=2, imbalance=[0.1, 0.2]), NDArray[np.int32])
    assert_type(pgem.communities([("a", "b"), ("b", "c")]), dict[str, int])
    assert_type(pgem.score(table, pgem.communities(table)).modularity, float)


class NamedGraph(Protocol):
    """What matters of networkx.Graph[str], whose stubs are not on conda-forge."""

    def is_multigraph(self) -> bool: ...
    def __iter__(self) -> Iterator[str]: ...


def named(graph: NamedGraph) -> None:
    assert_type(pgem.communities(graph), dict[str, int])
    pgem.score(graph, [{"a"}, {"b"}])


def mistakes(pairs: NDArray[np.int64]) -> None:
    pgem.cluster(pairs, 2, preset="best")  # type: ignore[call-overload]
    pgem.cluster(pairs)  # type: ignore[call-overload]
    pgem.communities(None)  # type: ignore[call-overload]
