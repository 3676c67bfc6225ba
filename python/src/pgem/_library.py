"""Finds and loads libpgem.

An installation has a library without MPI, and may have one with it. Only a call with a communicator loads the
second, since an MPI that is loaded first would take the place of mpi4py's own.
"""

import ctypes
import os
import shutil
import tempfile
from pathlib import Path

from ._errors import LibraryError
from ._header import ABI_VERSION

_FOLDER = Path(__file__).parent
_SERIAL, _WITH_MPI, _WHY_NO_MPI = _FOLDER / "libpgem.so", _FOLDER / "libpgem-mpi.so", _FOLDER / "why-no-mpi.txt"
_REBUILD = "install pgem again with MPICC set to the compiler wrapper of mpi4py's MPI"

# Each library, and the process that loaded it.
_loaded: dict[Path, tuple[ctypes.CDLL, int]] = {}


def version(*, mpi: bool = False) -> str:
    """Name the commit, compiler and MPI of the library; with `mpi`, of the one that serves calls with `comm`."""
    return str(_load(_find(mpi=mpi)).pgem_version().decode())


def serial() -> ctypes.CDLL:
    """Return the library for a graph in one process."""
    return _load(_find(mpi=False))


def distributed(mpi4py_extension: str) -> ctypes.CDLL:
    """Return the library for a graph across ranks, if it has the MPI of the extension at that path."""
    path = _find(mpi=True)
    try:
        library = _load(path)
    except LibraryError as error:
        raise LibraryError(f"{error}\nIf it was built for another MPI, {_REBUILD}.") from None
    if not library.pgem_has_mpi():
        raise LibraryError(f"comm= needs a library with MPI, and {path} was built without")
    # A handle of one MPI would crash the other. An MPI that is linked statically is in the program itself.
    ours, theirs = _mpi_behind(library), _mpi_behind(ctypes.CDLL(mpi4py_extension)) or _mpi_behind(ctypes.CDLL(None))
    if ours != theirs:
        raise LibraryError(f"{path} was built for the MPI in {ours}, but mpi4py has that in {theirs}: {_REBUILD}")
    return library


def _find(*, mpi: bool) -> Path:
    if chosen := os.environ.get("PGEM_LIBRARY"):
        return Path(chosen).absolute()
    for path in (_WITH_MPI,) if mpi else (_SERIAL, _WITH_MPI):
        if path.exists():
            return path
    if _WHY_NO_MPI.exists():
        raise LibraryError(f"pgem was installed without MPI, since {_WHY_NO_MPI.read_text()}\nFor comm=, {_REBUILD}.")
    raise LibraryError(f"{_FOLDER} has no libpgem.so: install the package with pip, or set PGEM_LIBRARY to its path")


def _load(path: Path) -> ctypes.CDLL:
    library, owner = _loaded.get(path, (None, 0))
    if library is None or owner != os.getpid():
        library = _open(path) if library is None else _open_copy(path)
        _loaded[path] = library, os.getpid()
    return library


def _open(path: Path) -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(str(path))
        abi = library.pgem_abi_version()
    except (OSError, AttributeError) as error:
        raise LibraryError(f"cannot load {path} as libpgem: {error}") from None
    if abi != ABI_VERSION:
        raise LibraryError(f"{path} has version {abi} of pgem.h, and this package needs version {ABI_VERSION}")
    library.pgem_message.restype = library.pgem_version.restype = ctypes.c_char_p
    return library


def _open_copy(path: Path) -> ctypes.CDLL:
    """Give a forked process a Go runtime of its own, since the inherited one has lost its threads."""
    try:
        with tempfile.TemporaryDirectory(prefix="pgem-") as folder:
            return _open(Path(shutil.copy(path, folder)))
    except (OSError, LibraryError) as error:
        raise LibraryError(
            f"a forked process needs its own copy of libpgem: {error}. Set TMPDIR to a folder that may hold "
            'programs, or start processes with multiprocessing.get_context("spawn").'
        ) from None


class _SymbolInfo(ctypes.Structure):
    """Dl_info."""

    _fields_ = (("file", ctypes.c_char_p), ("rest", ctypes.c_void_p * 3))


def _mpi_behind(library: ctypes.CDLL) -> str | None:
    """Return the file, among a library and those that it needs, which implements MPI."""
    info = _SymbolInfo()
    if not hasattr(library, "PMPI_Init") or not ctypes.CDLL("libdl.so.2").dladdr(library.PMPI_Init, ctypes.byref(info)):
        return None
    return os.fsdecode(info.file)
