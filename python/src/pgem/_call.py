"""Makes one call of the library."""

from __future__ import annotations

import ctypes
import operator
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _header, _interrupt, _library
from ._arrays import Labels, numbers
from ._errors import Error, InputError, PgemWarning
from ._graph import Graph
from ._ranks import Ranks
from ._read import read

if TYPE_CHECKING:
    from mpi4py import MPI

_INTEGER_RANGES = {"k": (1, 2**31 - 1), "seed": (0, 2**64 - 1), "threads": (1, 4096)}
_TEXTS = ("preset", "objective", "balance", "method")
# The library would take 0 for the default.
_POSITIVE = ("spread", "resolution")


@dataclass(eq=False)
class Request:
    """The arguments of a call, as the user gave them."""

    function: str
    g: object
    weight: str | None
    comm: MPI.Comm | None
    # Fields of pgem_options. None leaves the default.
    options: dict[str, Any]
    # To start from, or to score.
    labels: object = None
    vertex_weights: object = None
    vertex_sizes: object = None


@dataclass(eq=False)
class Outcome:
    """What the library has answered."""

    graph: Graph
    labels: Labels
    scores: _header.Scores
    status: int
    message: str

    def result(self) -> object:
        """Return the labels in the user's form."""
        return self.graph.vertices.present(self.labels)


def call(request: Request) -> Outcome:
    """Return the outcome of a call that has succeeded, having warned the public function's caller. Collective."""
    cancel = ctypes.c_int(0)
    if request.comm is None:
        outcome = _interrupt.run_aside(_prepare(request, _library.serial(), cancel, None), cancel)
    else:
        with _interrupt.deferred(cancel):
            ranks = Ranks(request.comm)
            with ranks.together():
                run = _prepare(request, _library.distributed(ranks.mpi4py_extension), cancel, ranks)
            outcome = run()
    if outcome.status == _header.CANCELLED:
        raise KeyboardInterrupt("a rank was interrupted")
    if outcome.status != _header.OK:
        raise (InputError if outcome.status == _header.BAD_INPUT else Error)(outcome.message)
    for warning in outcome.graph.warnings + outcome.message.splitlines():
        warnings.warn(warning, PgemWarning, stacklevel=3)
    return outcome


def _prepare(
    request: Request, library: ctypes.CDLL, cancel: ctypes.c_int, ranks: Ranks | None
) -> Callable[[], Outcome]:
    """Return the call, which holds every array that it points to. Collective."""
    options = _header.Options()
    library.pgem_default_options(ctypes.byref(options))
    for name, value in request.options.items():
        if value is not None or name == "k":
            _set_option(options, name, value)
    options.cancel, options.refine = ctypes.pointer(cancel), request.labels is not None

    graph = read(request.g, request.weight, ranks)
    vertices, scored = graph.vertices, request.function == "pgem_score"
    arrays = {
        "offsets": graph.offsets,
        "sources": graph.sources,
        "neighbors": graph.neighbors,
        "edge_weights": graph.weights,
    }
    described = _header.Graph(vertices=vertices.count, edges=len(graph.neighbors), directed=True)
    if request.vertex_weights is not None:
        weights = arrays["vertex_weights"] = vertices.weights(request.vertex_weights, "vertex_weights", several=True)
        described.constraints = weights.shape[1]
    if request.vertex_sizes is not None:
        arrays["vertex_sizes"] = vertices.weights(request.vertex_sizes, "vertex_sizes", several=False)
    if ranks is not None:
        described.distributed, described.comm = True, ranks.handle
    if request.labels is None and not scored:
        labels = np.empty(vertices.count, np.int32)
    else:
        labels = vertices.labels(request.labels, "labels" if scored else "initial", renumber=ranks is None)

    def run() -> Outcome:
        for name, array in arrays.items():
            if array is not None:
                setattr(described, name, _header.Array(array.ctypes.data, _header.TYPES[array.dtype]))
        scores = _header.Scores()
        status = getattr(library, request.function)(
            ctypes.byref(described),
            ctypes.byref(options),
            ctypes.c_void_p(labels.ctypes.data),
            ctypes.byref(scores) if scored else None,
        )
        # The message belongs to the thread that made the call.
        return Outcome(graph, labels, scores, status, library.pgem_message().decode(errors="replace"))

    return run


def _set_option(options: _header.Options, name: str, value: Any) -> None:
    """Check what ctypes would wrap around or cut short in silence. The library checks the rest."""
    try:
        if name in _INTEGER_RANGES:
            value, (least, most) = operator.index(value), _INTEGER_RANGES[name]
            if not least <= value <= most:
                raise InputError(f"{name} must be from {least} to {most}, not {value}")
        elif name in _TEXTS:
            value = ",".join([value] if isinstance(value, str) or name != "balance" else value).encode()
        elif name in ("imbalances", "targets"):
            values: NDArray[np.float64] = numbers(value, name).astype(np.float64)
            if not values.size or (name == "targets" and values.shape[-1:] != (options.k,)):
                raise InputError(f"{name} has the shape {values.shape}, for {options.k} parts")
            setattr(options, f"{name}_length", values.size)
            value = (ctypes.c_double * values.size).from_buffer(values)
        elif name in _POSITIVE and value == 0:
            raise InputError(f"{name} must be above 0")
        elif name == "min_weight":
            if value < 0:
                raise InputError(f"min_weight must be from 0 to 1, not {value}")
            value = value or -1  # the library's "none"
        elif name in ("contiguous", "best_effort"):
            value = bool(value)
        setattr(options, name, value)
    except TypeError:
        raise TypeError(f"{name} cannot be {value!r}") from None
