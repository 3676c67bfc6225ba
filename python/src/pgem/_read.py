"""Tells the kinds of graph apart."""

import sys

import numpy as np

from ._edges import from_igraph, from_networkx, from_numbered, from_sequence
from ._errors import InputError
from ._graph import Edges, Graph, Rows
from ._matrices import from_dense, from_rows, from_sparse
from ._ranks import Ranks
from ._vertices import Vertices


def read(g: object, weight: str | None, ranks: Ranks | None) -> Graph:
    """Return the arrays of a user's graph. Collective."""
    if not isinstance(weight, str | None):
        raise TypeError(f"weight is the name of an attribute or a column, or None, not {type(weight).__name__}")
    if ranks is None:
        if _is(g, "networkx", "Graph"):
            return from_networkx(g, weight)
        if _is(g, "igraph", "Graph"):
            return from_igraph(g, weight)
        if _is(g, "pandas", "DataFrame"):
            from ._tables import from_table  # which imports pandas

            return from_table(g, weight)  # type: ignore[arg-type]

    weighted = weight is not None
    if weighted and weight != "weight":
        raise InputError(f"weight={weight!r} names an attribute or a column, which a {type(g).__name__} does not have")
    if isinstance(g, Rows):
        return from_rows(g, weighted=weighted, ranks=ranks)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(g):
        return from_sparse(g, weighted=weighted, ranks=ranks)
    if ranks is not None:
        raise TypeError(
            f"with comm=, give this rank's rows as a SciPy matrix or pgem.Rows, not as a {type(g).__name__}"
        )
    if isinstance(g, Edges):
        return from_numbered(g, weighted=weighted)
    if isinstance(g, list | tuple):
        return from_sequence(g, weighted=weighted)
    # The tables of other libraries would lose the names of their columns.
    if hasattr(g, "__array__") and not hasattr(g, "columns"):
        return _from_array(g, weighted=weighted)
    raise TypeError(
        "a graph is a SciPy sparse matrix, an array or a list of edges, a pandas table, a NetworkX or igraph graph, "
        f"pgem.Edges or pgem.Rows, not a {type(g).__module__}.{type(g).__name__}".replace("builtins.", "")
    )


def _is(g: object, module: str, name: str) -> bool:
    """Test for an optional library's class without importing it: whoever has an instance has done that."""
    return isinstance(g, getattr(sys.modules.get(module), name, ()))


def _from_array(g: object, *, weighted: bool) -> Graph:
    """Go by the shape, as the command does for a .npy file."""
    array = np.asarray(g)
    rows, columns = array.shape if array.ndim == 2 else (0, 0)
    if rows == columns >= 4:
        return from_dense(array, Vertices(rows), weighted=weighted)
    if rows in (2, 3) and columns > rows:
        array = array.T
    elif columns not in (2, 3):
        raise InputError(
            f"an array needs 2 or 3 columns or rows for edges, or to be square; this has the shape {array.shape}"
        )
    if array.dtype.kind in "OUST":
        return from_sequence(array.tolist(), weighted=weighted)
    return from_numbered(Edges(*array.T), weighted=weighted)
