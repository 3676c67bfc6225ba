"""Graphs in plain arrays: the two forms that users may give, and the one that the library gets."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from ._arrays import Integers, Numbers
from ._vertices import Vertices


@dataclass(frozen=True, eq=False)
class Edges:
    """Edge i joins the vertices `sources[i]` and `targets[i]`, which are integers from 0.

    With `vertices`, every number below that is a vertex, even if no edge names it.
    """

    sources: ArrayLike
    targets: ArrayLike
    weights: ArrayLike | None = None
    vertices: int | None = None


@dataclass(frozen=True, eq=False)
class Rows:
    """A matrix in compressed sparse rows: vertex v has the neighbours `indices[indptr[v]:indptr[v + 1]]`."""

    indptr: ArrayLike
    indices: ArrayLike
    weights: ArrayLike | None = None


@dataclass(eq=False)
class Graph:
    """The arrays of pgem_graph. It has either offsets or sources."""

    vertices: Vertices
    neighbors: Integers
    offsets: Integers | None = None
    sources: Integers | None = None
    weights: Numbers | None = None
    warnings: list[str] = field(default_factory=list)
