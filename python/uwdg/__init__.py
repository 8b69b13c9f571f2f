"""Reference solutions with confirmed digits for the Schrödinger equation, and checks for your own DG code.

Keywords are the long names of the flags of the `uwdg` command, with `_` for `-`. A number may be an int, a float, a
fraction or a string such as "pi/2". A float means its shortest decimal. Refused input raises ValueError.

Coefficients are those of the Legendre polynomials, unless `basis` says otherwise. Their shape is (N, k + 1), or in two
dimensions (N, N, k + 1, k + 1): cell along x, cell along y, mode along x, mode along y.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _keywords, _native
from ._keywords import as_text
from ._results import Table, Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Note", "Table", "Verdict", "assert_order", "assert_rhs", "check", "exact", "rhs", "solve", "study"]
__version__ = _native.VERSION


class Note(UserWarning):
    """What an array cannot say of itself: that the data was changed, or that digits are missing."""


def _array(value: ArrayLike, name: str, dtype: type) -> NDArray[Any]:
    array = np.asarray(value)
    if not np.can_cast(array.dtype, dtype, "same_kind"):
        raise ValueError(f"{name} must hold {'real ' if dtype is float else ''}numbers, and not {array.dtype}")
    return np.require(array, dtype, ["C", "A"])


def _flat_with_shape(value: ArrayLike, name: str) -> tuple[NDArray[np.complex128], tuple[int, ...]]:
    array = _array(value, name, complex)
    return array.ravel(), array.shape


def _warn(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(note, Note, stacklevel=3)


def study(**keywords: Unpack[_keywords.Study]) -> Table:
    """The errors and orders of a scheme, with confirmed digits.

    >>> study(degree=4, cells=[80, 160], measure="flux", digits=3).rows[1]["error"]
    2.05e-14
    """
    return Table(_native.study(as_text(keywords, _keywords.Study)))


def solve(**keywords: Unpack[_keywords.Solve]) -> NDArray[np.complex128]:
    """The coefficients of u_h(T), with no error in time; or with `samples`, its values in each cell.

    >>> solve(degree=3, cells=40, initial="l2").shape
    (40, 4)
    """
    values, shape, notes = _native.solve(as_text(keywords, _keywords.Solve))
    _warn(notes)
    return values.reshape(shape)


def exact(x: ArrayLike, y: ArrayLike | None = None, **keywords: Unpack[_keywords.Exact]) -> NDArray[np.complex128]:
    """The true solution u(x, T) or u(x, y, T), in the shape that x and y broadcast to.

    The error is below 10^-digits times the largest |u|. The default is 12 digits, and a `Note` warns of fewer.

    >>> round(float(abs(exact(0.5, data="exp(i*x)", cubic=1))), 11)
    1.0
    """
    coordinates = np.broadcast_arrays(_array(x, "x", float), *([] if y is None else [_array(y, "y", float)]))
    values, notes = _native.exact([axis.ravel() for axis in coordinates], as_text(keywords, _keywords.Exact))
    _warn(notes)
    return values.reshape(coordinates[0].shape)


def check(*solutions: ArrayLike, **keywords: Unpack[_keywords.Check]) -> Verdict:
    """Judges the coefficients of your u_h(T), one array for each mesh, and names the flaw.

    >>> check(solve(degree=2, cells=20, initial="l2"), initial="corrected").causes
    ['initial']
    """
    arrays = [_flat_with_shape(solution, "a solution") for solution in solutions]
    return Verdict(_native.check(arrays, as_text(keywords, _keywords.Check)))


def rhs(state: ArrayLike, slope: ArrayLike, **keywords: Unpack[_keywords.Rhs]) -> Verdict:
    """Judges your dc/dt for the coefficients c, to round-off. Take random complex c on a few cells."""
    pair = [_flat_with_shape(state, "the state"), _flat_with_shape(slope, "the slope")]
    return Verdict(_native.rhs(pair, as_text(keywords, _keywords.Rhs)))


def assert_rhs(
    function: Callable[[NDArray[np.complex128]], ArrayLike], **keywords: Unpack[_keywords.RhsFunction]
) -> None:
    """Raises AssertionError, with the whole finding, unless `function` maps coefficients c to the scheme's dc/dt.

    It needs `degree` and `cells`, and makes seeded random states itself.
    """
    __tracebackhide__ = True

    def slope_of(state: NDArray[np.complex128], shape: list[int]) -> NDArray[np.complex128]:
        slope, found = _flat_with_shape(function(state.reshape(shape)), "the slope")
        if list(found) != shape:
            raise ValueError(f"the function returns the shape {found} for coefficients of the shape {tuple(shape)}")
        return slope

    verdict = Verdict(_native.rhs_of_function(slope_of, as_text(keywords, _keywords.RhsFunction)))
    if not verdict:
        raise AssertionError(f"the right-hand side {verdict.finding}\n\n{verdict}")


def assert_order(h: ArrayLike, errors: ArrayLike, order: float) -> None:
    """Raises AssertionError, with the table of orders, unless the errors fall at least like h**order.

    >>> assert_order([0.2, 0.1, 0.05], [8e-3, 1e-3, 1.25e-4], 3)
    """
    __tracebackhide__ = True
    sizes, values = _array(h, "h", float), _array(errors, "errors", float)
    if sizes.ndim != 1 or sizes.shape != values.shape:
        raise ValueError(f"h and errors must be lists of one length, not of the shapes {sizes.shape}, {values.shape}")
    views = _native.orders(list(zip(sizes.tolist(), values.tolist(), strict=True)), float(order))
    if views.verdict != "holds":
        raise AssertionError(f"the errors do not show order {order}\n\n{views.text}")
