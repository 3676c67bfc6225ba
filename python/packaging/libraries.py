"""Finds or builds the libraries that the package carries. docs/python.md describes the variables."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[2]
# pgem/_library.py looks for these.
FILES = _SERIAL, _WITH_MPI, _WHY_NO_MPI = "libpgem.so", "libpgem-mpi.so", "why-no-mpi.txt"


class _UnavailableError(Exception):
    """A library cannot be had. The message follows "since"."""


def provide() -> dict[str, bytes]:
    """Return the contents of some of FILES, or exit with what is missing."""
    try:
        if sys.platform != "linux":
            raise _UnavailableError(f"its library is for Linux, and this is {sys.platform}")
        if chosen := os.environ.get("PGEM_LIBRARY"):
            return _chosen(Path(chosen))
        if not (_ROOT / "cmd" / "libpgem").is_dir():
            raise _UnavailableError(
                "python/ is not inside pgem's source: install from a clone or a release archive, with pip 21.3 "
                "or later, or set PGEM_LIBRARY to the path of a libpgem.so"
            )
        # MPI comes first, so that a missing wrapper is found before any long build.
        files = _with_mpi() | {_SERIAL: _serial()}
    except _UnavailableError as error:
        sys.exit(f"pgem cannot be installed, since {error}")
    if _WHY_NO_MPI in files:
        print(f"pgem: installing without MPI, since {files[_WHY_NO_MPI].decode()}", file=sys.stderr)
    return files


def _chosen(path: Path) -> dict[str, bytes]:
    if not path.is_absolute():
        raise _UnavailableError(f"PGEM_LIBRARY must be an absolute path, not {path}")
    if _has_mpi(path):
        return {_WITH_MPI: path.read_bytes()}
    return {_SERIAL: path.read_bytes(), _WHY_NO_MPI: f"PGEM_LIBRARY named {path}, which has none.".encode()}


def _serial() -> bytes:
    released, unusable = _ROOT / "lib" / "libpgem.so", ""
    if released.exists():
        try:
            _has_mpi(released)
            return released.read_bytes()
        except _UnavailableError as error:
            unusable = f"{error}\nand "
    try:
        return _build("MPI=0", os.environ.get("CC", "cc"), {})
    except _UnavailableError as error:
        raise _UnavailableError(f"{unusable}{error}") from None


def _with_mpi() -> dict[str, bytes]:
    """Go on without MPI where it cannot be had, unless it was asked for."""
    wanted, wrapper = os.environ.get("PGEM_MPI", ""), os.environ.get("MPICC")
    if wanted not in ("", "0", "1"):
        raise _UnavailableError(f"PGEM_MPI must be 0 or 1, not {wanted!r}")
    if wanted == "0":
        return {_WHY_NO_MPI: b"PGEM_MPI was 0."}
    required, wrapper = bool(wanted or wrapper), wrapper or "mpicc"
    # conda's wrappers name a compiler that is a package of its own.
    lacks_compiler = shutil.which(wrapper) and _run([wrapper, "--version"]).returncode
    try:
        return {
            _WITH_MPI: _build(
                f"MPICC={wrapper}", wrapper, {"OMPI_CC": "cc", "MPICH_CC": "cc"} if lacks_compiler else {}
            )
        }
    except _UnavailableError as error:
        if required:
            raise _UnavailableError(f"MPI was asked for, and {error}\nPGEM_MPI=0 installs it without MPI.") from None
        return {_WHY_NO_MPI: str(error).encode()}


def _build(setting: str, compiler: str, variables: dict[str, str]) -> bytes:
    tools = [os.environ.get("GO", "go"), "make", compiler, os.environ.get("OBJCOPY", "objcopy")]
    if missing := [tool for tool in tools if not any(map(shutil.which, shlex.split(tool)[:1]))]:
        go = re.findall(r"(?m)^go (\S+)", (_ROOT / "go.mod").read_text())[0]
        raise _UnavailableError(
            f"the library cannot be built: found no {' and no '.join(missing)} on the PATH. "
            f"It needs Go {go} or later, GNU make, binutils and a C compiler."
        )
    with tempfile.TemporaryDirectory(prefix="pgem-") as folder:
        made = _run(["make", "-s", "-C", str(_ROOT), "library", f"BUILD={folder}", setting], variables)
        if made.returncode:
            raise _UnavailableError(f"`make library {setting}` failed:\n{made.stdout.strip()}")
        return Path(folder, "lib", "libpgem.so").read_bytes()


def _has_mpi(path: Path) -> bool:
    """Load a library, in another process, and check that it fits the package."""
    probe = "import ctypes, sys; l = ctypes.CDLL(sys.argv[1]); print(l.pgem_abi_version(), l.pgem_has_mpi())"
    loaded = _run([sys.executable, "-c", probe, str(path)])
    last = (loaded.stdout.splitlines() or [f"status {loaded.returncode}"])[-1]
    if loaded.returncode:
        raise _UnavailableError(f"{path} does not load here ({last})")
    header = (Path(__file__).parents[1] / "src" / "pgem" / "_header.py").read_text()
    (abi, mpi), needed = last.split(), re.findall(r"ABI_VERSION = (\d+)", header)[0]
    if abi != needed:
        raise _UnavailableError(f"{path} has version {abi} of pgem.h, and the package needs version {needed}")
    return mpi == "1"


def _run(line: list[str], variables: dict[str, str] | None = None) -> subprocess.CompletedProcess[str]:
    environment = os.environ | (variables or {})
    return subprocess.run(
        line, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
