"""The build backend (PEP 517 and 660). It has no dependencies, so that a release archive installs offline."""

import base64
import hashlib
import re
import sysconfig
import zipfile
from pathlib import Path

import libraries

_SOURCE = Path(__file__).resolve().parents[1] / "src"
_NAME = "pgem-0.1.0"
_METADATA = """\
Metadata-Version: 2.1
Name: pgem
Version: 0.1.0
Summary: Equal parts, clusters and communities of large graphs, in one process or across MPI ranks
Classifier: Operating System :: POSIX :: Linux
Classifier: Typing :: Typed
Requires-Python: >=3.10
Requires-Dist: numpy>=1.23
"""


class UnsupportedOperation(Exception):  # noqa: N818 (PEP 517 gives the name)
    """Tells a frontend to build the wheel from the folder itself."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Refuse, since the package cannot be built without the Go source around it."""
    raise UnsupportedOperation("pgem's source distribution is the archive from scripts/release.sh; build only a wheel")


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Pack the modules and the libraries."""
    package = _SOURCE / "pgem"
    files = {
        path.name: path.read_bytes() for path in [*package.glob("*.py"), package / "py.typed"]
    } | libraries.provide()
    return _write_wheel(wheel_directory, {f"pgem/{name}": content for name, content in sorted(files.items())})


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Put the libraries beside the modules, and pack only their path."""
    files = libraries.provide()
    for name in libraries.FILES:
        # A process that has loaded the old file would crash if it were overwritten.
        (_SOURCE / "pgem" / name).unlink(missing_ok=True)
    for name, content in files.items():
        (_SOURCE / "pgem" / name).write_bytes(content)
    return _write_wheel(wheel_directory, {"pgem.pth": bytes(_SOURCE) + b"\n"})


def _write_wheel(folder: str, files: dict[str, bytes]) -> str:
    tag, info = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform()), f"{_NAME}.dist-info"
    files[f"{info}/METADATA"] = _METADATA.encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: pgem\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    path = Path(folder, f"{_NAME}-{tag}.whl")
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
