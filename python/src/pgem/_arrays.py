"""Gives values the types of array that the library reads. An array that has one already is not copied."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._header import TYPES

Integers = NDArray[np.signedinteger[Any]]
Numbers = NDArray[Any]
Labels = NDArray[np.int32]


def integers(values: ArrayLike, what: str) -> Integers:
    """Return a vector of 32 or 64 bits. Floats must be whole, as when ids share an array with weights."""
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise InputError(f"{what} must be a vector of integers, not of {array.dtype} with the shape {array.shape}")
    if array.dtype.kind == "f":
        exact = (np.abs(array) <= 2.0 ** min(np.finfo(array.dtype).nmant + 1, 62)) & (array == np.floor(array))
        if not exact.all():
            at = int(exact.argmin())
            raise InputError(f"{what} must be exact integers, but that at position {at} is the float {array[at]}")
    elif not np.can_cast(array.dtype, np.int64) and array.max(initial=0) >= 2**63:
        raise InputError(f"{what} must be below 2^63, and one is {array.max()}")
    return np.require(array, np.int32 if np.can_cast(array.dtype, np.int32) else np.int64, ["C", "A"])


def numbers(values: object, what: str) -> Numbers:
    """Return an array of real numbers, in which None has become NaN."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufOUS":
            raise TypeError(f"they are {array.dtype}")
        return np.require(array, array.dtype if array.dtype in TYPES else np.float64, ["C", "A"])
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be real numbers: {error}") from None


def first_bad_weight(weights: Numbers) -> int | None:
    """Return the flat position of a value that is negative, infinite or NaN. With none, it takes no memory."""
    if weights.min(initial=0) >= 0 and weights.max(initial=0) < np.inf:
        return None
    return int(((weights >= 0) & (weights < np.inf)).argmin())
