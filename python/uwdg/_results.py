"""What the calls return."""

import csv
import itertools
import os
import sys
import tempfile
import warnings
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, TypedDict, overload

import numpy as np
from numpy.typing import NDArray

File = str | os.PathLike[str]

_COUNTS = {"degree", "cells", "proved"}
_OF_ERRORS = {"h", "error", "order", "lower", "upper", "reference", "bound", "time", "fitted"}
_OF_VERDICTS = {"distance", "smooth_distance", "allowed"}
_OBSERVABLES = {"t", "mass", "momentum", "energy", "centre", "width", "momentum_y", "centre_y", "width_y"}
_REALS = _OF_ERRORS | _OF_VERDICTS | _OBSERVABLES | {"limit"}


class Note(UserWarning):
    """A warning from `exact` or `solve`, which return plain arrays and so have no other place for a note.

    It says that the data was changed, as when periodic images are added, or that fewer digits are confirmed than were
    asked for.
    """


def warn(notes: list[str]) -> None:
    """Warns at the line of the user's call, which is above this function, the call and its check of keywords."""
    for note in notes:
        warnings.warn(note, Note, stacklevel=4)


class Views(TypedDict):
    """A result as the native half hands it over. Without a plot, `svg` says why."""

    text: str
    html: str
    latex: str
    markdown: str
    csv: str
    svg: str
    has_plot: bool
    verdict: str
    notes: list[str]


def _value(column: str, text: str) -> int | float | str | None:
    if not text:
        return None
    if column in _COUNTS:
        return int(text)
    if column in _REALS and (sys.float_info.min <= abs(float(text)) <= sys.float_info.max or Decimal(text) == 0):
        return float(text)
    return text


def _written(text: str, path: File | None) -> str | None:
    """The text itself, or None once it is in the file. The file is replaced whole or not at all."""
    if path is None:
        return text
    target = Path(path).resolve()
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder, target.name)
        draft.write_bytes(text.encode())
        draft.replace(target)
    return None


class Table:
    """A result that prints as the command's table, and shows as one in Jupyter.

    `table["error"]` is a column, `len(table)` counts the rows, and `pandas.DataFrame(table.rows)` is a data frame.

    Examples
    --------
    >>> table = uwdg.rates([0.2, 0.1], {"l2": [8e-3, 1e-3]})
    >>> table["order"]
    array([nan,  3.])
    >>> len(table), table[0]["quantity"]
    (2, 'l2')
    """

    rows: list[dict[str, Any]]
    """A dict for each row of the command's CSV. An empty field is None, and a number too small for a float is text."""
    columns: list[str]
    """The names of the columns."""
    notes: list[str]
    """What was done to the data, what was left out, and why any digits are missing."""
    verdict: str
    """`holds`, `fails` or `inconclusive`, where the command would exit with 0, 1 or 3."""

    def __init__(self, views: Views) -> None:
        self._views = views
        lines = views["csv"].splitlines(keepends=True)
        records = csv.DictReader(itertools.dropwhile(lambda line: line.startswith("#"), lines))
        self.rows = [{column: _value(column, text) for column, text in record.items()} for record in records]
        self.columns = list(records.fieldnames or [])
        self.notes = views["notes"]
        self.verdict = views["verdict"]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    def __getitem__(self, key: str | int) -> NDArray[Any] | dict[str, Any]:
        """A row by its number, or a column by its name. In a column of numbers an empty field is NaN."""
        if not isinstance(key, str):
            return self.rows[key]
        if key not in self.columns:
            raise KeyError(f"the table has no column {key}; it has {', '.join(self.columns)}")
        values = [row[key] for row in self.rows]
        if key not in _COUNTS | _REALS or any(isinstance(value, str) for value in values):
            return np.array(values, dtype=object)
        return np.array([np.nan if value is None else value for value in values])

    def to_csv(self, path: File | None = None) -> str | None:
        """The command's CSV. With a path it is written there, and otherwise it is returned."""
        return _written(self._views["csv"], path)

    def to_latex(self, path: File | None = None) -> str | None:
        """Tables for a paper, which need the package `booktabs`. With a path they are written there."""
        return _written(self._views["latex"], path)

    def to_markdown(self, path: File | None = None) -> str | None:
        """Tables in Markdown. With a path they are written there."""
        return _written(self._views["markdown"], path)

    def plot(self, path: File | None = None) -> str | None:
        """The command's plot, as SVG. With a path it is written there, and otherwise it is returned."""
        if not self._views["has_plot"]:
            raise ValueError(self._views["svg"])
        if path is not None and Path(path).suffix.lower() != ".svg":
            raise ValueError(f"{path}: a plot is SVG; give a name that ends in .svg")
        return _written(self._views["svg"], path)

    def __repr__(self) -> str:
        return self._views["text"].rstrip("\n")

    def _repr_html_(self) -> str:
        return self._views["html"]


class Verdict(Table):
    """The verdict on a user's code. It is true only if the code agrees."""

    verdict: str
    """`agrees`, `differs` or `inconclusive`: the worst of all arrays."""
    causes: list[str]
    """The kinds of flaw that were found, such as `flux`."""
    distance: float | str | None
    """The largest distance from the reference. Where no digit of it is confirmed, this is a bound."""
    agrees_with: str | None
    """The flags of the command line with which the code would agree, if there are any."""
    finding: str | None
    """The flaw in words."""

    def __init__(self, views: Views) -> None:
        super().__init__(views)
        judged = [row for row in self.rows if row.get("quantity", "distance") == "distance"]
        distances = [row.get("distance", row.get("error")) for row in judged]
        finest = next((row for row in reversed(judged) if row["finding"]), judged[-1])
        self.causes = list(dict.fromkeys(cause for row in judged for cause in (row["cause"] or "").split()))
        self.distance = None if None in distances else max(distances, key=lambda value: Decimal(str(value)))
        self.agrees_with = finest["agrees_with"]
        self.finding = finest["finding"]

    def __bool__(self) -> bool:
        return self.verdict == "agrees"
