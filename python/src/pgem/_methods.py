"""The public functions."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._call import Request, call
from ._typing import GraphLike, LabelsLike, PerVertex, labelling

if TYPE_CHECKING:
    from mpi4py import MPI

Quantity = Literal["vertices", "edges", "weights"]


@dataclasses.dataclass(frozen=True)
class Scores:
    """The measures of the command's report. `smallest` and `largest` count a cluster's vertices."""

    clusters: int
    smallest: int
    largest: int
    edge_cut: float
    ncut: float
    modularity: float
    within: float
    mean_conductance: float


@labelling
def partition(
    g: GraphLike,
    k: int,
    *,
    imbalance: float | Sequence[float] = 0.03,
    preset: Literal["fast", "strong"] = "fast",
    objective: Literal["cut", "volume"] = "cut",
    contiguous: bool = False,
    vertex_weights: PerVertex | None = None,
    vertex_sizes: PerVertex | None = None,
    balance: Quantity | Sequence[Quantity] | None = None,
    targets: ArrayLike | None = None,
    min_weight: float | None = None,
    best_effort: bool = False,
    initial: LabelsLike | None = None,
    migration_cost: float = 0,
    seed: int = 1,
    weight: str | None = "weight",
    threads: int | None = None,
    comm: MPI.Comm | None = None,
) -> object:
    """Divide a graph into k parts of equal weight with a low edge cut, as `pgem partition` does.

    Args:
        g: A SciPy sparse matrix, an array or a list of edges, a pandas table, or a NetworkX or igraph graph.
        k: The number of parts.
        imbalance: No part is heavier than 1 + imbalance times its target. A list has one for each balanced weight.
        preset: "strong" finds a lower cut, in a few times as long.
        objective: What is kept low: the edge cut, or the communication volume.
        contiguous: Keeps each part connected.
        vertex_weights: A weight or a row of weights for each vertex.
        vertex_sizes: The cost of sending each vertex to another part.
        balance: What is balanced, all at once. By default the vertex weights if there are any, or else the vertices.
        targets: The shares of the k parts, or a row of them for each balanced weight.
        min_weight: No part is lighter than this share of its target. By default 1 - 3 * imbalance.
        best_effort: Where no partition within the limits is found, returns the best with a warning.
        initial: Labels to start from.
        migration_cost: The cut that moving a vertex out of its initial part must save.
        seed: The same seed gives the same labels, with any number of threads or ranks.
        weight: The attribute or column with the weights of the edges. None ignores all such weights.
        threads: The most threads. By default one for each core.
        comm: An mpi4py communicator. The call is then collective, on each rank's rows of a sparse matrix.

    Returns:
        A label from 0 for each vertex: in an array if vertices are numbered, a Series for a table, or else a dict.
    """
    options = {
        "k": k,
        "imbalances" if np.ndim(imbalance) else "imbalance": imbalance,
        "preset": preset,
        "objective": objective,
        "contiguous": contiguous,
        "balance": balance,
        "targets": targets,
        "min_weight": min_weight,
        "best_effort": best_effort,
        "migration_cost": migration_cost,
        "seed": seed,
        "threads": threads,
    }
    return call(Request("pgem_partition", g, weight, comm, options, initial, vertex_weights, vertex_sizes)).result()


@labelling
def cluster(
    g: GraphLike,
    k: int,
    *,
    preset: Literal["fast", "strong", "paper"] = "fast",
    spread: float | None = None,
    initial: LabelsLike | None = None,
    seed: int = 1,
    weight: str | None = "weight",
    threads: int | None = None,
    comm: MPI.Comm | None = None,
) -> object:
    """Find exactly k clusters of low normalized cut, as `pgem gem` does. They differ in size.

    `spread` keeps each cluster's volume within that factor of the average, by default 10. The other arguments
    and the result are those of `partition`.
    """
    options = {"k": k, "preset": preset, "spread": spread, "seed": seed, "threads": threads}
    return call(Request("pgem_cluster", g, weight, comm, options, initial)).result()


@labelling
def communities(
    g: GraphLike,
    *,
    method: Literal["leiden", "lrw", "ppc", "eslrw"] = "leiden",
    objective: Literal["modularity", "cpm"] | None = None,
    resolution: float | None = None,
    initial: LabelsLike | None = None,
    seed: int = 1,
    weight: str | None = "weight",
    threads: int | None = None,
    comm: MPI.Comm | None = None,
) -> object:
    """Find communities and their number, as the command that `method` names does.

    Only leiden takes `objective`, `resolution` and `initial`. A higher resolution gives smaller communities. The
    other arguments and the result are those of `partition`.
    """
    options = {"method": method, "objective": objective, "resolution": resolution, "seed": seed, "threads": threads}
    return call(Request("pgem_communities", g, weight, comm, options, initial)).result()


def score(
    g: GraphLike,
    labels: LabelsLike,
    *,
    weight: str | None = "weight",
    threads: int | None = None,
    comm: MPI.Comm | None = None,
) -> Scores:
    """Measure any tool's labels, as `pgem eval` does.

    They are numbers or text, in the form that `partition` returns for this graph. A list of sets of vertices, or
    the key of an attribute, serves too. The other arguments are those of `partition`.
    """
    scores = call(Request("pgem_score", g, weight, comm, {"threads": threads}, labels)).scores
    return Scores(**{field.name: getattr(scores, field.name) for field in dataclasses.fields(Scores)})
