"""Checks pymetis's results on a grid. It knows nothing of pgem."""

import pymetis

SIDE = 30
N = SIDE * SIDE
rows = [
    [u for u in (v - SIDE, v - 1, v + 1, v + SIDE) if 0 <= u < N and (u % SIDE == v % SIDE or u // SIDE == v // SIDE)]
    for v in range(N)
]
starts = [0]
for row in rows:
    starts.append(starts[-1] + len(row))
arcs = [(v, u) for v in range(N) for u in rows[v]]
graph = pymetis.CSRAdjacency(starts, [u for _, u in arcs])
vweights = [1 + v % 4 for v in range(N)]
eweights = [1 + (u + v) % 5 for v, u in arcs]


def pieces(parts):
    unseen, count = set(range(N)), 0
    while unseen:
        stack, count = [unseen.pop()], count + 1
        while stack:
            v = stack.pop()
            joined = {u for u in rows[v] if parts[u] == parts[v]} & unseen
            unseen -= joined
            stack += joined
    return count


for recursive, contiguous in (False, False), (False, True), (True, False):
    cut, parts = pymetis.part_graph(
        12,
        graph,
        vweights=vweights,
        eweights=eweights,
        recursive=recursive,
        options=pymetis.Options(contig=int(contiguous)),
    )
    assert (
        2 * cut == sum(w for (v, u), w in zip(arcs, eweights, strict=True) if parts[v] != parts[u]) < sum(eweights) / 5
    )
    heaviest = max(sum(w for w, p in zip(vweights, parts, strict=True) if p == part) for part in range(12))
    assert heaviest < (1.001 if recursive else 1.03) * sum(vweights) / 12 + 1, heaviest
    assert not contiguous or pieces(parts) == 12

squares = [[v, v + 1, v + SIDE, v + SIDE + 1] for v in range(N - SIDE) if (v + 1) % SIDE]
for kind in pymetis.GType.NODAL, pymetis.GType.DUAL:
    _, of_elements, of_nodes = pymetis.part_mesh(4, squares, gtype=kind, ncommon=2)
    assert set(of_elements) == set(of_nodes) == {0, 1, 2, 3}

assert sorted(pymetis.nested_dissection(graph)[0]) == list(range(N))
