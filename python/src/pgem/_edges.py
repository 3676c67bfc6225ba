"""Reads lists of edges: arrays, sequences, and the graphs of NetworkX and igraph."""

import operator
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from ._arrays import Integers, first_bad_weight, integers, numbers
from ._errors import InputError
from ._graph import Edges, Graph
from ._vertices import Vertices, command_order, inverse

# How far the highest id may lie beyond the number of ends, where labels are indexed by id.
_MOST_UNUSED_IDS = 2**24


def edge_list(vertices: Vertices, sources: Integers, targets: Integers, weights: object, warnings: list[str]) -> Graph:
    """Return the graph of edges between the library's vertices, with their weights checked."""
    graph = Graph(vertices, targets, sources=sources, warnings=warnings)
    if weights is not None:
        graph.weights = numbers(weights, "the weights of the edges")
        if graph.weights.shape != sources.shape:
            raise InputError(f"there are {len(sources)} edges, but their weights have the shape {graph.weights.shape}")
        if (bad := first_bad_weight(graph.weights)) is not None:
            raise InputError(
                f"the edge from {vertices.name(sources[bad])!r} to {vertices.name(targets[bad])!r} weighs "
                f"{graph.weights[bad]}: a weight must be finite and not negative; weight=None ignores weights"
            )
    return graph


def from_numbered(edges: Edges, *, weighted: bool) -> Graph:
    """Read edges whose ends are positions in the array of labels."""
    sources, targets = integers(edges.sources, "the sources"), integers(edges.targets, "the targets")
    if len(sources) != len(targets):
        raise InputError(f"there are {len(sources)} sources and {len(targets)} targets")
    weights = edges.weights if weighted else None
    if edges.vertices is not None:
        if not 0 <= operator.index(edges.vertices) < 2**31:
            raise InputError(f"vertices must be from 0 to 2^31 - 1, not {edges.vertices}")
        return edge_list(Vertices(operator.index(edges.vertices)), sources, targets, weights, [])

    lowest = min(int(sources.min(initial=0)), int(targets.min(initial=0)))
    positions = max(int(sources.max(initial=-1)), int(targets.max(initial=-1))) + 1
    if lowest < 0 or positions > 2 * len(sources) + _MOST_UNUSED_IDS:
        raise InputError(
            f"the id {lowest or positions - 1} is no index for an array of labels: "
            "give the edges as a pandas table or a list, for labels that are keyed by id"
        )
    named = np.zeros(positions, bool)
    named[sources] = named[targets] = True
    if named.all():
        return edge_list(Vertices(positions), sources, targets, weights, [])
    vertices, vertex_at = Vertices(positions, np.flatnonzero(named)), np.cumsum(named) - 1
    warning = (
        f"{positions - vertices.count} of the ids from 0 to {positions - 1} are in no edge, so they are no vertices "
        "and have the label -1; pgem.Edges(..., vertices=N) makes them isolated vertices"
    )
    return edge_list(vertices, vertex_at[sources], vertex_at[targets], weights, [warning])


def from_sequence(edges: Sequence[Any], *, weighted: bool) -> Graph:
    """Read pairs of names, or triples that end with a weight."""
    for edge in edges:
        if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
            raise InputError(
                f"an edge is (source, target) or (source, target, weight), not {edge!r:.80}; "
                "pgem.Edges takes a vector of sources and one of targets"
            )
    names = list(dict.fromkeys(end for edge in edges for end in edge[:2]))
    if any(name is None or name != name for name in names):
        raise InputError("an edge has None or NaN as an end")
    weights = [edge[2] if len(edge) == 3 else None for edge in edges] if weighted else []
    return _from_named(names, edges, _one_for_missing(weights), directed=True, attribute=None)


def from_networkx(graph: Any, weight: str | None) -> Graph:
    """Read a graph of any of NetworkX's four classes."""
    edges = list(graph.edges(data=weight or False))
    weights = _one_for_missing([edge[2] for edge in edges]) if weight else None
    _check_found(weight, found=weights is not None or not edges)
    return _from_named(
        list(graph),
        edges,
        weights,
        directed=graph.is_directed(),
        attribute=lambda key: [v for _, v in graph.nodes(data=key)],
    )


def from_igraph(graph: Any, weight: str | None) -> Graph:
    """Read an igraph.Graph, whose vertices keep their numbers."""
    sources, targets = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2).T
    weights = _one_for_missing(graph.es[weight]) if weight in graph.es.attributes() else None
    _check_found(weight, found=weights is not None or not len(sources))

    def attribute(key: str) -> list[object]:
        return list(graph.vs[key]) if key in graph.vs.attributes() else [None] * graph.vcount()

    vertices = Vertices(graph.vcount(), attribute=attribute)
    return edge_list(vertices, *_oriented(sources, targets, directed=graph.is_directed()), weights, [])


def _from_named(
    names: list[Hashable],
    edges: Sequence[Sequence[Hashable]],
    weights: object,
    *,
    directed: bool,
    attribute: Callable[[str], list[object]] | None,
) -> Graph:
    warnings: list[str] = []
    order = command_order(names, warnings)
    vertex_of = dict(zip(names, inverse(order).tolist(), strict=True))
    sources, targets = (np.fromiter((vertex_of[edge[end]] for edge in edges), np.int64, len(edges)) for end in (0, 1))
    vertices = Vertices(
        len(names),
        order,
        names,
        positional=attribute is not None,
        attribute=attribute,
        result=lambda labels: dict(zip(names, labels.tolist(), strict=True)),
    )
    return edge_list(vertices, *_oriented(sources, targets, directed=directed), weights, warnings)


def _oriented(sources: Integers, targets: Integers, *, directed: bool) -> tuple[Integers, Integers]:
    """Give the parallel edges of an undirected graph one direction, in which the library adds up their weights."""
    if directed:
        return np.ascontiguousarray(sources), np.ascontiguousarray(targets)
    return np.minimum(sources, targets), np.maximum(sources, targets)


def _one_for_missing(weights: Sequence[object]) -> list[object] | None:
    if all(weight is None for weight in weights):
        return None
    return [1 if weight is None else weight for weight in weights]


def _check_found(weight: str | None, *, found: bool) -> None:
    if not found and weight not in (None, "weight"):
        raise InputError(f"no edge has the attribute {weight!r}")
