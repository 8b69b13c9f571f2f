"""What the calls return."""

import csv
import io
import sys
from decimal import Decimal
from typing import Any

from ._native import Views

_COUNTS = {"degree", "cells", "proved"}
_REALS = {"h", "error", "order", "lower", "upper", "reference", "distance", "smooth_distance", "allowed", "fitted"}


def _value(column: str, text: str) -> int | float | str | None:
    if not text:
        return None
    if column in _COUNTS:
        return int(text)
    if column in _REALS and (sys.float_info.min <= abs(float(text)) <= sys.float_info.max or Decimal(text) == 0):
        return float(text)
    return text


class Table:
    """A result that prints as the command's table, and shows as one in Jupyter."""

    rows: list[dict[str, Any]]
    """A dict for each row of the command's CSV. An empty field is None, and a number too small for a float is text."""
    notes: list[str]
    """What was done to the data, what was left out, and why any digits are missing."""

    def __init__(self, views: Views) -> None:
        self._views = views
        records = csv.DictReader(io.StringIO(views.csv))
        self.rows = [{column: _value(column, text) for column, text in record.items()} for record in records]
        self.notes = views.notes

    def __repr__(self) -> str:
        return self._views.text.rstrip("\n")

    def _repr_html_(self) -> str:
        return self._views.html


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
        self.verdict = views.verdict
        self.causes = list(dict.fromkeys(cause for row in judged for cause in (row["cause"] or "").split()))
        self.distance = None if None in distances else max(distances, key=lambda value: Decimal(str(value)))
        self.agrees_with, self.finding = finest["agrees_with"], finest["finding"]

    def __bool__(self) -> bool:
        return self.verdict == "agrees"
