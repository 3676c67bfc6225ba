"""Checks the files of pgem split with NumPy and SciPy, in the current folder."""

import subprocess
from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix


def split(graph, labels, name="g.csv"):
    Path(name).write_bytes(graph.encode())
    Path("labels").write_bytes(labels.encode())
    subprocess.run(["pgem", "split", name, "labels", "parts", "--ranks", "3", "--quiet"], check=True)
    parts = [dict(np.load(f"parts/part-{n}.npz")) for n in range(len(list(Path("parts").iterdir())))]
    assert all(part["parts"] == len(parts) for part in parts)
    return parts


def product(parts, x):
    y = {}
    for number, part in enumerate(parts):
        ids = part["ids"].tolist()
        values = [x[v] for v in ids[: part["owned"]]]
        for neighbor in part["neighbors"]:
            other = parts[neighbor]
            j = other["neighbors"].tolist().index(number)
            sent = other["send_indices"][other["send_indptr"][j] : other["send_indptr"][j + 1]]
            values += [x[v] for v in other["ids"][sent].tolist()]
        assert values == [x[v] for v in ids]
        rows = csr_matrix((part["weights"], part["indices"], part["indptr"]), shape=(part["owned"], len(ids)))
        rows.check_format()
        assert rows.has_canonical_format
        y.update(zip(ids, rows @ np.array(values)))
    return y


# A weighted path a - b - c - d, and e alone.
for ids, dtype in [
    (["ann", "bo b", "Zoë", "東京", "🙂🙂🙂🙂🙂"], "<U5"),
    ([-7, 0, 2**32, 2**53 + 1, 2**63 - 1], "int64"),
    ([2**40 + i for i in range(5)], "int64"),
    ([1, 2, 3, 2**63, 2**64 - 1], "uint64"),
    (["-1", "2", "3", str(2**63), str(2**70)], "<U22"),
]:
    a, b, c, d, e = ids
    graph = f"source,target,weight\n{a},{b},0.1\n{c},{b},1e-30\n{c},{d},{1 / 3}\n{e},{e},1\n"
    parts = split(graph, f"id,cluster\n{a},3\n{b},1\n{c},3\n{d},1\n{e},4\n")
    assert [part["owned"] for part in parts] == [0, 2, 0, 2, 1]
    assert all(part["ids"].dtype == dtype for part in parts), parts
    assert product(parts, dict(zip(ids, [1, 2, 4, 8, 16]))) == {a: 0.2, b: 0.1, c: 8 / 3, d: 4 / 3, e: 0}
    assert sorted(parts[3]["weights"]) == [1e-30, 0.1, 1 / 3]

# A path without edge weights. Each vertex has a size and two weights.
path = "3 2 110 2\n7 0.5 1 2\n8 0.25 2 1 3\n9 1e-25 3 2\n"
for labels, names in [("west\neast\nwest\n", ["east", "west"]), ("5\n-1\n5\n", ["-1", "5"]), ("9000\n70\n9000\n", ["70", "9000"])]:
    parts = split(path, labels, "g.graph")
    assert [part["label"] for part in parts] == names
    assert product(parts, {1: 1, 2: 10, 3: 100}) == {1: 10, 2: 101, 3: 10}
    assert parts[1]["vertex_weights"].tolist() == [[0.5, 1], [1e-25, 3]]
    assert parts[1]["vertex_sizes"].tolist() == [7, 9]
    assert parts[1]["halo_part"].tolist() == [0]

assert product(split("2 0\n\n\n", "0\n1\n", "g.graph"), {1: 1, 2: 2}) == {1: 0, 2: 0}
