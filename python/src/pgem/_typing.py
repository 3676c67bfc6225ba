"""Tells type checkers which kind of labels each kind of graph gets.

The classes of optional libraries are described by protocols, since a missing import would match everything.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, Protocol, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Labels
from ._graph import Edges, Rows

if TYPE_CHECKING:
    import pandas as pd

P = ParamSpec("P")
Name = TypeVar("Name", bound=Hashable)
Name_co = TypeVar("Name_co", bound=Hashable, covariant=True)


class Table(Protocol):
    """A pandas.DataFrame."""

    def itertuples(self) -> object: ...


class Sparse(Protocol):
    """A SciPy sparse matrix or array."""

    def tocoo(self) -> object: ...


class IGraph(Protocol):
    """An igraph.Graph."""

    def get_edgelist(self) -> object: ...


class NetworkX(Protocol[Name_co]):
    """A networkx.Graph."""

    def is_multigraph(self) -> bool: ...
    def __iter__(self) -> Iterator[Name_co]: ...


Numbered = Sparse | IGraph | Edges | Rows | NDArray[np.number[Any] | np.bool_]
GraphLike = Table | Numbered | NetworkX[Any] | Sequence[Sequence[Any]] | NDArray[Any]
# A value for each vertex: by position, by name, or as the key of an attribute.
PerVertex = ArrayLike | Mapping[Any, Any] | str
LabelsLike = PerVertex | Sequence[Set[Any]]


class Labelling(Protocol[P]):
    """A function from a graph to its labels."""

    @overload
    def __call__(self, g: Table, *args: P.args, **kwargs: P.kwargs) -> pd.Series[int]: ...
    @overload
    def __call__(self, g: Numbered, *args: P.args, **kwargs: P.kwargs) -> Labels: ...
    @overload
    def __call__(
        self,
        g: NetworkX[Name] | Sequence[tuple[Name, Name] | tuple[Name, Name, float]],
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> dict[Name, int]: ...
    @overload
    def __call__(
        self, g: Sequence[Sequence[Any]] | NDArray[Any], *args: P.args, **kwargs: P.kwargs
    ) -> dict[Any, int]: ...


def labelling(function: Callable[Concatenate[GraphLike, P], object]) -> Labelling[P]:
    """Give a function those overloads, and leave it as it is."""
    return cast("Labelling[P]", function)
