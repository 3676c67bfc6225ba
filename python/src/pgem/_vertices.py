"""Translates between the user's vertices and the library's, which count from 0."""

import re
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence, Set
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Integers, Labels, first_bad_weight, numbers
from ._errors import InputError

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,39}")


def command_order(names: Sequence[Hashable], warnings: list[str]) -> Integers:
    """Sort names as the command does a file's ids, since labels depend on the order. Return their positions.

    That is by value if all are or spell integers, and otherwise as text. Names that no file could hold, such as
    tuples, keep their order.
    """
    kinds = set(map(type, names))
    keys: list[Any]
    if all(issubclass(kind, Integral | float) for kind in kinds):
        keys = list(names)
    elif all(issubclass(kind, Integral | str) for kind in kinds):
        keys = list(map(str, names))
        if len(kinds) > 1 and len(set(keys)) < len(keys):
            warnings.append("some names occur both as integers and as text, such as 7 and '7', which are two vertices")
        if all(map(_PLAIN_INTEGER.fullmatch, keys)):
            keys = list(map(int, keys))
    else:
        return np.arange(len(names))
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)


def inverse(order: Integers) -> Integers:
    """Invert a permutation."""
    positions = np.empty(len(order), np.int32)
    positions[order] = np.arange(len(order))
    return positions


@dataclass(frozen=True)
class Vertices:
    """The vertices as the user knows them, each at a position."""

    positions: int
    # The position of each of the library's vertices, where they differ. A position may have no vertex.
    order: Integers | None = None
    # The name at each position, where vertices are not known by their positions.
    names: Sequence[Hashable] | None = None
    # Whether the user knows the positions, and may give a plain sequence of values.
    positional: bool = True
    # Looks up an attribute by its key, with None where a vertex lacks it.
    attribute: Callable[[str], list[object]] | None = None
    # Turns the label at each position into the result.
    result: Callable[[Labels], object] = lambda labels: labels

    @property
    def count(self) -> int:
        """The number of the library's vertices."""
        return self.positions if self.order is None else len(self.order)

    def name(self, vertex: int) -> Hashable:
        """Return what the user calls one of the library's vertices."""
        position = int(vertex if self.order is None else self.order[vertex])
        name = position if self.names is None else self.names[position]
        return name.item() if isinstance(name, np.generic) else name

    def present(self, labels: Labels) -> object:
        """Return the library's labels in the user's form."""
        if self.order is None:
            return self.result(labels)
        placed = np.full(self.positions, -1, np.int32)
        placed[self.order] = labels
        return self.result(placed)

    def weights(self, given: object, what: str, *, several: bool) -> NDArray[Any]:
        """Return a row of weights for each of the library's vertices."""
        weights = numbers(self._arrange(given, what), what)
        if weights.ndim == 1:
            weights = weights[:, np.newaxis]
        if weights.ndim != 2 or not 1 <= weights.shape[1] <= (1024 if several else 1):
            raise InputError(f"{what} has the shape {weights.shape}")
        if (bad := first_bad_weight(weights)) is not None:
            vertex = self.name(bad // weights.shape[1])
            raise InputError(f"{what} must be finite and not negative, but vertex {vertex!r} has {weights.flat[bad]}")
        return weights

    def labels(self, given: object, what: str, *, renumber: bool) -> Labels:
        """Return a new array of labels. With `renumber`, they may be of any kind, and not only from 0 up."""
        if isinstance(given, Sequence) and given and isinstance(given[0], Set):
            given = _from_members(given, what)
        labels = self._arrange(given, what)
        if labels.ndim != 1:
            raise InputError(f"{what} needs one value for each vertex, and has the shape {labels.shape}")
        if (labels.dtype.kind in "biu" and labels.min(initial=0) >= 0 and labels.max(initial=0) < 2**31) or not len(
            labels
        ):
            return labels.astype(np.int32)
        if not renumber:
            raise InputError(f"with comm=, {what} must be integers from 0 to 2^31 - 1")
        try:
            if (missing := np.flatnonzero((labels != labels) | (labels.astype(object) == None))).size:  # noqa: E711
                raise InputError(f"{what} has no value for vertex {self.name(missing[0])!r}")
            return np.unique(labels, return_inverse=True)[1].astype(np.int32)
        except TypeError as error:
            raise InputError(f"{what} must be all numbers or all text, with none missing: {error}") from None

    def _arrange(self, given: object, what: str) -> NDArray[Any]:
        """Return the value of each of the library's vertices."""
        if isinstance(given, str):
            if self.attribute is None:
                raise InputError(f"{what}={given!r} names an attribute, which only NetworkX and igraph graphs have")
            values = self.attribute(given)
            given = {name: value for name, value in zip(self._all_names(), values, strict=True) if value is not None}
        elif self.names is not None and hasattr(given, "iloc"):
            given = _from_pandas(given, what)
        try:
            if isinstance(given, Mapping):
                names = list(self._all_names())
                order = range(self.positions) if self.order is None else self.order.tolist()
                return _as_array([given[names[position]] for position in order])
            array = _as_array(given)
        except KeyError as error:
            raise InputError(f"{what} has no value for vertex {error.args[0]!r}") from None
        except ValueError as error:
            raise InputError(f"{what} needs equally many values for each vertex: {error}") from None
        if not self.positional:
            raise InputError(f"{what} must be keyed by the names of the vertices, in a dict or a pandas Series")
        if array.shape[:1] != (self.positions,):
            raise InputError(f"{what} has the shape {array.shape}, but the graph has {self.positions} vertices")
        return array if self.order is None else array[self.order]

    def _all_names(self) -> Sequence[Hashable]:
        return range(self.positions) if self.names is None else self.names


def _as_array(values: object) -> NDArray[Any]:
    """Keep NumPy from turning the numbers and NaNs among strings into text."""
    array = np.asarray(values)
    return np.asarray(values, object) if array.dtype.kind == "U" else array


def _from_pandas(values: Any, what: str) -> dict[Hashable, object]:
    if not values.index.is_unique:
        raise InputError(f"{what} has several values for vertex {values.index[values.index.duplicated()][0]!r}")
    return dict(zip(values.index.tolist(), values.to_numpy().tolist(), strict=True))


def _from_members(clusters: Sequence[Collection[Hashable]], what: str) -> dict[Hashable, int]:
    labels = {name: label for label, members in enumerate(clusters) for name in members}
    if len(labels) < sum(map(len, clusters)):
        raise InputError(f"the sets in {what} overlap")
    return labels
