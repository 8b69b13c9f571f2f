"""The keywords of each call, and their values as the text of the flags."""

import difflib
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

Number = int | float | Fraction | Decimal | str
Numbers = Number | Iterable[Number]


class Evolution(TypedDict, total=False):
    """What decides the true solution."""

    data: str
    waves: str | Mapping[int, Number | complex]
    domain: Numbers
    ends: str
    images: str
    time: Number
    potential: Number
    cubic: Number
    quintic: Number
    kinetic: Number


class Problem(Evolution, total=False):
    """The same with a scheme. `mesh` may be the nodes themselves."""

    degree: Numbers
    cells: Numbers
    flux: Numbers
    flux_h: str
    mesh: Numbers
    quadrature: str
    mass: str
    initial: str
    integrator: str


class Study(Problem, total=False):
    measure: str | Iterable[str]
    precision: int | str
    digits: int
    certify: bool


class Solve(Problem, total=False):
    samples: int
    post: bool
    digits: int


class Exact(Evolution, total=False):
    digits: int


class RhsFunction(Problem, total=False):
    basis: str
    precision: int | str


class Rhs(RhsFunction, total=False):
    reference_cell: Numbers


class Check(Rhs, total=False):
    measure: str | Iterable[str]
    tolerance: Number
    digits: int
    no_diagnosis: bool


def _text(value: Any) -> str:
    """A float prints as its shortest decimal, also in single precision."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return f"{value.real!s}+{value.imag!s}i".replace("+-", "-")
    if isinstance(value, Mapping):
        return ",".join(f"{_text(number)}:{_text(amplitude)}" for number, amplitude in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "shape", None) != ():
        return ",".join(map(_text, value))
    return str(value)


def _contents(path: str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from error


def as_text(keywords: Mapping[str, object], kind: type) -> dict[str, str]:
    """The keywords that are not None. It refuses those that this kind of call does not have."""
    known, texts = list(kind.__annotations__), {}
    for name, value in keywords.items():
        if name not in known:
            near = "".join(f" (did you mean {other}?)" for other in difflib.get_close_matches(name, known, 1))
            raise ValueError(f"{name} is no keyword of this call{near}; it takes {', '.join(known)}")
        text = _text(value)
        if name == "mesh" and text.startswith("nodes:"):
            texts["nodes"] = _contents(text.removeprefix("nodes:"))
        elif name == "mesh" and isinstance(value, Iterable) and not isinstance(value, str):
            texts["nodes"] = text.replace(",", "\n")
        elif name == "waves" and text.startswith("@"):
            texts["waves_file"] = _contents(text[1:])
        elif value is not None:
            texts[name] = text
    return texts
