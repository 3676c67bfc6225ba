"""The ranks' side of test_mpi.py: python -m mpi4py on_ranks.py THREAD_LEVEL WANTED.json."""

import dataclasses
import json
import os
import signal
import sys
import warnings
from pathlib import Path

import mpi4py
import numpy as np
import pytest

import pgem
from support import VERTICES, endless_communities, untidy_matrix

mpi4py.rc.thread_level = sys.argv[1]
from mpi4py import MPI  # noqa: E402

WANT = json.loads(Path(sys.argv[2]).read_text())
WORLD = MPI.COMM_WORLD
LAST = WORLD.size - 1
MATRIX = untidy_matrix().tocsr()


def share(comm=WORLD):
    """Return uneven ranges of rows. Of three ranks, the second has none."""
    bounds = {1: [0, VERTICES], 2: [0, 200, VERTICES], 3: [0, 350, 350, VERTICES]}[comm.size]
    return slice(*bounds[comm.rank : comm.rank + 2])


def on_last(odd, usual):
    return odd if WORLD.rank == LAST else usual


def check_labels(comm=WORLD):
    own = share(comm)
    assert pgem.cluster(MATRIX[own], 9, comm=comm).tolist() == WANT["gem"][own]


def check_each_function():
    own = share()
    rows = MATRIX[own]
    for form in rows, rows.tocsc(), rows.tocoo(), pgem.Rows(rows.indptr, rows.indices, rows.data):
        assert pgem.partition(form, 6, comm=WORLD).tolist() == WANT["partition"][own]
    assert pgem.partition((MATRIX + MATRIX.T)[own], 6, comm=WORLD).tolist() == WANT["symmetric"][own]
    for method in "leiden", "lrw", "ppc", "eslrw":
        assert pgem.communities(rows, method=method, comm=WORLD).tolist() == WANT[method][own]
    scores = dataclasses.asdict(pgem.score(rows, WANT["gem"][own], comm=WORLD))
    for key in "clusters", "edge_cut", "ncut", "modularity":
        assert scores[key] == pytest.approx(WANT["report"][key], rel=1e-14)

    weights, initial = 1 + np.arange(2 * VERTICES).reshape(-1, 2) % 7, np.array(WANT["partition"])
    want = pgem.partition(MATRIX, 6, vertex_weights=weights, initial=initial)
    mine = {"vertex_weights": weights[own].tolist(), "initial": initial[own].tolist()}
    assert (pgem.partition(rows, 6, comm=WORLD, **mine) == want[own]).all()

    check_labels(group := WORLD.Split(WORLD.rank % 2))
    group.Free()


def check_values_on_one_rank():
    own, odd = share(), MATRIX.tolil()
    odd[-1, -1] = -1
    assert pgem.cluster(odd.tocsr()[own], 9, comm=WORLD).tolist() == WANT["gem"][own]
    odd[-1, 0] = -1
    with pytest.warns(pgem.PgemWarning, match="negative"):
        labels = pgem.cluster(odd.tocsr()[own], 9, comm=WORLD)
    assert (labels == pgem.cluster(odd, 9, weight=None)[own]).all()


class Unreadable:
    def __array__(self, *_, **__):
        raise OSError("no such dataset")


def check_errors_on_one_rank():
    rows = MATRIX[share()]
    beyond = pgem.Rows(rows.indptr, rows.indices + VERTICES, rows.data)
    for graph, options, error, message in [
        (None, {}, TypeError, f"rank {LAST}: with comm="),
        (rows, {"seed": -1}, pgem.InputError, f"rank {LAST}: seed"),
        (rows[:, 1:], {}, pgem.InputError, f"rank {LAST}: the ranks have 600 rows in all"),
        (rows * np.nan, {}, pgem.InputError, rf"rank {LAST}: the entry between \d+ and \d+ is nan"),
        (rows, {"initial": [0]}, pgem.InputError, f"rank {LAST}: initial has the shape"),
        (rows, {"initial": np.full(rows.shape[0], -1)}, pgem.InputError, "integers from 0"),
        (pgem.Rows(Unreadable(), []), {}, pgem.Error, f"rank {LAST}: OSError.*no such dataset"),
        (beyond, {}, pgem.InputError, "the vertices run from 0 to 599"),
        (rows, {"seed": 2}, pgem.InputError, "all ranks must give the same"),
    ]:
        with pytest.raises(error, match=message):
            pgem.cluster(on_last(graph, rows), 9, comm=WORLD, **on_last(options, {}))
    with pytest.MonkeyPatch.context() as patch:
        if WORLD.rank == LAST:
            patch.setenv("PGEM_LIBRARY", "absent.so")
        with pytest.raises(pgem.LibraryError, match=f"rank {LAST}: cannot load"):
            pgem.cluster(rows, 9, comm=WORLD)
    with pytest.raises(pgem.InputError, match="null"):
        pgem.cluster(rows, 9, comm=MPI.COMM_NULL)


class Interrupting:
    """An array whose conversion is hit by Ctrl-C."""

    def __init__(self, array):
        self._array = array

    def __array__(self, *_, **__):
        os.kill(os.getpid(), signal.SIGINT)
        return self._array


def check_ctrl_c_on_one_rank():
    rows = MATRIX[share()]
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    early = pgem.Rows(on_last(Interrupting(rows.indptr), rows.indptr), rows.indices, rows.data)
    for graph, signal_number in (rows, on_last(signal.SIGINT, None)), (early, None):
        status = endless_communities(signal_number)
        with pytest.raises(KeyboardInterrupt):
            pgem.communities(graph, comm=WORLD)
        assert status.get_nowait() == pgem._header.CANCELLED
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert signal.set_wakeup_fd(-1) == writer
    if WORLD.rank == LAST:
        assert os.read(reader, 9) == bytes([signal.SIGINT] * 2), "an event loop would have missed the signals"


warnings.simplefilter("error", pgem.PgemWarning)
for check in check_each_function, check_values_on_one_rank, check_errors_on_one_rank, check_ctrl_c_on_one_rank:
    check()
    check_labels()
WORLD.Barrier()
if WORLD.rank == 0:
    print("all checks passed")
