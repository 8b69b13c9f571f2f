import inspect
import re
import subprocess
import sys
import typing

import pytest

import uwdg

CALLS = [getattr(uwdg, name) for name in uwdg.__all__ if name.islower()]

# Arrays and the methods of a result take the place of these flags.
OF_FILES = {"format", "out", "plot", "help", "columns", "points", "at", "observe"}
OF_TABLES = {"dimension", "ratio", "mesh_column", "first_column", "column"}


def keywords(call):
    parameters = inspect.signature(call).parameters.values()
    return {parameter.name for parameter in parameters if parameter.kind == parameter.KEYWORD_ONLY}


@pytest.mark.parametrize("name", ["study", "solve", "exact", "observe", "compare", "check", "rhs", "rates"])
def test_the_keywords_are_the_flags_of_the_command(name):
    command = [sys.executable, "-m", "uwdg", name.replace("observe", "exact"), "--help"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"^  (?:-\w,|   ) --([a-z-]+)", lines, re.MULTILINE)}
    assert keywords(getattr(uwdg, name)) - {"x", "y"} == flags - OF_FILES - OF_TABLES


@pytest.mark.parametrize("call", CALLS)
def test_each_parameter_has_a_type_and_a_description(call):
    names = set(inspect.signature(call).parameters)
    assert set(typing.get_type_hints(call)) == names | {"return"}
    described = re.findall(r"^\s*\*?(\w+) : ", inspect.getdoc(call), re.MULTILINE)
    assert sorted(described) == sorted(names)
