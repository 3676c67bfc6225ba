"""Runs the examples of the manual and the README."""

import doctest
import inspect
import re
import sys

import pgem
from support import ROOT, mpirun, run

MANUAL = (ROOT / "docs" / "python.md").read_text()


def blocks(page, language):
    found = re.findall(f"```{language}\n(.*?)```", page, re.DOTALL)
    assert found
    return "\n".join(found)


def test_the_interactive_examples():
    examples = doctest.DocTestParser().get_doctest(blocks(MANUAL, "pycon"), {}, "python.md", None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_the_example_across_ranks():
    code = blocks(MANUAL, "python")
    assert run(*mpirun(2, sys.executable, "-m", "mpi4py", "-c", code)).strip() == code.split("# ")[-1].strip()


def test_the_readme():
    names = {}
    exec(blocks((ROOT / "README.md").read_text(), "python"), names)
    assert "Valjean" in names["labels"]


def test_every_keyword_is_in_the_manual():
    for function in pgem.partition, pgem.cluster, pgem.communities, pgem.score:
        for name, parameter in inspect.signature(function).parameters.items():
            assert parameter.kind != parameter.KEYWORD_ONLY or f"`{name}" in MANUAL
