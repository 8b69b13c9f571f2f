"""The values of keywords, as the text of the flags."""

import difflib
import functools
import inspect
import numbers
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _arrays

Number = int | float | Fraction | Decimal | str | np.number[Any]
Numbers = Number | Iterable[Number]
Formula = Number | complex
Field = Formula | NDArray[Any] | Iterable[complex] | Iterable[Iterable[complex]]
Waves = str | Mapping[int, Number | complex] | Mapping[tuple[int, int], Number | complex]

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")

_VARIABLES = {"data": "x", "potential": "x and t", "nonlinearity": "rho, which is |u|²"}


def suggesting(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Makes an unknown keyword a ValueError that names the nearest known one."""
    parameters = inspect.signature(function).parameters.values()
    known = [parameter.name for parameter in parameters if parameter.kind != parameter.VAR_POSITIONAL]

    @functools.wraps(function)
    def checked(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        __tracebackhide__ = True
        for name in keywords:
            if name not in known:
                near = "".join(f" (did you mean {other}?)" for other in difflib.get_close_matches(name, known, 1))
                raise ValueError(f"{name} is no keyword of this call{near}; it takes {', '.join(known)}")
        return function(*arguments, **keywords)

    return checked


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "shape", None) != ()


def _text(value: Any) -> str:
    """A float is its shortest decimal, also in single precision, and whatever NumPy's print options are."""
    if isinstance(value, Mapping):
        return ",".join(f"{_text(number)}:{_text(amplitude)}" for number, amplitude in value.items())
    if value is np.ma.masked or np.ma.is_masked(value):
        raise ValueError("a keyword has masked entries, which have no value; leave them out, or fill them")
    if is_list(value):
        return ",".join(map(_text, value))
    if isinstance(value, np.ndarray):
        return _text(value[()])
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, np.floating):
        return np.format_float_scientific(value, trim="-")
    if _is_complex(value):
        return f"{_text(value.real)}+{_text(value.imag)}i".replace("+-", "-")
    return str(value)


def _is_complex(value: object) -> bool:
    return isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)


def _formula(value: Any) -> str:
    text = _text(value)
    return text if isinstance(value, str) else text.replace("i", "*i") if text.endswith("i") else text


def _samples(value: Any, name: str) -> str:
    array = _arrays.numbers(value if isinstance(value, np.ndarray) else list(value), name, complex)
    if array.ndim not in (1, 2):
        raise ValueError(f"samples of {name} have one index for x and maybe one for y, and not the shape {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"a sample of {name} is not a finite number")
    array = array.astype(int) if array.dtype == bool else array
    words = (f"{_text(z.real)}:{_text(z.imag)}" for z in array.ravel())
    return f"samples:{array.shape[0]}x{array.shape[1] if array.ndim == 2 else 1} {' '.join(words)}"


def _field(name: str, value: Any) -> tuple[str, str]:
    """The data, the potential or the nonlinearity."""
    if callable(value):
        samples = "" if name == "nonlinearity" else ", or an array of its values at evenly spaced points"
        raise ValueError(
            f"{name} is a function, whose digits cannot be confirmed; pass a formula in {_VARIABLES[name]} "
            f"as a string{samples}"
        )
    if is_list(value):
        return name, _samples(value, name)
    if isinstance(value, str) and value.startswith("@") and name != "nonlinearity":
        return f"{name}_file", value[1:]
    return name, _formula(value)


def _plane_waves(waves: Mapping[Any, Any]) -> str:
    if not all(isinstance(key, tuple) and len(key) == 2 for key in waves):
        raise ValueError("waves: in two dimensions each key is a pair (n, m)")
    return "\n".join(f"{_text(n)} {_text(m)} {_formula(amplitude)}" for (n, m), amplitude in waves.items())


def _contents(path: str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from error


def _entry(name: str, value: Any) -> tuple[str, str]:
    if name in _VARIABLES:
        return _field(name, value)
    if name == "waves" and isinstance(value, Mapping) and any(isinstance(key, tuple) for key in value):
        return "plane_waves", _plane_waves(value)
    text = _text(value)
    if name == "mesh" and text.startswith("nodes:"):
        return "nodes", _contents(text.removeprefix("nodes:"))
    if name == "mesh" and is_list(value):
        return "nodes", text.replace(",", "\n")
    if name == "waves" and text.startswith("@"):
        return "waves_file", _contents(text[1:])
    return name, text


def as_text(parameters: Mapping[str, object], *skipped: str) -> dict[str, str]:
    """The parameters of a call that are not None, without the skipped ones."""
    return dict(_entry(name, value) for name, value in parameters.items() if value is not None and name not in skipped)
