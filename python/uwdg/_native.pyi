from collections.abc import Callable, Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

_Flat = NDArray[np.complex128]
_Shaped = tuple[_Flat, Sequence[int]]
_Keywords = dict[str, str]

VERSION: str

@final
class Views:
    text: str
    html: str
    csv: str
    verdict: str
    notes: list[str]

def study(keywords: _Keywords) -> Views: ...
def solve(keywords: _Keywords) -> tuple[_Flat, list[int], list[str]]: ...
def exact(coordinates: Sequence[NDArray[np.float64]], keywords: _Keywords) -> tuple[_Flat, list[str]]: ...
def check(solutions: Sequence[_Shaped], keywords: _Keywords) -> Views: ...
def rhs(pair: Sequence[_Shaped], keywords: _Keywords) -> Views: ...
def rhs_of_function(slope_of: Callable[[_Flat, list[int]], _Flat], keywords: _Keywords) -> Views: ...
def orders(pairs: Sequence[tuple[float, float]], order: float) -> Views: ...
def command(arguments: Sequence[str]) -> int: ...
