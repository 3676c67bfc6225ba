"""Graphs, and the command whose labels the package must give."""

import functools
import os
import queue
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np

import pgem

ROOT = Path(__file__).resolve().parents[2]
VERTICES = 600
# Against hangs.
TIMEOUT = 300


def run(*line, variables=None, **options):
    """Return the output of a program that must succeed."""
    done = attempt(*line, variables=variables, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def attempt(*line, variables=None, **options):
    environment = os.environ | {name: str(value) for name, value in (variables or {}).items()}
    return subprocess.run(
        list(map(str, line)), env=environment, capture_output=True, text=True, timeout=TIMEOUT, **options
    )


def run_python(code, *arguments, **options):
    """Run code in a new interpreter, which can import this module."""
    return run(sys.executable, "-c", code, *arguments, cwd=Path(__file__).parent, **options)


def mpirun(ranks, *line):
    """Return the line that starts ranks on this machine alone, with Open MPI or MPICH."""
    if "HYDRA" in run("mpirun", "--version"):
        return ["env", "UCX_TLS=self,sm", "HYDRA_IFACE=lo", "mpirun", "-np", ranks, *line]
    options = "--allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader --mca pml ob1"
    options += " --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1"
    return ["mpirun", "-np", ranks, *options.split(), *line]


@functools.cache
def untidy_edges(vertices=VERTICES, edges=3000):
    """Return edges in communities, with loops, repeats, both directions, and real weights of which some are 0."""
    random = np.random.default_rng(1)
    sources = np.concatenate([np.arange(vertices), random.integers(vertices, size=edges - vertices)])
    near = sources // 30 * 30 + random.integers(30, size=edges)
    targets = np.where(random.random(edges) < 0.75, near, random.integers(vertices, size=edges))
    weights = np.where(random.random(edges) < 0.02, 0, random.integers(1, 50, size=edges) / 10)
    shuffled = random.permutation(vertices)
    return shuffled[sources], shuffled[targets], weights


def untidy_matrix(*size):
    import scipy.sparse

    sources, targets, weights = untidy_edges(*size)
    return scipy.sparse.coo_matrix((weights, (sources, targets)), shape=(sources.max() + 1,) * 2)


def endless_communities(signal_number=signal.SIGINT):
    """Make the library's next search for communities repeat until it fails, and send a signal meanwhile, if any.

    So only the cancel flag can end that call, however fast the machine. Return a queue that gets its status.
    """
    load, statuses = pgem._library._load, queue.SimpleQueue()

    class Spy:
        def __init__(self, path):
            self._library = load(path)

        def __getattr__(self, name):
            return getattr(self._library, name)

        def pgem_communities(self, *arguments):
            pgem._library._load = load
            if signal_number:
                threading.Timer(0.05, os.kill, (os.getpid(), signal_number)).start()
            while (status := self._library.pgem_communities(*arguments)) == pgem._header.OK:
                pass
            statuses.put(status)
            return status

    pgem._library._load = Spy
    return statuses
