"""Keeps the ranks of a call in step while Python prepares it."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ._errors import Error, InputError, LibraryError

if TYPE_CHECKING:
    from mpi4py import MPI

T = TypeVar("T")

# What one rank's exception may become on all. Any other might not survive pickling, and becomes an Error.
_SHARED = (InputError, LibraryError, TypeError, MemoryError, KeyboardInterrupt)


class _Fault(NamedTuple):
    kind: type[BaseException]
    message: str


class Ranks:
    """The ranks of an mpi4py communicator."""

    def __init__(self, comm: MPI.Comm) -> None:
        mpi = sys.modules.get("mpi4py.MPI")
        if mpi is None or not isinstance(comm, mpi.Comm):
            raise TypeError(f"comm must be a communicator of mpi4py, not {type(comm).__name__}")
        # MPI would abort the job for some of these.
        if not mpi.Is_initialized() or mpi.Is_finalized():
            raise InputError("comm= needs MPI to be running")
        if comm == mpi.COMM_NULL or comm.Is_inter():
            raise InputError("comm is null, or an intercommunicator")
        self.mpi4py_extension = str(mpi.__file__)
        self.rank: int = comm.Get_rank()
        self.handle: int = comm.py2f()
        self._comm: MPI.Comm = comm
        self._failed = False

    @contextlib.contextmanager
    def together(self) -> Iterator[None]:
        """Raise the exception of the lowest rank that fails in the block, on all ranks. Collective.

        A rank that fails joins one more gather. The others meet it in their next, or at the block's end.
        """
        try:
            yield
        except BaseException as error:
            if not self._failed:
                kind = next((kind for kind in _SHARED if isinstance(error, kind)), Error)
                self.gather(_Fault(kind, str(error) if isinstance(error, kind) else repr(error)))
            raise
        self.gather(None)

    def gather(self, value: T) -> list[T]:
        """Return the value of each rank. Collective, within `together`."""
        values = self._comm.allgather(value)
        for rank, found in enumerate(values):
            if isinstance(found, _Fault):
                self._failed = True
                raise found.kind(f"rank {rank}: {found.message}") from None
        return values
