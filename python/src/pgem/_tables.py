"""Reads pandas tables. Where the command would guess at the columns from their values, this asks."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ._arrays import Integers, integers
from ._edges import edge_list
from ._errors import InputError
from ._graph import Graph
from ._matrices import from_dense
from ._vertices import Vertices, command_order, inverse

_ENDS = (("source", "target"), ("src", "dst"), ("from", "to"), ("node1", "node2"), ("u", "v"))
_WEIGHTS = ("weight", "wt", "w", "value", "count", "strength", "similarity", "score", "frequency")


def from_table(table: pd.DataFrame, weight: str | None) -> Graph:
    """Read a table with a row for each edge, or a matrix whose rows and columns have the same names."""
    columns: list[Any] = table.columns.tolist()
    warnings: list[str] = []
    if not table.columns.is_unique:
        raise InputError(f"the table's columns must differ, and are {columns}")
    if table.index.equals(table.columns) and (len(columns) > 3 or columns != list(range(len(columns)))):
        if weight not in (None, "weight"):
            raise InputError(f"weight={weight!r} names a column, but the table is a square matrix")
        vertices, order = _sorted(table.index, warnings)
        cells = table.to_numpy()[np.ix_(order, order)]
        cells[pd.isna(cells)] = 0  # as the empty cells of a file
        graph = from_dense(cells, vertices, weighted=weight is not None)
        graph.warnings += warnings
        return graph

    source, target, weighing = _choose_columns(columns, weight)
    positions, names = _factorize(_ids(table[source]), _ids(table[target]))
    vertices, order = _sorted(names, warnings)
    sources, targets = inverse(order)[positions].reshape(2, -1)
    weights = None
    if weighing is not None:
        weights = table[weighing].to_numpy()
        if weights.dtype == object:
            weights = np.where(pd.isna(weights), np.nan, weights)
    return edge_list(vertices, sources, targets, weights, warnings)


def _choose_columns(columns: list[Any], weight: str | None) -> tuple[Any, Any, Any]:
    """Return the columns of the sources, the targets and the weights. The last may be None."""
    by_word = {re.sub(r"[\W_]", "", str(column).lower()): column for column in columns}
    if weight in (None, "weight"):
        weighing = next((by_word[word] for word in _WEIGHTS if word in by_word), 2 if columns == [0, 1, 2] else None)
    elif weight in columns:
        weighing = weight
    else:
        raise InputError(f"the table has no column {weight!r}, only {columns}")
    if len(columns) == 2 and weighing != weight:
        weighing = None
    named = ([by_word[word] for word in pair] for pair in _ENDS if by_word.keys() >= set(pair))
    ends = next(named, [column for column in columns if column != weighing])
    if len(ends) != 2:
        raise InputError(
            f"cannot tell the ends of the edges among the columns {columns}: pass table[[SOURCE, TARGET]], "
            "or table[[SOURCE, TARGET, WEIGHT]] with weight=WEIGHT"
        )
    return ends[0], ends[1], None if weight is None else weighing


def _ids(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if (missing := column.isna()).any():
        raise InputError(f"column {column.name!r} has no id in row {column.index[missing.to_numpy()][0]}")
    if column.dtype.kind == "f":
        return pd.Series(integers(np.array(column, column.dtype.type), f"the ids in column {column.name!r}"))
    return column


def _factorize(sources: "pd.Series[Any]", targets: "pd.Series[Any]") -> "tuple[Integers, pd.Index[Any]]":
    """Return the position of each source and then each target among the distinct names, and those."""
    if sources.dtype == targets.dtype and sources.dtype not in (object, "category"):
        positions, names = pd.concat([sources, targets], ignore_index=True).factorize()
        return positions, pd.Index(names)
    # As objects, since pandas may round large integers on the way to a common type.
    positions, names = pd.factorize(np.concatenate([sources.to_numpy(object), targets.to_numpy(object)]))
    return positions, pd.Index(names.tolist(), tupleize_cols=False)


def _sorted(names: "pd.Index[Any]", warnings: list[str]) -> tuple[Vertices, Integers]:
    order = np.argsort(names.to_numpy()) if names.dtype.kind in "iu" else command_order(names.tolist(), warnings)
    index: Any = names[order]
    return Vertices(
        len(index), names=index, positional=False, result=lambda labels: pd.Series(labels, index, name="cluster")
    ), order
