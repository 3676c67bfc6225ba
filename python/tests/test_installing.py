"""What an installation finds, and what it says is missing.

.ci/python installs from the clone, and the tests in scripts/ from a release archive.
"""

import ctypes
import shutil
import sys

import pytest

import pgem
from support import ROOT, attempt, run

SERIAL, WITH_MPI = pgem._library._find(mpi=False), pgem._library._find(mpi=True)


@pytest.fixture
def source(tmp_path):
    """Return a copy of the source that is too little to build."""
    shutil.copytree(ROOT / "python", tmp_path / "python", ignore=shutil.ignore_patterns(".*", "*.so", "tests"))
    (tmp_path / "cmd" / "libpgem").mkdir(parents=True)
    shutil.copy(ROOT / "go.mod", tmp_path)
    return tmp_path


def build(source, **variables):
    """Call the backend as pip does, with no tools on the PATH, and unpack the wheel."""
    code = "import backend, zipfile; zipfile.ZipFile(backend.build_wheel('.')).extractall('installed')"
    clean = {
        "PATH": source,
        "PYTHONPATH": source / "python" / "packaging",
        "PGEM_LIBRARY": "",
        "PGEM_MPI": "",
        "MPICC": "",
    }
    return attempt(sys.executable, "-c", code, cwd=source, variables=clean | variables)


def versions(source):
    code = "import pgem; print(pgem.version()); print(pgem.version(mpi=True))"
    done = attempt(sys.executable, "-c", code, cwd=source / "installed", variables={"PGEM_LIBRARY": ""})
    return done.stdout + done.stderr


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({}, "found no go and no make and no cc and no objcopy"),
        ({"PGEM_MPI": "1"}, "MPI was asked for"),
        ({"MPICC": "mpiicc"}, "no mpiicc"),
        ({"PGEM_MPI": "yes"}, "must be 0 or 1"),
        ({"PGEM_LIBRARY": "lib/libpgem.so"}, "absolute path"),
        ({"PGEM_LIBRARY": ROOT / "go.mod"}, "does not load here"),
        ({"PATH": "/usr/bin", "GO": "true"}, "`make library MPI=0` failed:\nmake"),
    ],
)
def test_what_is_missing(source, variables, message):
    failed = build(source, **variables)
    assert failed.returncode == 1
    assert message in failed.stderr.split("pgem cannot be installed, since ")[1]


def test_a_released_library_that_does_not_load(source):
    (source / "lib").mkdir()
    (source / "lib" / "libpgem.so").write_text("for another machine")
    assert "does not load here" in (error := build(source).stderr)
    assert "It needs Go 1." in error


def test_a_given_library_needs_no_source(source):
    shutil.rmtree(source / "cmd")
    assert "not inside pgem's source" in build(source).stderr
    assert build(source, PGEM_LIBRARY=SERIAL).returncode == 0
    assert pgem.version() in (found := versions(source))
    assert f"installed without MPI, since PGEM_LIBRARY named {SERIAL}" in found

    shutil.rmtree(source / "installed")
    assert build(source, PGEM_LIBRARY=WITH_MPI).returncode == 0
    assert [line.endswith("no MPI") for line in versions(source).splitlines()] == [False, False]


def test_a_library_of_another_version(source, monkeypatch):
    (source / "old.c").write_text("int pgem_abi_version(void) { return 1; } int pgem_has_mpi(void) { return 0; }")
    run("cc", "-shared", "-fPIC", "-o", old := source / "old.so", source / "old.c")
    assert "has version 1 of pgem.h" in build(source, PGEM_LIBRARY=old).stderr
    monkeypatch.setenv("PGEM_LIBRARY", str(old))
    with pytest.raises(pgem.LibraryError, match="has version 1 of"):
        pgem.version()


def test_the_structures_are_those_of_the_header(tmp_path):
    claims = [f"PGEM_ABI_VERSION == {pgem._header.ABI_VERSION}"]
    for name in "Array", "Graph", "Options", "Scores":
        ours, theirs = getattr(pgem._header, name), f"pgem_{name.lower()}"
        claims.append(f"sizeof({theirs}) == {ctypes.sizeof(ours)}")
        for field, _ in ours._fields_:
            claims.append(f"offsetof({theirs}, {field}) == {getattr(ours, field).offset}")
            claims.append(f"sizeof(({theirs} *)0)->{field} == {getattr(ours, field).size}")
    checks = "".join(f'_Static_assert({claim}, "{claim}");\n' for claim in claims)
    (tmp_path / "layout.c").write_text(f"#include <stddef.h>\n#include <pgem.h>\n{checks}")
    run("cc", "-fsyntax-only", "-I", ROOT / "cmd" / "libpgem", tmp_path / "layout.c")
