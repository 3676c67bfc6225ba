"""Signals, threads and forks."""

import concurrent.futures
import multiprocessing
import os
import pickle
import signal
import threading

import pytest

import pgem
from support import TIMEOUT, endless_communities, run_python, untidy_matrix

MATRIX = untidy_matrix()


def labels_of(seed):
    return pgem.cluster(MATRIX, 9, seed=seed).tolist()


@pytest.fixture
def handle():
    """Set handlers for one test. A job in the background may have inherited an ignored SIGINT."""
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGUSR1)}
    yield signal.signal
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.mark.parametrize("method", ["leiden", "lrw", "ppc", "eslrw"])
def test_ctrl_c_cancels_the_call(handle, method):
    handle(signal.SIGINT, signal.default_int_handler)
    before, status = labels_of(1), endless_communities()
    with pytest.raises(KeyboardInterrupt):
        pgem.communities(MATRIX, method=method)
    assert status.get(timeout=TIMEOUT) == pgem._header.CANCELLED
    assert labels_of(1) == before


def test_ctrl_c_does_not_wait_for_a_long_step(handle, monkeypatch):
    released, ended = threading.Event(), threading.Event()

    def long_step(*_):
        os.kill(os.getpid(), signal.SIGINT)
        released.wait(TIMEOUT)
        ended.set()
        return pgem._header.CANCELLED

    handle(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(pgem._library.serial(), "pgem_partition", long_step)
    with pytest.raises(KeyboardInterrupt):
        pgem.partition(MATRIX, 2)
    assert len(set(labels_of(1))) == 9
    assert not ended.is_set()
    released.set()


def test_handlers_run_during_a_call_and_only_an_exception_ends_it(handle):
    calls = []

    def handler(number, _):
        calls.append(number)
        if len(calls) == 2:
            raise TimeoutError
        threading.Timer(0.2, os.kill, (os.getpid(), number)).start()

    handle(signal.SIGUSR1, handler)
    status = endless_communities(signal.SIGUSR1)
    with pytest.raises(TimeoutError):
        pgem.communities(MATRIX)
    assert status.get(timeout=TIMEOUT) == pgem._header.CANCELLED


def test_threads_get_their_own_labels_and_errors():
    def fail(seed):
        with pytest.raises(pgem.InputError, match=f'"preset {seed}"'):
            pgem.cluster(MATRIX, 9, preset=f"preset {seed}")
        return labels_of(seed)

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(fail, range(12))) == list(map(labels_of, range(12)))


def in_a_grandchild(seed):
    labels_of(seed)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(labels_of, [seed])


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize(("start", "task"), [("fork", labels_of), ("fork", in_a_grandchild), ("spawn", labels_of)])
def test_processes_started_after_a_call(start, task):
    want = list(map(labels_of, range(3)))
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert list(pool.map(task, range(3), timeout=TIMEOUT)) == want


def test_results_and_errors_can_pass_between_processes():
    scores = pgem.score(MATRIX, labels_of(1))
    assert pickle.loads(pickle.dumps(scores)) == scores
    assert type(pickle.loads(pickle.dumps(pgem.InputError("why")))) is pgem.InputError


def test_the_interpreter_ends_during_a_call():
    run_python("""
import threading, time, pgem, support
support.endless_communities(None)
threading.Thread(target=pgem.communities, args=[support.untidy_matrix()], daemon=True).start()
time.sleep(0.3)
""")
