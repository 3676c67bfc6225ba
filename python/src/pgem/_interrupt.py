"""Lets Ctrl-C end a call of the library.

Python handles a signal only in its main thread, and only between bytecodes. So while the library works, some
other thread must be free to set its cancel flag.
"""

import contextlib
import ctypes
import os
import queue
import signal
import threading
from collections.abc import Callable, Iterator
from types import FrameType
from typing import TypeVar

T = TypeVar("T")

# A signal that the kernel gives to another thread does not wake the main one.
_POLL_SECONDS = 0.05
# The library looks at the flag between steps. One that takes longer than this ends in the background.
_GRACE_SECONDS = 1


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def run_aside(call: Callable[[], T], cancel: ctypes.c_int) -> T:
    """Run a call on another thread, and cancel it if any signal's handler raises an exception meanwhile."""
    if not _in_main_thread():
        return call()
    outcome: queue.SimpleQueue[tuple[T] | BaseException] = queue.SimpleQueue()

    def work() -> None:
        try:
            outcome.put((call(),))
        except BaseException as error:
            outcome.put(error)

    found = None
    try:
        threading.Thread(target=work, name="pgem", daemon=True).start()
        while found is None:
            with contextlib.suppress(queue.Empty):
                found = outcome.get(timeout=_POLL_SECONDS)
    except BaseException:
        cancel.value = 1
        with contextlib.suppress(queue.Empty):
            outcome.get(timeout=_GRACE_SECONDS)
        raise
    if isinstance(found, BaseException):
        raise found
    return found[0]


@contextlib.contextmanager
def deferred(cancel: ctypes.c_int) -> Iterator[None]:
    """Have SIGINT set the flag at once, and reach its handler only after the block.

    This is for ranks: MPI may forbid calls from another thread, and a rank that left between two collectives
    would leave the others waiting.
    """
    handler = signal.getsignal(signal.SIGINT)
    if not _in_main_thread() or not callable(handler):
        yield
        return
    interrupted: list[FrameType | None] = []
    signal.signal(signal.SIGINT, lambda _, frame: interrupted.append(frame))
    try:
        with _watch_for_sigint(cancel):
            if interrupted:
                cancel.value = 1
            yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if interrupted:
            handler(signal.SIGINT, interrupted[0])


@contextlib.contextmanager
def _watch_for_sigint(cancel: ctypes.c_int) -> Iterator[None]:
    """Read the numbers of signals, which the interpreter's C handler writes to a pipe, on another thread."""
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    previous = signal.set_wakeup_fd(writer)

    def watch() -> None:
        while (number := os.read(reader, 1)) != b"\0":
            if number[0] == signal.SIGINT:
                cancel.value = 1
            if previous >= 0:  # an event loop's
                with contextlib.suppress(OSError):
                    os.write(previous, number)

    watcher = threading.Thread(target=watch, name="pgem-signals", daemon=True)
    try:
        watcher.start()
        yield
    finally:
        signal.set_wakeup_fd(previous)
        os.write(writer, b"\0")
        watcher.join()
        os.close(reader)
        os.close(writer)
