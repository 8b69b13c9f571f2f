"""What a DG scheme should give."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._digits import within_a_double
from ._docs import documented
from ._keywords import Field, Formula, Number, Numbers, Waves, as_text, suggesting
from ._results import Table, warn


@suggesting
@documented
def study(
    *,
    degree: Numbers = (2, 3, 4),
    cells: Numbers | None = None,
    measure: str | Iterable[str] | None = None,
    norm: str = "mean",
    frames: int | None = None,
    digits: int | None = None,
    precision: int | str = "auto",
    certify: bool = False,
    time: Number = 1,
    data: Field | None = None,
    waves: Waves | None = None,
    domain: Numbers | None = None,
    ends: str = "periodic",
    images: str = "auto",
    potential: Field | None = None,
    nonlinearity: Formula | None = None,
    cubic: Number = 0,
    quintic: Number = 0,
    kinetic: Number = 1,
    budget: Number | None = None,
    explain: bool = False,
    flux: Numbers = "alternating",
    flux_h: str = "mean",
    mesh: Numbers = "uniform",
    quadrature: str = "exact",
    mass: str = "exact",
    initial: str = "corrected",
    integrator: str = "exact",
) -> Table:
    """The errors and the orders of a DG scheme, with confirmed digits.

    Parameters
    ----------
    degree : int, list of int or str, default (2, 3, 4)
        The polynomial degrees k. "2..8" is a range.
    cells : int, list of int or str, optional
        The numbers of cells N. A range doubles, and the default is "10..160".
    $measure
    frames : int, optional
        Measures the errors at so many evenly spaced times from 0 to T. The default is T alone.
    digits : int, optional
        Significant digits. The default is 3, but the rows of the free equation have 12.
    precision : str or int, default "auto"
        "auto" confirms each digit. "f32", "f64" or a number of bits computes once in that arithmetic.
    certify : bool, default False
        Whether to prove bounds on each error, by ball arithmetic.
    $time
    $equation
    $scheme

    Returns
    -------
    Table
        A row for each degree, mesh and measure.

    Examples
    --------
    >>> uwdg.study(degree=4, cells=[80, 160], measure="flux", digits=3).rows[1]["error"]
    2.05e-14
    """
    return Table(_native.study(as_text(locals())))


@suggesting
@documented
def solve(
    *,
    degree: Number | None = None,
    cells: Number | None = None,
    samples: int | None = None,
    post: bool = False,
    digits: int = 17,
    time: Number = 1,
    data: Field | None = None,
    waves: Waves | None = None,
    domain: Numbers | None = None,
    ends: str = "periodic",
    images: str = "auto",
    potential: Field | None = None,
    nonlinearity: Formula | None = None,
    cubic: Number = 0,
    quintic: Number = 0,
    kinetic: Number = 1,
    budget: Number | None = None,
    explain: bool = False,
    flux: Numbers = "alternating",
    flux_h: str = "mean",
    mesh: Numbers = "uniform",
    quadrature: str = "exact",
    mass: str = "exact",
    initial: str = "corrected",
    integrator: str = "exact",
) -> NDArray[np.complex128]:
    """The solution u_h of a DG scheme at the end time, with no error in time unless `integrator` states a step.

    Parameters
    ----------
    degree : int
        The polynomial degree k. It is needed.
    cells : int
        The number of cells N. It is needed, unless `mesh` gives the nodes.
    samples : int, optional
        Gives the values at so many points in each cell, in place of the coefficients.
    post : bool, default False
        Whether to give samples of the post-processed solution.
    digits : int, default 17
        Significant digits.
    $time
    $equation
    $scheme

    Returns
    -------
    ndarray
        The Legendre coefficients, in the shape (N, k + 1) or (N, N, k + 1, k + 1); or the samples of each cell.

    Warns
    -----
    Note
        If the data was changed, or if fewer digits are confirmed than were asked for.

    Examples
    --------
    >>> uwdg.solve(degree=3, cells=40, initial="l2").shape
    (40, 4)
    """
    parameters = dict(locals())
    parameters["digits"], of_digits = within_a_double(digits)
    values, shape, notes = _native.solve(as_text(parameters))
    warn(of_digits + notes)
    return values.reshape(shape)
