"""Calls with comm=. This process never starts MPI."""

import json
import os
import sys
from pathlib import Path

import pytest

import pgem
from support import attempt, mpirun, run, untidy_matrix


@pytest.mark.parametrize(("ranks", "thread_level"), [(2, "funneled"), (3, "multiple")])
def test_on_ranks(command, ranks, thread_level):
    matrix = untidy_matrix().tocsr()
    want = {method: command.array(method, matrix) for method in ("leiden", "lrw", "ppc", "eslrw")}
    want["gem"], want["partition"] = command.array("gem", matrix, 9), command.array("partition", matrix, 6)
    want["symmetric"] = command.array("partition", matrix + matrix.T, 6)
    want["report"] = command.report(matrix, want["gem"])
    (path := command.folder / "want.json").write_text(json.dumps(want))
    # With -m mpi4py, a rank that fails a check ends the job.
    line = mpirun(ranks, sys.executable, "-m", "mpi4py", Path(__file__).with_name("on_ranks.py"), thread_level, path)
    assert "all checks passed" in run(*line)


def error_with_comm(python, library):
    code = "from mpi4py import MPI; import pgem; pgem.communities(pgem.Rows([0, 0], []), comm=MPI.COMM_SELF)"
    variables = {"PGEM_LIBRARY": library, "PYTHONPATH": Path(pgem.__file__).parents[1], "UCX_TLS": "self,sm"}
    line = mpirun(1, python, "-c", code) if python == sys.executable else [python, "-c", code]
    failed = attempt(*line, variables=variables)
    assert failed.returncode == 1
    assert "pgem.LibraryError" in failed.stderr
    return failed.stderr


def test_a_library_without_mpi():
    assert "was built without" in error_with_comm(sys.executable, pgem._library._find(mpi=False))


@pytest.mark.skipif("PGEM_TEST_MPICH_PYTHON" not in os.environ, reason="needs a Python whose mpi4py has MPICH")
def test_a_library_for_another_mpi():
    assert "Open MPI" in pgem.version(mpi=True)
    error = error_with_comm(os.environ["PGEM_TEST_MPICH_PYTHON"], pgem._library._find(mpi=True))
    assert "was built for the MPI in" in error
    assert "MPICC" in error
